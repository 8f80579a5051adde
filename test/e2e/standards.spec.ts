import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, needsChromium, test } from './support/fixtures';

needsChromium();

test('a standard is made from a good unit, shows in the rack, and its repair is one plan', async ({
  studio,
  page,
  bench,
}) => {
  const onBattery = ['A1B2C3D4E5F60004', 'SBX24A7K'].map((nodeId) => ({
    nodeId,
    site: 'Mill',
    battery: 'House',
  }));
  await studio.tryToConnect('sim:bms');
  await studio.section('Health').waitFor();
  await studio.openView('Backups');
  await studio.press('Make a standard…');
  await studio.field('Name').fill('Acme LFP 280');
  await studio.field('What Cell Overvoltage must be').selectOption('A range');
  await studio.field('Lowest Cell Overvoltage').fill('3.7');
  await studio.field('Highest Cell Overvoltage').fill('3600 mV');
  await studio.press('Make the standard');
  await expect(page.getByRole('dialog')).toContainText('The range starts above its end');
  await studio.field('Lowest Cell Overvoltage').fill('3.5');
  await page.getByRole('button', { name: 'Make the standard' }).dblclick();
  await expect(page.getByRole('row', { name: /Acme LFP 280/ })).toContainText('BMS-16S-100');

  const table = join(bench.folder, 'Solar.csv');
  await writeFile(table, 'path,min,max\nCharger/sFloatVoltage_V,13.5,13.8');
  await studio.choose('Add a file…', table);
  await studio.field('Another device type').fill('MPPT-2430');
  await studio.press('Save');
  await expect(page.getByRole('row', { name: /Solar/ })).toContainText('MPPT-2430');

  const labels = { format: 'thingset-studio/labels', version: 1, units: onBattery };
  await writeFile(join(bench.folder, 'home/labels.json'), JSON.stringify(labels));
  await studio.tryToConnect('sim:rack');
  await expect(
    page.getByRole('button', { name: /^1 departure: Departs from Acme LFP 280/ }),
  ).toHaveCount(3);
  await expect(page.getByRole('button', { name: /^Battery conflict/ })).toHaveCount(2);
  await expect(page.getByText('4 not to standard')).toBeVisible();
  await page
    .getByRole('button', { name: /^Battery conflict/ })
    .first()
    .click();
  const standards = studio.section('Standards');
  await expect(standards).toContainText('It can never charge this battery');
  await expect(standards).toContainText('Cell Overvoltage is 3.65 V, and should be 3.5 to 3.6 V.');
  await studio.press('Plan the repair');
  await studio.applyPlan('Write 1 item');
  await studio.openView('Overview');
  await expect(standards).toContainText('Meets Acme LFP 280');
});

test('a rack tells of a damaged standard once', async ({ studio, page, bench }) => {
  const folder = join(bench.folder, 'home/standards');
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, 'bad.json'), '{');
  await studio.tryToConnect('sim:rack?nodes=2');
  await expect(page.getByRole('button', { name: /^Not known/ })).toHaveCount(2);
  await expect(page.getByText('This standard is damaged')).toHaveCount(1);
});
