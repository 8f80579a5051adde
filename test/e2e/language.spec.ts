import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Locator } from '@playwright/test';
import { inPseudoLanguage } from '../../shared/language/pseudo';
import { expect, needsChromium, test } from './support/fixtures';
import { findEnglish, findLayoutFaults } from './support/inspect';

needsChromium();

test.describe('on a German system', () => {
  test.use({ locale: 'de-DE' });

  test('speaks German until another language is chosen, and loses no edit to that', async ({
    studio,
    page,
  }) => {
    const choose = async (label: string, language: string, submit: string) => {
      await studio.press(label);
      await page.getByRole('dialog').getByRole('combobox').selectOption(language);
      await studio.press(submit);
    };
    await expect(page.locator('html')).toHaveAttribute('lang', 'de');
    await studio.field('Adresse').fill('sim:libresolar-bms');
    await studio.press('Verbinden');
    await expect(page.getByRole('main')).toContainText(/\d,\d+\sV/);
    await expect(page.getByRole('main')).not.toContainText(/\d\.\d+\sV/);

    await studio.openView('Einstellen');
    await studio.openGroup('Conf');
    await studio.field('Überspannungsgrenze der Zellen').fill('3,6');
    await studio.press('Sprache');
    await expect(page.getByRole('dialog')).toContainText('verwerfen Sie zuerst');
    await expect(page.getByRole('button', { name: 'Verwenden' })).toBeDisabled();
    await studio.escapeDialog();
    await studio.press('Verwerfen');

    await choose('Sprache', 'English', 'Verwenden');
    await expect(page.locator('html')).toHaveAttribute('lang', 'en');
    await studio.openView('Overview');
    await expect(page.getByRole('main')).toContainText(/\d\.\d+\sV/);
    await choose('Language', 'That of the system', 'Use it');
    await expect(page.getByRole('tab', { name: 'Übersicht' })).toBeVisible();
  });
});

test('ends a stored language of titles, also if the same language is chosen', async ({
  studio,
  bench,
  page,
}) => {
  const file = join(bench.folder, 'home/preferences.json');
  await mkdir(join(bench.folder, 'home'), { recursive: true });
  await writeFile(file, '{"language": "fr"}');
  await page.reload();
  await studio.press('Language');
  await studio.press('Use it');
  await expect.poll(() => readFile(file, 'utf8')).not.toContain('"fr"');
});

test('in the pseudo-language no text is left out or cut off, also when zoomed', async ({
  studio,
  bench,
  page,
}) => {
  test.slow();
  const say = (english: string) => inPseudoLanguage(english).join('');
  const press = (english: string) => studio.press(say(english));
  const part = (english: string) => studio.section(say(english));
  const check = async (view: string, sign: Locator) => {
    await sign.first().waitFor();
    expect.soft(await findEnglish(page), view).toEqual([]);
    expect.soft(await findLayoutFaults(page), view).toEqual([]);
  };
  const checkDialog = async (english: string) => {
    await press(english);
    await check(english, page.getByRole('dialog'));
    await studio.escapeDialog();
  };
  const connect = async (address: string) => {
    await studio.field(say('Address')).fill(address);
    await press('Connect');
  };
  await mkdir(join(bench.folder, 'home'), { recursive: true });
  await writeFile(join(bench.folder, 'home/preferences.json'), '{"studioLanguage": "pseudo"}');
  await page.reload();

  await connect('nonsense:address');
  await check('start', page.getByRole('alert'));
  await connect('sim:libresolar-bms');
  await check('overview', part('Last backup'));
  await studio.openView(say('Backups'));
  const backup = await studio.download(say('Save backup'));
  await check('backups', part('In the library'));

  await studio.openView(say('Configure'));
  await studio.openGroup('Conf');
  await studio.field(say('Cell overvoltage limit')).fill('9');
  await studio.field(say('Battery capacity')).fill('120');
  await check('form', part('Edits'));
  await studio.field(say('Cell overvoltage limit')).press('Escape');
  await press('Write');
  await check('written', page.getByText(say('Written'), { exact: true }));
  await checkDialog('History');
  await studio.openView(say('Backups'));
  await studio.choose(say('Choose a backup…'), backup);
  await check('plan', part('To write'));

  await studio.openView(say('Monitor'));
  await press('Watch the live values');
  await check('monitor', page.locator('canvas'));
  await studio.openView(say('Console'));
  await check('console', page.getByRole('combobox', { name: say('Request') }));
  await press('Library');
  await check('library', page.getByRole('grid'));
  for (const screen of ['Standards', 'Compare', 'Profiles']) {
    await studio.press(say(screen), page.getByRole('navigation'));
    await check(screen, page.getByRole('heading', { name: say(screen), level: 1 }));
  }

  await press('Add device');
  await connect('sim:rack?nodes=2');
  await expect(
    part('Nodes').locator('tbody').getByRole('checkbox', { disabled: false }),
  ).toHaveCount(2);
  await page.getByLabel(say('Select all nodes')).check();
  await check('rack', part('Selected nodes'));

  await press('Provision');
  await press('Try it with simulated units');
  await expect(part('Today')).toContainText('75.0');
  await check('station', page.getByText('FAIL'));
});
