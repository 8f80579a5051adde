import { readFile } from 'node:fs/promises';
import { expect, needsChromium, test } from './support/fixtures';
import { findLayoutFaults } from './support/inspect';

needsChromium();

// Not the zone of the host.
test.use({ timezoneId: 'Asia/Kathmandu' });

test('loads, sorts, filters, plots and exports records', async ({ studio, bench, page }) => {
  const model = await bench.variantOfBms((objects) => {
    const log = objects.EventLog_30!;
    log.max = 400;
    log.children!.rNote = { type: 'string', size: 16 };
    log.value = Array.from({ length: 400 }, (_, n) => ({
      t_s: 1767222000 + n,
      rCode: n,
      rCell: 0,
      rValue_V: n === 250 ? 9 : 3,
      rNote: n === 0 ? '=1+1' : `<b>${n}</b>`,
    }));
  });
  await studio.connect(`sim:${model}`);
  await studio.openView('Records');
  const rows = page.getByRole('table').getByRole('row');
  await expect(rows.nth(2)).toContainText(/Jan 1, 2026, 4:45:01\sAM.*<b>1<\/b>/);
  const scrollToEnd = () =>
    page.locator('.records-table').evaluate((table) => (table.scrollTop = table.scrollHeight));
  expect(await findLayoutFaults(page)).toEqual([]);
  await page.setViewportSize({ width: 640, height: 360 });
  await expect(rows.nth(2)).toContainText(/Time.*4:45:01.*Value \(V\)3Note<b>1<\/b>/);
  await scrollToEnd();
  await expect(rows.last()).toContainText('<b>399</b>');
  expect(await rows.count()).toBeLessThan(20);
  await page.setViewportSize({ width: 1280, height: 720 });
  await expect(rows.last()).not.toContainText('Note');
  await scrollToEnd();
  await expect(rows.last()).toContainText('<b>399</b>');

  await page.getByLabel('Filter the records').fill('<b>25');
  await expect(page.getByText('11 of 400 records')).toBeVisible();
  await studio.press('Value (V)');
  await studio.press('Value (V)');
  await expect(rows.nth(1)).toContainText('<b>250</b>');
  await page.getByLabel('Column to plot').selectOption('Plot Value');
  await expect(page.getByRole('img', { name: 'Plot of Value' })).toBeVisible();

  await page.getByLabel('Export decoded too').check();
  const csv = (await readFile(await studio.download('Export CSV'), 'utf8')).trim().split('\r\n');
  expect(csv).toHaveLength(12);
  expect(csv.slice(1, 3)).toEqual([
    '250,1767222250,2026-01-01T04:49:10+05:45,250,0,9,<b>250</b>',
    '25,1767222025,2026-01-01T04:45:25+05:45,25,0,3,<b>25</b>',
  ]);
  await page.getByLabel('Filter the records').fill('4:49:10');
  const timed = (await readFile(await studio.download('Export CSV'), 'utf8')).trim().split('\r\n');
  expect(timed.slice(1)).toEqual([csv[1]]);
  await expect(page.getByText(/^Read \w+ \d+, 20/)).toBeVisible();
  await studio.press('Value (V)');
  await page.getByLabel('Filter the records').fill('');
  await page.getByLabel('Export decoded too').uncheck();
  const all = (await readFile(await studio.download('Export CSV'), 'utf8')).trim().split('\r\n');
  expect([all.length, all[1]]).toEqual([401, "0,1767222000,0,0,3,'=1+1"]);
});

test('reads the records again when their view is opened again', async ({ studio, page }) => {
  await page.clock.setFixedTime('2026-03-01T04:15:00Z');
  await studio.connect('sim:charger');
  await studio.openView('Records');
  await expect(page.getByText(/^Read Mar 1, 2026, 10:00/)).toBeVisible();
  await studio.openView('Console');
  await page.clock.setFixedTime('2026-03-01T05:15:00Z');
  await studio.openView('Records');
  await expect(page.getByText(/^Read Mar 1, 2026, 11:00/)).toBeVisible();
});

test('charts and logs two devices, and marks a lost link', async ({ studio, bench, page }) => {
  const unit = await bench.plugIn('port', 'charger', 'UNIT0001');
  await studio.connect(unit.port);
  await studio.connect('sim:bms');
  await studio.openView('Monitor');
  await studio.press('Watch the live values');
  await studio.press('Add item');
  await studio.typeInPicker('solar power\n');
  const value = (name: string | RegExp) =>
    page.getByRole('list', { name: 'Values' }).getByRole('listitem').filter({ hasText: name });
  await expect(value('Power')).toContainText(/MPPT-2430.*\d W/);
  await expect(value(/^State(?! of)/)).toContainText('Normal');
  await expect(studio.section('Cell Voltages').getByRole('listitem')).toHaveCount(16);
  await studio.press(/No. 7$/);
  await expect(value('Cell Voltages 7')).toContainText(/3\.\d+ V/);

  await page.getByLabel("Source of this device's values").selectOption('From reports');
  await studio.press('Log to CSV');
  await page.getByText('Change what the unit itself reports').click();
  await studio.press('Add a member to Live');
  await studio.typeInPicker('mosfet\n');
  await expect(studio.row('Live')).toContainText('Mosfet Temp');
  await studio.press('Remove Meas/rSOC_pct from Live');
  await studio.field('Period').fill('200');
  await studio.press('Write');
  await studio.press('Write 2 edits');
  await expect(studio.row('Live')).toContainText('Written');
  await expect(studio.row('Live')).not.toContainText('State of Charge');
  await expect(studio.section('Log')).toContainText(/\d{2,} values/);
  await unit.unplug();
  await expect(value('Power')).toContainText('no value');
  const log = await studio.download(/^Stop log/);
  expect(await readFile(log, 'utf8')).toMatch(/^time,device,.*Meas\/rCellVoltages_V\[16\]/);

  const chart = page.getByRole('img', { name: 'Chart of Power' });
  await chart.hover({ position: { x: 300, y: 30 } });
  await expect(studio.section('Chart')).toContainText(/At \d\d:/);
  await page.mouse.down();
  await chart.hover({ position: { x: 500, y: 30 } });
  await page.mouse.up();
  await studio.press('Resume');

  await studio.press('More');
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    studio.pick(/^Open a saved/),
  ]);
  await chooser.setFiles(log);
  await expect(studio.header).toContainText('monitor_');
  await expect(value('Power')).toContainText(/UNIT0001.*no value/);
  await expect(value(/^State(?! of)/)).toContainText('Normal');
  await expect(value('Cell Voltages 16')).toContainText(/3\.\d+ V/);
});

test('sends raw requests, and warns first', async ({ studio, page }) => {
  await studio.connect('sim:bms');
  await studio.openView('Console');
  const [request, traffic] = [
    page.getByRole('combobox', { name: 'Request' }),
    page.getByRole('log'),
  ];
  await expect(traffic).toContainText('#mLive_');
  await request.fill('?cellcou');
  await request.press('Tab');
  await request.press('Enter');
  await expect(page.getByLabel('Last request')).toContainText(/\?Conf\/sCellCount.*:85 16/);

  await request.fill('=Conf/sCellCount 3');
  await request.press('Enter');
  await expect(page.getByRole('alertdialog')).toContainText('crashes the firmware');
  await studio.press('Cancel');
  await request.fill('!xAuth ["expert123"]');
  await request.press('Enter');
  await studio.press('Send it');
  await expect(request).toHaveValue('');
  await request.press('ArrowUp');
  await expect(request).toHaveValue('?Conf/sCellCount');

  await page.getByLabel('Filter the traffic').fill('!xAuth');
  await expect(traffic).toHaveText(/^[\d:.]+\s[AP]M → sent !xAuth <hidden>\s*$/);
  expect(await readFile(await studio.download('Export'), 'utf8')).toMatch(
    /^\S+ > !xAuth <hidden>\n$/,
  );
});

test('exports the traffic as far as a list that is held still shows it', async ({
  studio,
  page,
}) => {
  await studio.connect('sim:bms');
  await studio.openView('Console');
  const exported = async () => readFile(await studio.download('Export'), 'utf8');
  await expect
    .poll(() => page.getByRole('log').evaluate((log) => log.scrollTop))
    .toBeGreaterThan(100);
  await page.getByRole('log').hover();
  await page.mouse.wheel(0, -300);
  await page.getByRole('button', { name: 'Follow' }).waitFor();
  const held = await exported();
  await studio.field('Request').fill('?Conf/sCellCount');
  await page.keyboard.press('Enter');
  await expect(page.getByLabel('Last request')).toContainText(':85 16');
  expect(await exported()).toBe(held);
  await studio.press('Follow');
  expect((await exported()).slice(held.length)).toContain('> ?Conf/sCellCount');
});
