import { join } from 'node:path';
import { slcan } from '../../main/link/can/slcan/kind';
import type { Offer } from '../../shared/offers';
import { expect, needsChromium, test } from './support/fixtures';
import { ROOT } from './support/programs';

needsChromium();

const IMAGE = join(ROOT, 'test/fixtures/mcuboot-image.bin');

test('lists the nodes of a bus, and updates the firmware of one', async ({ studio, page }) => {
  await studio.press(/^Rack on a CAN bus/);
  await expect(studio.section('Nodes')).toContainText('5 nodes');
  await expect(studio.section('Nodes').getByRole('row', { name: /MPPT-2430/ })).toContainText(
    '0x14',
  );
  await studio.tree.getByText('Battery 2').click();
  await expect(studio.header).toContainText('A1B2C3D4E5F60002');

  await studio.openView('Firmware');
  await studio.choose('Choose an image…', join(ROOT, 'package.json'));
  await expect(page.getByRole('alert')).toContainText('not an MCUboot image');
  await studio.choose('Choose an image…', IMAGE);
  await expect(page.getByText('Version 2.5.0+7')).toBeVisible();
  await studio.press('Update…');
  await expect(page.getByRole('alertdialog')).toContainText(
    'sCloudToken can be written but not read',
  );
  await studio.press('Update', page.getByRole('alertdialog'));
  await expect(page.getByRole('progressbar')).toBeVisible();
  await expect(page.getByText(/^Updated from v2.4.1/)).toBeVisible({ timeout: 60_000 });
  await expect(
    page.getByText(/All settings that could be read are as they were.*before-update/),
  ).toBeVisible();
  await expect(studio.header).toContainText('v2.5.0');
  await studio.choose(/^Choose an/, IMAGE);
  await studio.press('Reinstall…');
  await studio.press('Reinstall', page.getByRole('alertdialog'));
  await expect(page.locator('.notice.warning', { hasText: 'has not changed' })).toContainText(
    'nothing shows which firmware it runs',
    { timeout: 60_000 },
  );
  await studio.openGroup('Conf');
  await studio.write('Capacity', '300');

  await studio.tree.getByText('CAN bus').click();
  await studio.press('Scan');
  await studio.press('Disconnect');
  await expect(page.getByText('Connected devices and open files appear here.')).toBeVisible();
});

test('changes a setting on a whole rack in three clicks, and shows what differs', async ({
  studio,
  page,
}) => {
  await studio.tryToConnect('sim:rack?faulty=3');
  const [nodes, dialog] = [studio.section('Nodes'), page.getByRole('dialog')];
  await expect(nodes).toContainText('Cell 7 is at 3.704 V; the limit is 3.65 V.');
  await expect(studio.tree.getByRole('img', { name: 'Fault: Cell overvoltage' })).toBeVisible();
  await expect(nodes.getByText('Same')).toHaveCount(4);
  await expect(nodes).toContainText('No peer');
  const change = async (text: string, submit: string): Promise<void> => {
    await studio.planCapacity(text);
    await studio.press(submit);
    await expect(dialog).toContainText(submit.replace('Write to', 'Done on'));
    await studio.press('Close', dialog);
  };
  await studio.selectRack(5);
  await change('300', 'Write to 4 nodes');
  await page.getByLabel('Select all nodes').uncheck();
  await page.getByLabel('Select Battery 2').check();
  await change('290', 'Write to 1 node');
  await expect(nodes).toContainText('Capacity is 290 Ah (most have 300 Ah).');

  // As at 200% zoom.
  await page.setViewportSize({ width: 640, height: 400 });
  await expect
    .poll(() => page.locator('.rack-table').evaluate((it) => it.scrollWidth - it.clientWidth))
    .toBe(0);
});

test('finishes a write to a rack after a reload, and takes it back from its zip', async ({
  studio,
  page,
}) => {
  test.slow();
  await studio.tryToConnect('sim:rack?nodes=8');
  const dialog = page.getByRole('dialog');
  const finish = async (): Promise<void> => {
    await expect(dialog).toContainText('Done on 8 nodes', { timeout: 60_000 });
    await studio.press('Close', dialog);
  };
  await studio.selectRack(8);
  const zip = await studio.download('Back up');
  await finish();

  await studio.planCapacity('300');
  await dialog.getByRole('button', { name: 'Write to 8 nodes' }).dblclick();
  await expect(dialog.getByText('Waiting').first()).toBeVisible();
  await page.reload();
  await expect(dialog.getByText('Written', { exact: true })).toHaveCount(8, { timeout: 60_000 });
  await finish();
  await expect(studio.section('Work from before the reload')).toBeHidden();

  await studio.selectRack(8);
  await studio.press('Restore…');
  await studio.choose('From a zip or one file…', zip);
  await expect(dialog.getByText('Capacity: 300 Ah → 280 Ah')).toHaveCount(8);
  await studio.press('Write to 8 nodes');
  await finish();
});

test('stops a rack at a battery that an update leaves faulty, whatever happens to the page', async ({
  studio,
  page,
}) => {
  await studio.tryToConnect('sim:rack?nodes=3&update=faulty');
  const dialog = page.getByRole('dialog');
  await studio.selectRack(3);
  await studio.press('Update…');
  await studio.choose('Choose an image…', IMAGE);
  await studio.press('Update 3 nodes');
  await expect(dialog.getByRole('progressbar')).toBeVisible();
  await page.reload();
  await expect(dialog.getByRole('alert')).toContainText('Updated 0 of 3 nodes', {
    timeout: 60_000,
  });
  await expect(dialog.getByRole('row', { name: /Battery 1/ })).toContainText(
    'new fault: Open wire',
  );
  await expect(dialog.getByText('Not started')).toHaveCount(2);
});

test('a cancelled update leaves the old firmware', async ({ studio, bench, page }) => {
  const unit = await bench.plugIn('port', 'bms', 'AAAA000000000001');
  await studio.connect(unit.port);
  await studio.openView('Firmware');
  await studio.choose('Choose an image…', IMAGE);
  await studio.press('Update…');
  await page.getByRole('alertdialog').waitFor();
  unit.freeze(true);
  await studio.press('Update', page.getByRole('alertdialog'));
  await page.getByRole('progressbar').waitFor();
  await studio.press('Cancel', studio.section('Update the firmware'));
  unit.freeze(false);
  await expect(page.getByText('The update was cancelled')).toBeVisible();
  await expect(studio.header).toContainText('v2.4.1');
});

test('opens a port as a CAN adapter, and advises on a silent bus', async ({
  studio,
  bench,
  page,
}) => {
  const { port } = await bench.layCable('adapter');
  // The system lists no pseudo-terminal as a port, and has no CAN interface.
  const found = {
    address: port,
    title: 'USB serial port',
    detail: port,
    icon: 'usb' as const,
    port: { path: port, usb: true },
  };
  const lists: Record<string, Offer[]> = {
    'Serial ports': [{ ...found, alternatives: [slcan.alternativeTo!(found)!] }],
    'CAN interfaces': [
      { address: 'socketcan:can7', title: 'can7', detail: 'SocketCAN · down', icon: 'bus' },
    ],
  };
  await page.routeWebSocket(/socket/, (socket) => {
    const host = socket.connectToServer();
    socket.onMessage((message) => {
      const { id, request } = JSON.parse(String(message));
      const output = request.name === 'findOffers' && lists[request.input.title];
      if (output) socket.send(JSON.stringify({ id, reply: { output } }));
      else host.send(message);
    });
  });
  await page.reload();
  await expect(studio.section('CAN interfaces')).toContainText('can7 SocketCAN · down');
  await studio.press(/^As CAN adapter/);
  await page.getByRole('menuitem', { name: /^250 kbit/ }).click();
  await expect(studio.header).toContainText(`slcan:${port}?bitrate=250000`);
  await expect(page.getByText(/is silent. Check the nodes' power/)).toBeVisible();
});
