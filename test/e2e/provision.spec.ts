import { appendFile, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import type { Page } from '@playwright/test';
import { expect, needsChromium, test } from './support/fixtures';
import { ROOT } from './support/programs';

needsChromium();

async function expectAccessible(page: Page, colorScheme: 'light' | 'dark'): Promise<void> {
  await page.emulateMedia({ colorScheme });
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id} ${html}`))).toEqual(
    [],
  );
}

async function download(page: Page, button: string): Promise<string> {
  const [file] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: button }).click(),
  ]);
  return readFile(await file.path(), 'utf8');
}

test('passes and fails units as they appear, and finds their records', async ({ studio, page }) => {
  await studio.press('Provision');
  await studio.press('Try it with simulated units');
  for (const number of [1, 2, 4])
    await expect(studio.section(`Fixture ${number}`)).toContainText(/PASS\s*BMS-00000[123]/);
  await expect(studio.section('Fixture 3')).toContainText(
    /FAIL.*"MPPT-2430", and should be "BMS-16S-100"/,
  );
  await expect(studio.section('Today')).toContainText(/3 of 4.*75\.0 %.*1 × Check the type/);

  await page.getByRole('searchbox').fill('bms-000002');
  await studio.press('Search');
  await expect(studio.section('Unit records')).toContainText('1 run of bms-000002');
  await expectAccessible(page, 'light');
  expect((await download(page, 'All as CSV')).match(/,(PASS|FAIL),/g)).toHaveLength(4);
  await studio.press('Record', page.getByRole('grid', { name: 'Runs' }));
  await expect(page.getByRole('dialog')).toContainText('Device/sLabel: BMS-000002 (written)');
  await expectAccessible(page, 'dark');
  expect(await download(page, 'Save certificate')).toMatch(/Test certificate.*BMS-000002.*PASS/s);

  await studio.escapeDialog();
  await page.getByRole('searchbox').fill('');
  await studio.press('Search');
  await studio.press('Record', page.getByRole('row').filter({ hasText: 'FAIL' }));
  expect(await studio.download('Save report')).toMatch(/_report_[^/]*\.html$/);
});

test('starts a unit on its scan, and asks the operator', async ({ studio, page, bench }) => {
  const broken = join(bench.folder, 'broken.yaml');
  await writeFile(broken, 'recipe: 1\nname: x\nsteps:\n  - sett: 1\n');
  await studio.press('Provision');
  await studio.field('Recipe').fill(broken);
  await expect(page.getByText('line 4: "sett" is no step')).toBeVisible();
  await studio.field('Recipe').fill(join(ROOT, 'examples/bms/with-operator.yaml'));
  await studio
    .field('Fixtures')
    .fill(`sim:bms\nsim:bms?nodeId=B2\n${join(bench.folder, 'no-port')}`);
  await page.getByLabel('Password for MAKER_TOKEN').fill('maker456');
  await expectAccessible(page, 'light');
  await studio.press('Open station');

  const [first, second] = [studio.section('Fixture 1'), studio.section('Fixture 2')];
  await expect(studio.section('Fixture 3')).toContainText(/No unit.*no serial port/);
  await second.getByRole('textbox').fill('PCB-2');
  await page.keyboard.press('Enter');
  // A scanner only types, so the next label must find its field by itself.
  await expect(first.getByRole('textbox')).toBeFocused();
  await page.keyboard.type('PCB-1\n');
  for (const tile of [first, second])
    await expect(tile).toContainText('Connect the cell simulator.');
  await studio.press('Stop', second);
  await expect(second).toContainText('ABORTED');
  await expectAccessible(page, 'dark');

  await page.reload();
  await studio.press('Done', first);
  await expect(first).toContainText(/PASS\s*000101/);
  await studio.press('Close station');
  await studio.section('Set up the station').waitFor();
  await page.getByRole('searchbox').fill('000101');
  await studio.press('Search');
  await expect(studio.section('Unit records')).toContainText('1 run of 000101');
  await studio.press('Record');
  await expect(page.getByRole('dialog')).toContainText('000101 PCB-1');
  expect(await readFile(join(bench.folder, 'home/station.json'), 'utf8')).not.toContain('maker456');
});

test('makes a recipe from a unit, tries it, and follows it through a shift', async ({
  studio,
  page,
  bench,
}) => {
  await studio.connect('sim:bms');
  await studio.press('Provision');
  await page.getByRole('checkbox', { name: /sim:bms/ }).check();
  await studio.press('Make from a unit');
  await studio.press('Read unit');
  await studio.field('Name').fill('Line 1');
  await studio.field('Instruction for the operator').fill('Is the LED green?');
  await page.getByLabel('Serial numbers').selectOption('The scanned label');
  await page.getByLabel('Written to').selectOption('Device/sLabel');
  await page.getByRole('checkbox', { name: 'Pack voltage' }).check();
  await expectAccessible(page, 'light');
  await studio.press('Save recipe');
  await expect(page.getByText('Line 1: 7 steps')).toBeVisible();
  await studio.press('Dry run');
  await studio.field('A label to try').fill('L0');
  await studio.press('Run');
  await expect(page.getByRole('dialog')).toContainText(
    /no problem found.*Would set Device\/sLabel to "L0"/,
  );
  await studio.press('Close');

  await studio.press('Open station');
  const tile = studio.section('Fixture 1');
  await expect(tile.getByRole('textbox')).toBeFocused();
  await page.keyboard.type('L1\n\n');
  const done = tile.getByRole('button', { name: 'Done' });
  await expect(done).toBeEnabled();
  await done.press('Enter');
  await expectAccessible(page, 'dark');
  await expect(tile).toContainText('Is the LED green?');
  await done.press('Space');
  await expect(tile).toContainText(/PASS\s*L1/);
  await expect(studio.section('Statistics').getByRole('img', { name: /^Histogram/ })).toBeVisible();

  await appendFile(
    join(bench.folder, 'home/recipes/Line-1.yaml'),
    'after: { command: [node, -v] }\n',
  );
  await studio.press('Use the new version');
  await expect(page.getByRole('alertdialog')).toContainText('node -v');
  await studio.press('Allow');
  await expect(page.getByText('The recipe has changed')).toBeHidden();

  await studio.press('Record', studio.section('Unit records'));
  await studio.press('Void scan');
  await studio.field('Reason').fill('Wrong box');
  await studio.press('Void scan');
  await expect(page.getByRole('dialog')).toContainText(/VOID.*Wrong box/);
  await studio.press('Close');
  await expect(studio.section('Today')).toContainText('0 of 0');
  await expect(tile).toContainText('Scan');
});

test('edits the steps of a recipe, and asks before it counts in another store', async ({
  studio,
  page,
  bench,
}) => {
  const file = join(bench.folder, 'line.yaml');
  const head = "recipe: 1\nname: Line\nserial: { format: 'INV-{n:4}' }\nsteps:\n";
  const cells = '  # Ask Ada first.\n  - expect: { Conf/sCellCount: 16 }\n';
  await writeFile(file, `${head}${cells}  - pause: 9\n`);
  await studio.press('Provision');
  await studio.field('Recipe').fill(file);
  await studio.field('Fixtures').fill('sim:bms');
  const steps = studio.section('Steps');
  await expect(steps).toContainText(/Check that Cell Count is 16\.Ask Ada first\..*Pause for 9 s/);

  await studio.press('Add a step');
  await page.getByRole('menuitem', { name: 'Measure' }).click();
  await studio.field('Item').fill('pack volt');
  await page.getByRole('option', { name: /rPackVoltage_V/ }).click();
  await studio.field('At least').fill('60');
  await studio.field('At most').fill('56');
  await studio.press('Add step');
  await expect(page.getByRole('dialog')).toContainText('“At least” is above “At most”.');
  await expectAccessible(page, 'dark');
  await studio.field('At least').fill('48');
  await studio.press('Add step');
  await studio.press('Remove step 2');
  await studio.press('Remove');
  await expect(steps).not.toContainText('Pause');
  await studio.press('Move step 2 up');
  await expect(steps).toContainText(/It must be 48 to 56 V\..*Check that/);
  await expectAccessible(page, 'light');
  expect(await readFile(file, 'utf8')).toBe(
    `${head}  - measure: { path: Meas/rPackVoltage_V, min: 48, max: 56 }\n${cells}`,
  );

  await studio.press('Open station');
  const tile = studio.section('Fixture 1');
  await expect(tile).toContainText(/PASS\s*INV-0001/);
  await studio.press('Close station');
  await studio.press('Change step 2');
  await studio.field('Value 1').fill('15');
  await studio.press('Save step');
  await expect(page.getByRole('dialog')).toBeHidden();
  await studio.field('Store').fill(join(bench.folder, 'mistyped'));
  await studio.press('Open station');
  await expect(page.getByRole('alertdialog')).toContainText('gave out INV-0001 on this computer');
  await studio.press('Cancel');
  await studio.field('Store').fill('');
  await studio.press('Open station');
  await expect(tile).toContainText('FAIL');

  await page.getByRole('searchbox').fill('v-000');
  await studio.press('Search');
  await expect(studio.section('Unit records')).toContainText('2 runs of units that match “v-000”');
  await studio.press('Record', page.getByRole('row').filter({ hasText: 'PASS' }));
  await expect(page.getByRole('dialog')).toContainText(/The unit is now FAIL.*This run passed/);
});

test.describe('in German, at 200% zoom', () => {
  test.use({ locale: 'de-DE', viewport: { width: 640, height: 360 } });

  test('takes limits and answers with a comma, and writes a point', async ({
    studio,
    page,
    bench,
  }) => {
    const file = join(bench.folder, 'line.yaml');
    const recipe = (max: string): string =>
      `recipe: 1\nname: Line\nsteps:\n  - prompt: { text: Dial, as: dial, min: 3.125, max: ${max} }\n`;
    await writeFile(file, recipe('3.25'));
    await page.locator('.drawer-switch').click();
    await page.getByRole('button', { name: 'Provisionieren' }).click();
    await page.locator('.recipe-choice input').fill(file);
    await page.locator('.fixture-choice textarea').fill('sim:bms');
    await page.locator('.step-actions button').first().click();
    const limit = page.getByRole('textbox', { name: 'Höchstens' });
    await expect(limit).toHaveValue('3,25');
    await limit.fill('3.650');
    await expect(limit).toHaveJSProperty('validity.valid', false);
    await limit.fill('3,650');
    await limit.press('Enter');
    await expect(page.getByRole('dialog')).toBeHidden();
    expect(await readFile(file, 'utf8')).toBe(recipe('3.650'));

    await page.locator('.station-form [type=submit]').click();
    await studio.field('Dial').fill('3,300');
    await page.keyboard.press('Enter');
    const verdict = page.locator('.fixture-word');
    await expect(verdict).toHaveText('PASS');
    await page.addStyleTag({ content: 'html { font-size: 24px }' });
    for (const part of [verdict, page.getByRole('main')])
      expect(await part.evaluate((it) => it.scrollWidth - it.clientWidth)).toBe(0);
  });
});
