import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, needsChromium, test } from './support/fixtures';
import { ROOT } from './support/programs';

needsChromium();

test('reconnects by itself, and keeps staged edits, only for the same unit', async ({
  studio,
  bench,
  page,
}) => {
  const unit = await bench.plugIn('port', 'bms', 'AAAA000000000001');
  await studio.connect(unit.port);
  await studio.saveBackup();
  await page.getByLabel('Include records').check();
  await studio.openGroup('Conf');
  await studio.field('Capacity').fill('300');
  await unit.unplug();
  await expect(studio.header).toContainText('Lost');
  await expect(studio.editBar.getByRole('button', { name: 'Write' })).toBeDisabled();
  await studio.press('Reconnect');
  await expect(page.getByRole('alert')).toContainText('There is no serial port');

  const again = await bench.plugIn('port', 'bms', 'AAAA000000000001');
  await expect(studio.header).toContainText('Online');
  await expect(studio.field('Capacity')).toHaveValue('300');

  await again.unplug();
  await bench.plugIn('port', 'bms', 'BBBB000000000002');
  await expect(page.getByRole('alert')).toContainText('Another unit (BBBB000000000002)');
  await expect(studio.field('Capacity')).toHaveValue('300');
  await studio.press('Reconnect');
  await studio.press('Keep the edits');
  await expect(studio.field('Capacity')).toHaveValue('300');
  await studio.press('Reconnect');
  await studio.press('Discard and go on');
  await expect(page.getByText('before, it was AAAA000000000001. Discarded 1')).toBeVisible();
  await studio.openGroup('Conf');
  await expect(studio.field('Capacity')).toHaveValue('280');
  await studio.openView('Backups');
  await expect(page.getByLabel('Include records')).not.toBeChecked();
  await expect(studio.section('Save a backup')).not.toContainText('Saved');
});

test('asks about a unit with no node ID, and keeps the edits if it is the same', async ({
  studio,
  bench,
  page,
}) => {
  const model = await bench.variantOfBms(
    (objects) => delete objects[Object.keys(objects).find((key) => key.startsWith('pNodeID'))!],
  );
  let unit = await bench.plugIn('port', model);
  const replug = async (answer: string): Promise<void> => {
    await unit.unplug();
    await expect(studio.header).toContainText('Lost');
    unit = await bench.plugIn('port', model);
    await studio.press('Reconnect');
    await studio.press(answer);
    await expect(studio.header).toContainText('Online');
  };
  await studio.connect(unit.port);
  await studio.openGroup('Conf');
  await studio.field('Capacity').fill('300');
  await replug('It is the same unit');
  await expect(studio.field('Capacity')).toHaveValue('300');
  await replug('Discard and go on');
  await expect(page.getByText('There is no node ID to tell by. Discarded 1')).toBeVisible();
  await studio.openGroup('Conf');
  await expect(studio.field('Capacity')).toHaveValue('280');
});

test('names the nodes of a gateway that has lost them all', async ({ studio, bench }) => {
  const file = join(bench.folder, 'gateway.json');
  const model = JSON.parse(
    await readFile(join(ROOT, 'main/simulator/models/gateway.json'), 'utf8'),
  );
  await writeFile(file, JSON.stringify(model));
  await studio.tryToConnect(`sim:${file}`);
  await expect(studio.section('Nodes').getByText('No peer')).toHaveCount(2);
  await studio.press('Disconnect');

  await writeFile(file, JSON.stringify({ ...model, behind: [] }));
  await expect(studio.header).toBeHidden();
  await studio.tryToConnect(`sim:${file}`);
  await expect(studio.section('Nodes').getByText('Missing', { exact: true })).toHaveCount(2);
  await expect(studio.section('Nodes')).toContainText('A1B2C3D4E5F60718');
});

test('notices a device that falls silent, and its return', async ({ studio, bench }) => {
  const unit = await bench.plugIn('port', 'bms', 'AAAA000000000001');
  await studio.connect(unit.port);
  unit.freeze(true);
  await expect(studio.header).toContainText('Silent');
  unit.freeze(false);
  await expect(studio.header).toContainText('Online');
});

test('opens the nodes behind a gateway from the tree', async ({ studio, page }) => {
  await page.getByRole('button', { name: /^Gateway/ }).click();
  await studio.tree.getByText('DEADC0DEBAADC0DE').click();
  await expect(studio.header).toContainText('Studio MPPT 48');
  await studio.tree.getByText('A1B2C3D4E5F60718').click();
  await expect(studio.header).toContainText('Studio BMS 16S');
  await studio.openGroup('Conf');
  await studio.write('Capacity', '300');
  await studio.press('Disconnect');
  await expect(studio.tree.getByRole('treeitem', { name: /Open node A1B2/ })).toBeVisible();
});

test('says what to do about a port that is not there', async ({ studio, bench, page }) => {
  await studio.tryToConnect(join(bench.folder, 'absent'));
  await expect(page.getByRole('alert')).toContainText('Plug the device in');
});

test('keeps devices, the one on screen, recent connections and the theme over a reload', async ({
  studio,
  bench,
  page,
}) => {
  const unit = await bench.plugIn('port', 'charger', 'UNIT0001');
  await studio.connect('sim:bms');
  await studio.connect(unit.port);
  await page.getByLabel('Dark theme').click();
  await expect(page.locator('html')).toHaveCSS('color-scheme', 'dark');
  await page.reload();
  await expect(page.locator('html')).toHaveCSS('color-scheme', 'dark');
  await expect(studio.header).toContainText('UNIT0001');
  await studio.press('Disconnect');
  await expect(studio.header).toContainText('Studio BMS 16S');
  await studio.press('Add device');
  await studio.press(/^MPPT-2430/, studio.section('Recent'));
  await expect(studio.header).toContainText('UNIT0001');
});

test('says so when its host has stopped', async ({ studio, host, page }) => {
  await studio.connect('sim:bms');
  await host.stop();
  await expect(page.getByText('ThingSet Studio has stopped')).toBeVisible();
});

test('tells how a job from before a reload has ended, and packs a support file', async ({
  studio,
  page,
}) => {
  await studio.connect('sim:bms');
  await page.routeWebSocket(/socket/, (socket) => {
    const host = socket.connectToServer();
    socket.onMessage((message) => {
      const { id, request } = JSON.parse(String(message));
      if (request.name !== 'listWork') return host.send(message);
      socket.send(JSON.stringify({ id, reply: { output: ['write'] } }));
    });
  });
  await page.reload();
  const notice = page.getByLabel('Work from before the reload');
  await page.setViewportSize({ width: 640, height: 360 });
  await expect(notice.getByText('Still at work')).toBeInViewport();
  await page.setViewportSize({ width: 1280, height: 720 });
  await studio.openGroup('Conf');
  await studio.write('Capacity', '300');
  await expect(notice).toContainText('It is done');

  await page.keyboard.press('Control+K');
  await studio.typeInPicker('support file');
  await page.getByRole('option', { name: 'Save a support file' }).click();
  const downloading = page.waitForEvent('download');
  await studio.press('Save', page.getByRole('dialog'));
  expect((await downloading).suggestedFilename()).toMatch(/^support_.*\.zip$/);
  await expect(page.getByRole('dialog')).toContainText('Saved as support_');
});
