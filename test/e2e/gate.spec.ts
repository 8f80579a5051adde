import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, needsChromium, test } from './support/fixtures';
import { ROOT } from './support/programs';

needsChromium();

test('shows a voltage per battery and in all, and the panels’ power as positive', async ({
  studio,
  bench,
  page,
}) => {
  await studio.connect('sim:libresolar-cc-24v');
  await studio.openGroup('Charging');
  const row = studio.row('Charge voltage');
  await expect(row).toContainText('14.4 V a battery, 28.8 V in all');
  await expect(row).toContainText('8 to 16');
  await studio.field('Charge voltage').fill('28.4');
  await expect(row).toContainText('for 28.4 V in all, enter 14.2.');
  await studio.write('Charge voltage', '14.2');
  await expect(row.getByText('14.2 V a battery, 28.4 V in all')).toHaveCount(1);

  await studio.openGroup('Solar');
  await expect(studio.row('Solar power').locator('.reading')).toHaveText(/^\d/);
  await studio.openView('Monitor');
  await studio.press('Add item');
  await studio.typeInPicker('Solar/rPower\n');
  await expect(studio.section('Chart').getByRole('listitem').locator('strong')).toHaveText(
    /^\d.* W$/,
  );

  const log = join(bench.folder, 'day.csv');
  const rows = [0, 1, 2].map((minute) => `2026-06-01T12:0${minute}:00Z,13.1,8.2,-11${minute}\n`);
  await writeFile(
    log,
    `time,Battery/rVoltage_V,Battery/rCurrent_A,Solar/rPower_W\n${rows.join('')}`,
  );
  await studio.press('More');
  const choosing = page.waitForEvent('filechooser');
  await studio.pick(/Open a saved log/);
  await (await choosing).setFiles(log);
  await expect(studio.header).toContainText('day.csv');
  await expect(page.getByRole('main').getByText('112 W', { exact: true })).toBeVisible();
});

test('checks, explains, shows and takes back a preset', async ({ studio, page }) => {
  await studio.connect('sim:libresolar-bms');
  await studio.openGroup('Protection and battery');
  const [row, run] = [studio.row('Set up for NMC cells'), 'Run Set up for NMC cells'];
  await row.getByRole('textbox').fill('-5');
  await studio.press(run);
  await expect(row).toContainText('below the minimum of 1');
  await row.getByRole('textbox').fill('100');
  await row.getByRole('button', { name: run }).dblclick();
  const question = page.getByRole('alertdialog');
  await expect(question).toContainText(/Capacity 100 Ah.*switches charging and discharging on/);
  await question.getByRole('button', { name: run }).dblclick();
  await expect(row).toContainText(/It changed \d+ items/);
  await expect(studio.field('Cell overvoltage limit')).toHaveValue('4.2504');
  await row.scrollIntoViewIfNeeded();
  await studio.press('Undo…', row);
  await page.getByRole('button', { name: /^Write \d+ items$/ }).click();
  await expect(page.getByText('Restored and verified')).toBeVisible();
  await studio.openView('Configure');
  await expect(studio.field('Cell overvoltage limit')).toHaveValue('3.795');
  await page.mouse.move(700, 400);
  await page.mouse.wheel(0, 600);
  await expect(row).not.toContainText('It changed');

  await studio.openGroup('Device');
  await studio.press('Run Restart');
  await studio.press('Run Restart', question);
  await expect(studio.row('Restart')).toContainText('The unit has restarted.');
});

test('offers a switch that acts as a button', async ({ studio, page }) => {
  await studio.connect(`sim:${join(ROOT, 'test/fixtures/models/converter.json')}`);
  await studio.openGroup('Pwm');
  await studio.press('Run Apply');
  // As the second half of a double click, had the question opened under the pointer.
  const consent = page.getByRole('alertdialog').getByRole('button', { name: 'Run Apply' });
  await consent.hover();
  await page.mouse.down({ clickCount: 2 });
  await page.mouse.up({ clickCount: 2 });
  await page.waitForTimeout(300);
  await expect(consent).toBeVisible();
  await studio.press('Run Apply', page.getByRole('alertdialog'));
  await expect(studio.row('Acts').getByText('1', { exact: true })).toBeVisible();
});

test('says why nothing can be written under a damaged profile', async ({ studio, bench }) => {
  const folder = join(bench.folder, 'home/profiles');
  await mkdir(folder, { recursive: true });
  await writeFile(
    join(folder, 'mine.json'),
    '{"profile": 1, "fits": {"type": "BMS*"}, "itmes": {}}',
  );
  await studio.connect('sim:bms');
  await studio.openGroup('Conf');
  await studio.field('Capacity').fill('120');
  await expect(studio.row('Capacity')).toContainText(/The profile mine is damaged.*"itmes"/);
});

test('says first that a write cannot be undone', async ({ studio, bench }) => {
  await studio.connect('sim:libresolar-bms');
  await mkdir(join(bench.folder, 'home'), { recursive: true });
  await writeFile(join(bench.folder, 'home/undo'), '');
  await studio.field('Battery capacity').fill('60');
  await expect(studio.row('Battery capacity')).toContainText('this cannot be undone');
});

test('shows settings by topic and in few figures, and keeps what was not touched', async ({
  studio,
  page,
}) => {
  await studio.connect('sim:libresolar-bms');
  await page.setViewportSize({ width: 1280, height: 2200 });
  await expect(page.getByRole('heading', { level: 3 })).toHaveText([
    'Battery',
    'Cells',
    'Current',
    'Temperature',
    'Balancing',
    'State of charge',
    'Presets',
  ]);
  const limit = studio.field('Short-circuit current');
  await expect(limit).toHaveValue('66.7');
  await expect(limit).toHaveAttribute('title', '66.666664');
  await limit.fill('70');
  await expect(studio.editBar).toContainText('1 edit staged');
  await limit.fill('66.7');
  await expect(studio.row('Short-circuit current')).not.toContainText('Edited');
  await expect(page.getByRole('slider', { name: 'Battery capacity slider' })).toBeHidden();
  await expect(page.getByRole('tab', { name: 'Records' })).toBeHidden();
  await expect(page.getByRole('img', { name: /^A curve of 21 values/ })).toHaveCount(2);
});
