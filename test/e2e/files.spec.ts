import { copyFile, mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { inputFile } from '../support/inputs';
import { expect, needsChromium, test } from './support/fixtures';

needsChromium();

test('asks for the encoding of a table, and names its column', async ({ studio, page }) => {
  await studio.connect('sim:bms');
  await studio.chooseBackup(inputFile('s-cp1250.csv'));
  await expect(page.getByRole('button', { name: 'Use this encoding' })).toBeDisabled();
  await studio.press('Cancel');
  await studio.choose('Choose a backup…', inputFile('s-cp1250.csv'));
  await page.getByRole('radio', { name: /Garaż Wrocław/ }).check();
  expect((await new AxeBuilder({ page }).setLegacyMode().analyze()).violations).toEqual([]);
  await studio.press('Use this encoding');
  await expect(page.getByText('Column "value" (B)')).toBeVisible();
  await expect(studio.section('To write')).toContainText('Garaż Wrocław');
  await studio.applyPlan('Write 1 item');
});

test("asks for the encoding of a recipe's files", async ({ studio, page, bench }) => {
  const recipe = join(bench.folder, 'r.yaml');
  await writeFile(recipe, 'recipe: 1\nname: Line\nsteps:\n  - restore: s.csv\n');
  await copyFile(inputFile('s-shift-jis.csv'), join(bench.folder, 's.csv'));
  await studio.press('Provision');
  await studio.field('Recipe').fill(recipe);
  await page.getByRole('button', { name: 'Choose the encoding…' }).waitFor();
  await studio.press('Choose the encoding…');
  await page.getByRole('radio', { name: /蓄電池/ }).check();
  await studio.press('Use this encoding');
  await expect(page.getByText('Line: 1 step')).toBeVisible();
  await studio.field('Fixtures').fill('sim:bms');
  await studio.press('Open station');
  await expect(studio.section('Fixture 1')).toContainText('PASS');
});

test('compares files of one name, a list and a table', async ({ studio, page, bench }) => {
  await studio.connect('sim:bms');
  const backup = await studio.saveBackup();
  const [first, second] = [join(bench.folder, 'b.json'), join(bench.folder, 'new', 'b.json')];
  const table = join(bench.folder, 't.csv');
  await mkdir(join(bench.folder, 'new'));
  await copyFile(backup, first);
  await writeFile(second, (await readFile(backup, 'utf8')).replace('[2.8,3.1,', '[2.8,3.15,'));
  await writeFile(table, 'Item,Ours\nConf/sCapacity_Ah,100\nConf/sCellCount,16\n');
  await studio.press('Compare', page.getByRole('navigation'));
  const add = async (file: string) => {
    await studio.press('Add', studio.header);
    const choosing = page.waitForEvent('filechooser');
    await studio.pick('A file…');
    await (await choosing).setFiles(file);
  };
  const comparison = studio.section('Comparison');
  await add(table);
  await expect(comparison.getByRole('rowheader')).toHaveText([/sCapacity_Ah/]);
  await expect(comparison).toContainText(/Not compared: \d+ items that the file does not name/);
  await add(first);
  await expect(comparison.getByText('b.json', { exact: true })).toBeVisible();
  await add(second);
  await expect(comparison.getByText('b.json (2)')).toBeVisible();
  await expect(
    comparison.getByRole('row', { name: /sOcvPoints_V/ }).getByRole('gridcell'),
  ).toHaveText([/^No. 2: 3.1\sV$/, 'not named', /^No. 2: 3.1\sV$/, /^≠No. 2: 3.15\sV$/]);

  const tick = comparison.getByRole('checkbox', { name: /sOcvPoints_V/ });
  const from = page.getByLabel('Take values from');
  const before = await from.boundingBox();
  await tick.check();
  expect(await from.boundingBox()).toEqual(before);
  await studio.press('Compare again');
  await expect(page.getByRole('button', { name: 'Export…' })).toBeEnabled();
  await expect(tick).toBeChecked();
  // As at 200% zoom.
  await page.setViewportSize({ width: 640, height: 360 });
  await expect.poll(() => comparison.evaluate((it) => it.scrollWidth - it.clientWidth)).toBe(0);
});

test('charts a log that is cut off, and says so', async ({ studio, page }) => {
  await studio.choose(/Open a saved log/, inputFile('l-cut-in-value.csv'));
  await expect(page.getByText(/The log is cut off/)).toBeVisible();
  await expect(page.getByRole('main')).toContainText('52.87');
});
