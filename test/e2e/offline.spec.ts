import { execFileSync } from 'node:child_process';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, needsChromium, test } from './support/fixtures';
import { CLI } from './support/programs';

needsChromium();

function cli(folder: string, ...args: string[]): string {
  const env = { ...process.env, THINGSET_STUDIO_HOME: join(folder, 'home') };
  return execFileSync(process.execPath, [CLI, ...args], {
    cwd: folder,
    env,
    stdio: 'pipe',
  }).toString();
}

function backupOfBms(folder: string): string {
  cli(folder, 'backup', 'sim:bms', '-o', 'desk.json');
  return join(folder, 'desk.json');
}

test('asks which column of a table holds the values', async ({ studio, page, bench }) => {
  const table = join(bench.folder, 'site.csv');
  await writeFile(table, 'Parameter;North;South\nConf/sCapacity_Ah;200;123\n');
  const pick = async (column: string) => {
    await expect(page.getByRole('button', { name: 'Use this column' })).toBeDisabled();
    await page.getByRole('radio', { name: column }).check();
    await studio.press('Use this column');
  };
  await studio.choose(/Open a file/, table);
  await pick('North');
  await studio.openGroup('Conf');
  await expect(studio.field('Capacity')).toHaveValue('200');
  await studio.connect('sim:bms');
  await studio.chooseBackup(table);
  await pick('South');
  await expect(page.getByRole('row', { name: /Capacity/ })).toContainText('123');
  await studio.applyPlan('Write 1 item');
});

test('marks as different only what both sides gave', async ({ studio, bench, page }) => {
  const file = backupOfBms(bench.folder);
  const backup = JSON.parse(await readFile(file, 'utf8'));
  const lost = 'Conf/sCapacity_Ah';
  backup.items = backup.items.filter(({ path }) => path !== lost);
  backup.unread.push({ path: lost, kind: 'item', reason: 'It gave no answer.' });
  await writeFile(file, JSON.stringify(backup));
  await studio.connect('sim:bms');
  await studio.openGroup('Conf');
  await studio.write('Cell Overvoltage', '3.55');
  await studio.press('Add device');
  await studio.choose(/Open a file/, file);
  await expect(studio.header).toContainText('desk.json');
  await studio.press('Compare', page.getByRole('main'));
  const row = (name: RegExp) => studio.section('Comparison').getByRole('row', { name });
  await expect(row(/sCellOvervoltage_V/)).toContainText('≠');
  await expect(row(/sCapacity_Ah/)).toContainText('not read');
  await expect(row(/sCapacity_Ah/)).not.toContainText('≠');
  await expect(studio.header).toContainText(/Differences1 in/);
});

test('edits a backup with no device, compares, restores a selection and undoes it', async ({
  studio,
  bench,
  page,
}) => {
  await studio.choose(/Open a file/, backupOfBms(bench.folder));
  await studio.openGroup('Conf');
  await studio.field('Cell Overvoltage').fill('99');
  await studio.press('Save as…');
  await expect(page.getByRole('alert')).toContainText('Correct Conf/sCellOvervoltage_V first');
  await studio.field('Cell Overvoltage').fill('3,55');
  await studio.field('Capacity').fill('300');
  await studio.field('Capacity').press('Control+Z');
  await expect(studio.field('Capacity')).toHaveValue('280');
  await studio.press('Redo');
  await expect(studio.field('Capacity')).toHaveValue('300');
  await studio.row('Enable').getByRole('switch').click();
  await studio.press('Close the file');
  await studio.press('Keep editing');
  await expect(studio.header).toContainText('Unsaved');
  const saved = await studio.download('Save as…');
  await expect(studio.header).not.toContainText('Unsaved');
  expect(cli(bench.folder, 'get', saved, 'Conf/sCellOvervoltage_V')).toContain('3.55');

  await studio.connect('sim:bms');
  await studio.tree.getByText('desk.json').click();
  await studio.press('Compare', page.getByRole('main'));
  const comparison = studio.section('Comparison');
  await expect(comparison.getByRole('rowheader')).toHaveText([
    /sCapacity_Ah/,
    /sCellOvervoltage_V/,
    /Balancing\/sEnable/,
  ]);
  await studio.press('Report');
  const downloading = page.waitForEvent('download');
  await studio.pick(/Service report/);
  expect(await readFile(await (await downloading).path(), 'utf8')).toContain('3 differences');

  await comparison.getByRole('checkbox', { name: 'Cell Overvoltage' }).check();
  await studio.press('Restore onto');
  await studio.pick(/./);
  await expect(studio.section('To write').getByRole('rowheader')).toHaveText([
    /sCellOvervoltage_V/,
  ]);
  await expect(studio.section('Only on the device')).toBeHidden();
  await studio.applyPlan('Write 1 item');
  await studio.group('Conf').first().click();
  await expect(studio.field('Cell Overvoltage')).toHaveValue('3.55');
  await expect(studio.field('Capacity')).toHaveValue('280');

  await studio.openView('Backups');
  await studio.press('Undo this restore…');
  await studio.applyPlan('Write 1 item');
  await studio.group('Conf').first().click();
  await expect(studio.field('Cell Overvoltage')).toHaveValue('3.65');
});

test('keeps backups in the library, with notes, and restores from there', async ({
  studio,
  page,
}) => {
  await studio.connect('sim:bms');
  await studio.openGroup('Conf');
  await studio.write('Capacity', '300');
  await studio.openInLibrary('Studio BMS 16S');
  const first = page.getByRole('row', { name: /On connecting/ });
  await first.getByPlaceholder('Add a note').fill('As <b>delivered</b>');
  await page.keyboard.press('Enter');
  await studio.press('Restore…', first);
  await studio.applyPlan('Write 1 item');
  await studio.press('Done');
  const rows = studio.section('In the library').locator('tbody tr');
  await expect(rows).toHaveText([
    /After a write/,
    /After a write|Before a restore/,
    /On connecting/,
  ]);
  await expect(rows.last().getByRole('textbox')).toHaveValue('As <b>delivered</b>');
  await studio.press('Open', rows.nth(1));
  await expect(studio.header).toContainText('.json');
  await studio.openGroup('Conf');
  await expect(studio.field('Capacity')).toHaveValue('300');
});

test('exports, names, edits and restores an EEPROM image', async ({ studio, page }) => {
  await studio.connect('sim:bms');
  await studio.press(/^Find/);
  await studio.typeInPicker('eeprom\n');
  await page.getByLabel('File', { exact: true }).selectOption('Intel HEX');
  const dump = await studio.download('Export');
  await studio.press('Close');
  await studio.press('Add device');
  await studio.choose(/Open a file/, dump);
  await studio.press('Take from');
  await page.getByRole('menuitem').first().click();
  await expect(studio.header).toContainText('Named by');
  await studio.openGroup('Conf');
  await studio.field('Capacity').fill('123.5');
  const edited = await studio.download('Save as…');
  expect(await readFile(edited, 'utf8')).toMatch(/^:/);

  await studio.group('Conf').first().click();
  await studio.chooseBackup(edited);
  await expect(page.getByText('An image holds only IDs')).toBeVisible();
  await expect(studio.section('To write').getByRole('row').last()).toContainText(/280.*123\.5/);
  await studio.applyPlan('Write 1 item');
});

test('writes a renamed item only once its match is ticked', async ({ studio, bench, page }) => {
  const table = join(bench.folder, 'old.csv');
  await writeFile(table, 'path;value\nBattery/sCapacity_Ah;150,5\n');
  await studio.connect('sim:bms');
  await studio.chooseBackup(table);
  await expect(studio.restoreBar).toContainText('Nothing to write');
  await page.getByLabel('Battery/sCapacity_Ah → Conf/sCapacity_Ah').check();
  await expect(studio.restoreBar).toContainText('1 to write');
  const mapping = await studio.download('Save the mapping');

  await studio.press('Close');
  await studio.chooseBackup(table);
  await studio.choose('Use a mapping…', mapping);
  await studio.applyPlan('Write 1 item');
  await studio.openGroup('Conf');
  await expect(studio.field('Capacity')).toHaveValue('150.5');
});
