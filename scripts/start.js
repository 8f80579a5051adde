// Opens the built studio in Electron, or in the browser where Electron cannot run.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const DOWNLOAD_LIMIT_MS = 120_000;
/** An exit this early means that no window opened, as for want of a library or a sandbox. */
const LAUNCH_MS = 5000;

const root = join(import.meta.dirname, '..');
const electronPackage = join(root, 'node_modules/electron');

/** Looks without importing `electron`, which would start a download with no limit. */
function installedBinary() {
  const pathFile = join(electronPackage, 'path.txt');
  const name = existsSync(pathFile) ? readFileSync(pathFile, 'utf8') : 'electron';
  const folder = process.env.ELECTRON_OVERRIDE_DIST_PATH || join(electronPackage, 'dist');
  return existsSync(join(folder, name)) ? join(folder, name) : undefined;
}

function downloadBinary() {
  const { CI, ELECTRON_SKIP_BINARY_DOWNLOAD, ELECTRON_OVERRIDE_DIST_PATH } = process.env;
  if (CI || ELECTRON_SKIP_BINARY_DOWNLOAD || ELECTRON_OVERRIDE_DIST_PATH) return undefined;
  const status = (text) => process.stderr.isTTY && process.stderr.write(`\r\x1b[K${text}`);
  status('Fetching Electron, once…');
  spawnSync(process.execPath, [join(electronPackage, 'install.js')], {
    stdio: 'ignore',
    timeout: DOWNLOAD_LIMIT_MS,
  });
  status('');
  return installedBinary();
}

/** Gives the reason if Electron cannot be used, and otherwise ends when it does. */
async function runElectron() {
  const { DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (process.platform === 'linux' && !DISPLAY && !WAYLAND_DISPLAY) {
    return 'Electron has no display to open a window on';
  }
  const binary = installedBinary() ?? downloadBinary();
  if (!binary) return "Electron's binary is not available";
  const startedAt = Date.now();
  // Editors built on Electron leave this set in their terminals, and it hides the window.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  const status = await new Promise((resolve) => {
    spawn(binary, [root], { stdio: 'inherit', env }).on('error', resolve).on('exit', resolve);
  });
  if (status !== 0 && Date.now() - startedAt < LAUNCH_MS) return 'Electron did not start';
  process.exitCode = status ?? 1;
  return undefined;
}

const obstacle = await runElectron();
if (obstacle) {
  console.error(`${obstacle}, so the studio is served to your browser at this address:`);
  const cli = join(root, 'out/cli/index.js');
  const options = [...(process.env.CI ? ['--no-open'] : []), ...process.argv.slice(2)];
  process.argv = [process.execPath, cli, 'ui', ...options];
  await import(pathToFileURL(cli).href);
}
