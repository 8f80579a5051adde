import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const succeeds = (command) => spawnSync(command, { shell: true, stdio: 'ignore' }).status === 0;
const onPath = (program) =>
  succeeds(`${process.platform === 'win32' ? 'where' : 'command -v'} ${program}`);

/** What some tests need, and skip without. */
const SYSTEM_PACKAGES = [
  { name: 'socat', isThere: () => onPath('socat') },
  { name: 'chromium', isThere: () => Boolean(process.env.CHROMIUM) || onPath('chromium') },
];

/** As root on Debian, installs what is missing. Returns advice on what still is. */
export function installPrerequisites() {
  const missing = () => SYSTEM_PACKAGES.filter(({ isThere }) => !isThere()).map(({ name }) => name);
  const wanted = missing();
  if (wanted.length > 0 && process.getuid?.() === 0 && existsSync('/etc/debian_version')) {
    console.log(`Installing ${wanted.join(', ')}`);
    const options = {
      stdio: ['ignore', 'ignore', 'inherit'],
      env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
    };
    spawnSync('apt-get', ['update'], options);
    spawnSync('apt-get', ['install', '-y', '--no-install-recommends', ...wanted], options);
  }
  return missing().map((name) => `${name} is missing. On Debian: sudo apt-get install ${name}`);
}
