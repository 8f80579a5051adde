import type { Locator } from '@playwright/test';
import { expect, needsChromium, test } from './support/fixtures';
import { StudioPage } from './support/studio-page';

needsChromium();

test('a double click on any Write writes once, and stores', async ({ studio, page }) => {
  const twice = (name: string) =>
    page.getByRole('button', { name, exact: true }).dblclick({ delay: 60 });
  await studio.connect('sim:bms');
  const file = await studio.saveBackup();
  await studio.openGroup('Conf');
  await studio.field('Capacity').fill('300');
  await twice('Write');
  await expect(studio.editBar).toContainText(/1 written.*[Ss]tore/);
  await studio.field('Capacity').fill('310');
  await studio.press('Review');
  await twice('Write 1 edit');
  await expect(studio.editBar).toContainText(/1 written.*[Ss]tore/);
  await studio.chooseBackup(file);
  await twice('Write 1 item');
  await expect(page.getByText('Restored and verified')).toBeVisible();
  await expect(page.getByText('Not stored')).toBeHidden();

  await studio.openGroup('Conf');
  await studio.press('History');
  await expect(page.getByRole('dialog').getByRole('button', { name: 'Undo…' })).toHaveCount(3);
});

test('what is under the pointer stays there while notices come and go', async ({
  studio,
  bench,
  page,
}) => {
  const staysPut = async (control: Locator, during: () => Promise<unknown>) => {
    await control.hover();
    const { y = 0 } = (await control.boundingBox()) ?? {};
    await during();
    await expect.poll(async () => (await control.boundingBox())?.y).toBeCloseTo(y, -0.5);
  };
  const unit = await bench.plugIn('port', 'bms', 'AAAA000000000001');
  await studio.connect(unit.port);
  await expect(page.locator('.row').first()).toContainText('Capacity');

  await studio.press('Log in');
  await staysPut(page.getByRole('dialog').getByRole('button', { name: 'Log in' }), async () => {
    await studio.logIn('guess');
    await page.getByRole('alert').waitFor();
  });
  await studio.escapeDialog();

  await studio.openGroup('Conf');
  const [above, below] = [studio.field('Cell Count'), studio.field('Cell Undervoltage')];
  await staysPut(below, async () => {
    await above.fill('300');
    await expect(above).toHaveAccessibleDescription(/range/);
  });
  await studio.press('Discard');
  await above.fill('300');
  await staysPut(below, async () => {
    await above.fill('15');
    await expect(above).not.toHaveAccessibleDescription(/range/);
  });

  // In so low a window, the notices are above the page.
  await page.setViewportSize({ width: 640, height: 360 });
  await staysPut(above, async () => {
    await unit.unplug();
    await page.getByText('The connection is lost').waitFor();
  });
});

test('a plan that was left open takes back nothing that changed meanwhile', async ({
  studio,
  bench,
  page,
  context,
}) => {
  await studio.connect('sim:bms');
  const file = await studio.saveBackup();
  await studio.openGroup('Conf');
  await studio.write('Capacity', '300');
  await studio.chooseBackup(file);
  await expect(studio.restoreBar).toContainText('1 to write');

  const elsewhere = new StudioPage(await context.newPage(), bench.folder);
  await elsewhere.page.goto(page.url());
  await elsewhere.openGroup('Conf');
  await elsewhere.write('Cell Overvoltage', '3.6');
  await page.bringToFront();
  await studio.press('Write 1 item');
  await expect(page.getByRole('main')).toContainText(/changed.*plan|plan.*changed/i);
  await studio.openGroup('Conf');
  await expect(studio.field('Cell Overvoltage')).toHaveValue('3.6');
  await expect(studio.field('Capacity')).toHaveValue('300');
});

test('a write to a rack that is stopped says of each node how it stands', async ({
  studio,
  page,
}) => {
  test.slow();
  await studio.tryToConnect('sim:rack?nodes=8');
  const dialog = page.getByRole('dialog');
  await studio.selectRack(8);
  await studio.planCapacity('300');
  await studio.press('Write to 8 nodes');
  await dialog.getByRole('progressbar').first().waitFor();
  await studio.press('Stop');
  await expect(dialog.getByRole('alert')).toContainText(/Done on \d of 8 nodes/, {
    timeout: 60_000,
  });
  await expect(dialog.getByText(/^(Written|Stopped|Not started)$/)).toHaveCount(8);
  await expect(dialog).not.toContainText(/not stored/i);
});
