import AxeBuilder from '@axe-core/playwright';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, needsChromium, test } from './support/fixtures';

needsChromium();

test('leads from a fault in the overview to its chart and its cause', async ({ studio, page }) => {
  test.slow();
  await studio.tryToConnect('sim:libresolar-bms-weak-cell');
  const fault = studio.section('Latest events').getByRole('button', { name: /Cell undervoltage/ });
  await fault.first().click({ timeout: 100_000 });
  await expect(
    page.getByRole('heading', { name: /^Cell 7 has .* times the resistance/ }),
  ).toBeVisible();
  await expect(
    page.getByRole('img', { name: /^Cells over time.*limit: 2\.884 V/ }),
  ).toBeInViewport();
  await expect(studio.section('Trips').locator('[aria-current=true]')).toContainText('Cell 7 at');

  await page.getByRole('tab', { name: 'Overview' }).click();
  await studio.press('Service report');
  const report = await readFile(await studio.download('Save the report'), 'utf8');
  expect(report).toMatch(
    /"verdict (warning|fault)">(?:(?!<\/div>).)*Diagnosis: Cell 7 has .*<svg/s,
  );
});

test('diagnoses a saved log, and charts the trip that is clicked', async ({
  studio,
  bench,
  page,
}) => {
  const rows = Array.from({ length: 1200 }, (_, second) => {
    const phase = second % 300;
    const amps =
      phase >= 203 && phase < 260
        ? 0
        : phase >= 200 && phase < 203
          ? -30
          : phase % 40 < 20
            ? -5
            : -15;
    const cells = [11, 10, 27, 9, 10, 11].map((milliohms) =>
      (3.29 + (amps * milliohms) / 1000).toFixed(3),
    );
    return [
      new Date(Date.UTC(2026, 0, 1) + second * 1000).toISOString(),
      amps,
      Number(amps === 0),
      ...cells,
    ];
  });
  const cells = [1, 2, 3, 4, 5, 6].map((number) => `Meas/rCellVoltages_V[${number}]`);
  const header = ['time', 'Meas/rPackCurrent_A', 'Meas/rErrorFlags', ...cells];
  const file = join(bench.folder, 'night.csv');
  await writeFile(
    file,
    [header, ...rows.toSpliced(1010, 30)].map((row) => `${row.join()}\n`).join(''),
  );
  await studio.connect('sim:libresolar-bms');
  const backup = await studio.saveBackup();
  await studio.openView('Monitor');
  await studio.press('More');
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    studio.pick(/Open a saved log/),
  ]);
  await chooser.setFiles(file);
  await studio.press('Diagnose');
  await expect(page.getByRole('heading', { name: /^Cell 3 has 2\.7 times/ })).toBeVisible();
  await expect(studio.section('What these values cannot show')).toContainText(
    'limits are not known',
  );

  await studio.choose('Take the limits from a backup', backup);
  await expect(
    page.getByRole('heading', { name: /It caused all 4 trips, each under more than 29 A/ }),
  ).toBeVisible();
  const chart = studio.section('Chart').locator('.panel-detail');
  const latest = await chart.innerText();
  await studio.section('Trips').getByRole('button').last().dblclick();
  await expect(chart).not.toHaveText(latest);
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
});
