// Installs the last commit as users do. It needs the registry and minutes: npm run test:install
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { version } from '../../package.json';
import { testInstalled } from './installed';
import { ROOT, scratchFolder, shell } from './support';

// Any download of Electron would come here.
const downloads: unknown[] = [];
const mirror = createServer((request, response) => {
  downloads.push(request.url);
  response.writeHead(404).end();
}).listen(0, '127.0.0.1');
await once(mirror, 'listening');
afterAll(() => void mirror.close());

const env = {
  ...process.env,
  // Vitest sets it to "test", which would give a development build.
  NODE_ENV: undefined,
  ELECTRON_MIRROR: `http://127.0.0.1:${(mirror.address() as AddressInfo).port}/`,
};

async function packFreshClone(project: string): Promise<string> {
  const clone = join(project, 'clone');
  await shell(`git clone "${ROOT}" clone`, project);
  await shell('npm ci', clone, env);
  expect(existsSync(join(clone, 'out')), 'npm ci must not build').toBe(false);
  return join(clone, await shell('npm pack --silent', clone, env));
}

describe.each([
  ['npm pack', packFreshClone],
  ['a git URL', async () => `git+${pathToFileURL(ROOT)}`],
])('installed from %s', async (_name, sourceFor) => {
  const project = await scratchFolder();
  beforeAll(async () => {
    await writeFile(join(project, 'package.json'), '{}');
    await shell(`npm install "${await sourceFor(project)}"`, project, env);
  });

  test('is on the path, and leaves Electron alone', async () => {
    expect(await shell('npm exec --no -- thingset-studio --version', project)).toBe(version);
    expect(existsSync(join(project, 'node_modules/electron'))).toBe(false);
    expect(downloads).toEqual([]);
  });

  testInstalled(project);
});
