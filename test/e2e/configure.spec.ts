import type { Locator, Page } from '@playwright/test';
import { expect, needsChromium, test } from './support/fixtures';

needsChromium();

test('tells a dropped or adjusted write from a good one', async ({ studio, bench }) => {
  const model = await bench.variantOfBms((objects) => {
    objects.Conf!.rules!.push({ item: 'sCellCount', ignoresWrites: true });
    delete objects.Device!.children!.xStore;
  });
  await studio.connect(`sim:${model}`);
  await studio.openGroup('Conf');
  await studio.field('Discharge Limit').fill('200');
  await studio.field('Capacity').fill('300');
  await studio.write('Cell Count', '15', 'Refused');
  await expect(studio.row('Cell Count')).toContainText('answered with success, but kept its old');
  await expect(studio.editBar).toContainText('1 written, 1 adjusted, 1 refused');
  await expect(studio.field('Discharge Limit')).toHaveValue('150');
  await studio.press('Discard');
  await expect(studio.field('Cell Count')).toHaveValue('16');
  await expect(studio.editBar).toContainText('Not known to be stored: Discharge Limit, Capacity');
});

test('shows errors in place, and does not write while there is one', async ({ studio }) => {
  await studio.connect('sim:bms');
  await studio.openGroup('Conf');
  const write = studio.editBar.getByRole('button', { name: 'Write' });
  await studio.field('Cell Count').fill('300');
  await expect(studio.field('Cell Count')).toHaveAccessibleDescription(/range of 0 to 255/);
  await expect(write).toBeDisabled();
  await studio.field('Cell Count').press('Escape');
  await studio.field('Capacity').fill('1,234');
  await expect(studio.row('Capacity')).toContainText('could mean 1.234 or 1234');
  await studio.field('Capacity').fill('123');
  await expect(write).toBeEnabled();
});

test('refreshes values, but not the one being typed', async ({ studio }) => {
  await studio.connect('sim:bms');
  const clock = studio.field('Time');
  await clock.scrollIntoViewIfNeeded();
  await expect(clock).not.toHaveValue(await clock.inputValue());
  await clock.fill('12');
  const held = studio.row('Time').getByText(/^device has /);
  await expect(held).not.toHaveText(await held.innerText());
  await expect(clock).toHaveValue('12');
});

test('calls functions, and asks first where they replace settings', async ({ studio, page }) => {
  await studio.connect('sim:bms');
  await studio.openGroup('Device');
  await studio.press('Run Blink');
  await expect(studio.row('Blink')).toContainText('Duration: Enter a value.');
  await studio.row('Blink').getByRole('textbox').fill('2');
  await studio.press('Run Blink');
  await expect(studio.row('Blink Count').getByText('1', { exact: true })).toBeVisible();

  await studio.openGroup('Conf');
  await studio.row('Preset').getByLabel('Chemistry').fill('NMC');
  await studio.row('Preset').getByLabel('Capacity').fill('90');
  await studio.press('Run Preset');
  await studio.press('Run Preset', page.getByRole('alertdialog'));
  await expect(studio.row('Preset')).toContainText('It returned 0.');
  await expect(studio.field('Cell Overvoltage')).toHaveValue('4.2');
});

test('logs in, and keeps secrets hidden until asked', async ({ studio, page }) => {
  await studio.connect('sim:bms');
  await studio.openGroup('Cal');
  await studio.write('Current Offset', '5', 'Refused');
  await studio.logIn('guess');
  await expect(page.getByRole('alert')).toContainText('rejected the password');
  await studio.logIn('expert123');
  await expect(studio.header).toContainText('Logged in');
  await studio.press('Write');
  await expect(studio.row('Current Offset')).toContainText('Written');

  await expect(studio.row('Installer Pin')).toBeVisible();
  expect(await page.content()).not.toContain('4711');
  await studio.press('Reveal Installer Pin');
  await expect(studio.row('Installer Pin')).toContainText('4711');
  await studio.press('Log out');
  await expect(studio.header).toContainText('User');
  await expect(page.getByText('4711')).toBeHidden();
});

test('says when firmware cannot confirm a login, or has none', async ({ studio, page }) => {
  await studio.connect('sim:charger');
  await studio.logIn('guess');
  await expect(page.getByRole('dialog')).toContainText('cannot confirm the login');
  await studio.press('Continue');
  await expect(studio.header).toContainText('Login unconfirmed');
  await studio.connect('sim:gateway');
  await expect(studio.header).toContainText('No login');
});

test('shows markup from a device as text', async ({ studio, bench, page }) => {
  const markup = '<img src=x onerror=alert(1)>';
  const model = await bench.variantOfBms((objects) => {
    objects.pNodeName!.value = markup;
    objects.Device!.children!.cManufacturer!.value = '<b>Bold & Co</b>';
  });
  await studio.connect(`sim:${model}`);
  await studio.openGroup('Device');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(markup);
  await expect(studio.tree).toContainText(markup);
  await expect(studio.row('Manufacturer')).toContainText('<b>Bold & Co</b>');
});

async function tabTo(page: Page, target: Locator): Promise<void> {
  await target.waitFor();
  // A new screen takes the focus by itself, a frame after it is drawn.
  await expect(page.locator('body:focus-within')).toHaveCount(1);
  for (let presses = 0; presses < 30; presses++) {
    if (await target.evaluate((element) => element.matches(':focus-within'))) return;
    await page.keyboard.press('Tab');
  }
  throw new Error(`Tab does not reach ${target}.`);
}

test('changes a setting by keyboard alone', async ({ studio, page }) => {
  await expect(studio.field('Address')).toBeFocused();
  await page.keyboard.type('sim:bms\n');
  await studio.group('Conf').waitFor();
  await tabTo(page, studio.tree);
  for (const key of ['ArrowDown', 'ArrowDown', 'ArrowDown', 'Enter'])
    await page.keyboard.press(key);
  await tabTo(page, studio.field('Capacity'));
  await page.keyboard.type('310\n');
  await expect(page.getByRole('button', { name: 'Write 1 edit' })).toBeFocused();
  await page.keyboard.press('Enter');
  await expect(studio.row('Capacity')).toContainText('Written');
  await expect(studio.field('Capacity')).toBeFocused();
  await expect(studio.field('Capacity')).toHaveValue('310');
});
