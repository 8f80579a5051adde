// npm runs this on every install in the checkout too, but only a package needs the build.
import { spawnSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { join, sep } from 'node:path';

const root = realpathSync(join(import.meta.dirname, '..'));
const { INIT_CWD = root, npm_command: command, npm_execpath: npm } = process.env;

// For an install from git, npm is started in the user's project and runs this in a clone.
const startedHere = `${realpathSync(INIT_CWD)}${sep}`.startsWith(`${root}${sep}`);

if (!startedHere || command === 'pack' || command === 'publish') {
  // Standard output is left to npm, which prints the tarball's name there.
  const { status } = spawnSync(process.execPath, [npm, 'run', 'build'], {
    cwd: root,
    stdio: ['ignore', 2, 2],
  });
  process.exitCode = status ?? 1;
}
