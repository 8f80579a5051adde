import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, needsChromium, test } from './support/fixtures';

needsChromium();

test('shows what a unit has not stored and then lost, and asks before more is', async ({
  studio,
  bench,
  page,
}) => {
  const model = await bench.variantOfBms((_, whole) => {
    whole.storage = { fails: true, logIfFails: 'E: EEPROM write error -5' };
  });
  const question = page.getByRole('alertdialog');
  await studio.connect(`sim:${model}`);
  await studio.press('Remove Meas/rErrorFlags from Alarm');
  await studio.openGroup('Conf');
  await studio.field('Capacity').fill('300');
  await page.reload();
  await expect(studio.field('Capacity')).toHaveValue('300');
  await expect(studio.row('Alarm').getByRole('deletion')).toHaveText('Error Flags');
  await studio.press('Write');
  await studio.press('Write 2 edits');
  await expect(studio.row('Capacity')).toContainText('Not stored');
  await expect(studio.row('Alarm')).not.toContainText('Error Flags');

  await studio.press('Disconnect');
  await expect(question).toContainText(/Not stored: Capacity.*EEPROM write error/);
  await studio.press('Stay connected');
  await page.getByRole('radio', { name: 'All' }).click();
  await studio.openGroup('Device');
  await studio.press('Run Reset');
  await expect(question).toContainText('Capacity');
  await studio.press('Run Reset', question);
  await expect(page.getByRole('alert')).toContainText('Capacity is 280 Ah, not 300 Ah');
  await studio.openGroup('Conf');
  await expect(studio.row('Capacity')).toContainText('Not held');
  await expect(studio.editBar).toBeHidden();
});

test('resets to defaults in a small window, and hands the log over', async ({ studio, page }) => {
  await studio.connect('sim:libresolar-bms');
  await studio.openGroup('Conf');
  await studio.write('Highest charge temperature', '40');
  await page.setViewportSize({ width: 640, height: 360 });
  await page.getByRole('radio', { name: 'Not at default' }).click();
  await studio.press('Reset Highest charge temperature to its default');
  await expect(studio.field('Highest charge temperature')).toHaveValue('45');
  await studio.press('Discard');

  await studio.field('Highest charge temperature').focus();
  for (const key of ['i', '4', '5', '1', '2']) {
    await page.keyboard.press(`Control+${key}`);
    await expect(page.locator('.view:focus-within')).toBeVisible();
    const spill = () =>
      page
        .locator('main, .page')
        .evaluateAll((parts) => Math.max(...parts.map((it) => it.scrollWidth - it.clientWidth)));
    await expect.poll(spill, `Ctrl+${key}`).toBe(0);
  }

  await page.setViewportSize({ width: 1280, height: 720 });
  await studio.press('Watch the live values');
  await studio.press('Log to CSV');
  await studio.openView('Overview');
  await expect(studio.section('Log')).toContainText(/Logging\s*[1-9]/);
  expect(await readFile(await studio.download('Disconnect'), 'utf8')).toContain('rPackVoltage_V');
  await expect(studio.section('Log')).toContainText('The log is saved');
});

test('lets a small window put away that the history is not saved', async ({
  studio,
  bench,
  page,
}) => {
  await studio.connect('sim:libresolar-bms');
  await studio.openGroup('Conf');
  await mkdir(join(bench.folder, 'home'), { recursive: true });
  await writeFile(join(bench.folder, 'home', 'history'), '');
  await studio.write('Highest charge temperature', '40');
  await page.setViewportSize({ width: 640, height: 360 });
  const notice = studio.section('History');
  await expect(notice).toContainText('The history is not saved');
  await studio.press('Dismiss', notice);
  await expect(notice).toBeHidden();
  await studio.press('Devices and screens');
  await expect(notice).toBeVisible();
});
