import { copyFile, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { start, until } from '../support/processes';
import { ROOT, node } from './support';

/** What must work in a project that has the package, however it got there. */
export function testInstalled(project: string): void {
  const installed = join(project, 'node_modules/thingset-studio');
  const program = async (): Promise<string> => {
    const { bin } = JSON.parse(await readFile(join(installed, 'package.json'), 'utf8'));
    return join(installed, bin['thingset-studio']);
  };

  test('runs the command line', async () => {
    const cli = await program();
    expect(await node([cli, 'get', 'sim:bms', 'Conf/sCellOvervoltage_V'], project)).toBe('3.65');
    expect(JSON.parse(await node([cli, 'ports', '--json'], project))).toBeTypeOf('object');
  });

  test('serves the studio and all that its page names', async () => {
    const ui = start(process.execPath, [await program(), 'ui', '--no-open']);
    await until(() => ui.output.includes('\n'));
    const url = ui.output.trim();
    const page = await (await fetch(url)).text();
    const assets = page.match(/assets\/[^"]+/g) ?? [];
    expect(assets.join()).toMatch(/\.js/);
    for (const asset of assets) expect((await fetch(new URL(asset, url))).status).toBe(200);
  });

  test('runs the example script, whose types check', async () => {
    await copyFile(join(installed, 'examples/script/try-setting.js'), join(project, 'example.mjs'));
    expect((await node(['example.mjs'], project)).split('\n')).toEqual([
      'BMS-16S-100 cuts off at 3.65 V',
      'written Conf/sCellOvervoltage_V: 3.65 -> 3.55',
      'written Conf/sCellOvervoltage_V: 3.55 -> 3.65',
    ]);
    // Checking all of Node's types would take ten times as long.
    const globals = 'declare const process: { argv: string[]; exitCode: number };';
    await writeFile(join(project, 'globals.d.ts'), globals);
    const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
    const flags = '--noEmit --strict --checkJs --module nodenext --skipDefaultLibCheck'.split(' ');
    const inputs = ['--lib', 'es2023,webworker', 'globals.d.ts', 'example.mjs'];
    expect(await node([tsc, ...flags, ...inputs], project)).toBe('');
  });
}
