import { mkdir, readdir, symlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { dependencies } from '../../package.json';
import { testInstalled } from './installed';
import { ROOT, TEST_FILE, scratchFolder, shell } from './support';

const project = await scratchFolder();
const installed = join(project, 'node_modules/thingset-studio');

// Unpacks the build beside only the declared dependencies. install.slow.ts lets npm do it.
beforeAll(async () => {
  const tarball = await shell(`npm pack --ignore-scripts --pack-destination "${project}"`, ROOT);
  await mkdir(installed, { recursive: true });
  await shell(`tar -xzf ${tarball} --strip-components 1 -C node_modules/thingset-studio`, project);
  for (const name of Object.keys(dependencies)) {
    const link = join(project, 'node_modules', name);
    await mkdir(dirname(link), { recursive: true });
    await symlink(join(ROOT, 'node_modules', name), link, 'junction');
  }
});

test('holds no tests or sources', async () => {
  const files = await readdir(installed, { recursive: true });
  expect(files.filter((file) => TEST_FILE.test(file) || /(?<!\.d)\.tsx?$/.test(file))).toEqual([]);
});

testInstalled(project);
