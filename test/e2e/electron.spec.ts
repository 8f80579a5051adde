import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { _electron } from '@playwright/test';
import { expect, test } from './support/fixtures';
import { ROOT } from './support/programs';
import { StudioPage } from './support/studio-page';

// Importing `electron`, as Playwright does unless given the path, would start its download.
const pathFile = join(ROOT, 'node_modules/electron/path.txt');
const binary = existsSync(pathFile) && join(pathFile, '../dist', readFileSync(pathFile, 'utf8'));
const hasDisplay = process.platform !== 'linux' || process.env.DISPLAY;

test('launches in Electron', async ({ bench }) => {
  if (!process.env.REQUIRE_ELECTRON) {
    test.skip(!binary || !existsSync(binary), 'Needs Electron\'s binary: "npx install-electron".');
    test.skip(!hasDisplay, 'Needs a display: run it under xvfb-run.');
  }
  const app = await _electron.launch({
    executablePath: String(binary),
    args: [ROOT],
    env: { ...process.env, THINGSET_STUDIO_HOME: bench.folder },
  });
  try {
    const studio = new StudioPage(await app.firstWindow(), bench.folder);
    expect(await studio.page.evaluate('typeof require + typeof process')).toBe(
      'undefinedundefined',
    );
    // Only serialport's native module, loaded in Electron, can find a port missing.
    await studio.tryToConnect(process.platform === 'win32' ? 'COM250' : '/dev/thingset-absent');
    await expect(studio.page.getByText('There is no serial port')).toBeVisible();
    await studio.connect('sim:bms');
    await studio.openGroup('Conf');
    await studio.write('Capacity', '300');
  } finally {
    await app.close();
  }
});
