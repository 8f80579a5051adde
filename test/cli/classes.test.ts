import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/bench';
import { cli } from '../support/processes';
import { secretive } from '../support/secretive';

/** Like an OwnTech converter, it has no item with the prefix of a setting but those for reports. */
const converter = (nodeId: string, mode: number) => ({
  dialect: 'v0.6',
  options: ['metadata'],
  objects: {
    pNodeID: { value: nodeId },
    Device: { children: { cType: { value: 'Twist' } } },
    Config: { children: { Mode: { type: 'u8', value: mode, write: 'user' } } },
    Pwm: {
      children: {
        wDuty: { type: 'f32', value: 0.1 },
        xApply: { value: false, type: 'bool', write: 'user' },
      },
    },
    _Reporting: { children: { mLive: { children: { sEnable: { value: false } } } } },
  },
});

async function bench(source: object, target: object) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'a.json'), JSON.stringify(source));
  writeFileSync(join(folder, 'b.json'), JSON.stringify(target));
  const run = (line: string) => cli(folder, line.split(' '));
  return { folder, run, saved: await run('backup sim:a.json -o saved.json') };
}

it('a restore that leaves all out fails, until the class is corrected for the product', async () => {
  const { run } = await bench(converter('A1', 2), converter('B2', 0));
  const restore = (more = '') => run(`restore sim:b.json saved.json --yes${more}`);
  const [refused, dry, diff] = await Promise.all([
    restore(),
    restore(' --dry-run'),
    run('diff saved.json sim:b.json'),
  ]);
  expect([refused.status, dry.status]).toEqual([1, 1]);
  expect(refused.out).toMatch(/Config\/Mode +runtime, as nothing tells what it is/);
  expect(refused.out + refused.err).toContain('as all is left out: Config/Mode.');
  expect(diff.out).toContain('Different, but not counted: Config/Mode.');
  expect(diff.out).not.toContain('not known to be the same');

  const once = await restore(' --class Config/Mode=setting');
  expect([once.status, (await restore()).status]).toEqual([0, 1]);
  expect(once.out).toMatch(/written +Config\/Mode/);
  await restore(' --dry-run --class /Config/Mode=setting --keep-classes');
  const [kept, listed, compared] = await Promise.all([
    restore(),
    run('classes sim:a.json'),
    run('diff saved.json sim:b.json'),
  ]);
  expect([kept.status, compared.status]).toEqual([0, 1]);
  expect(listed.out).toMatch(/Config\/Mode +setting +as you have set it/);
  await run('classes sim:a.json --forget Config/Mode');
  expect((await restore()).status).toBe(1);
}, 120_000);

it('a correction that is mistyped, or would do harm, is refused', async () => {
  const { run, folder } = await bench(converter('A1', 2), converter('B2', 0));
  const refusals = {
    'Config/Mod=setting': 'Did you mean Config/Mode?',
    'Config/Mode=config': 'Give PATH=CLASS',
    'pNodeID=setting': 'tells units apart',
    'Pwm/xApply=setting': 'is an action',
  };
  for (const [given, text] of Object.entries(refusals)) {
    const { status, err } = await run(`classes sim:b.json --set ${given}`);
    expect([status > 0, err]).toEqual([true, expect.stringContaining(text)]);
  }
  await run('classes sim:b.json --set Config/Mode=secret');
  const [name = ''] = readdirSync(join(folder, 'classes'));
  writeFileSync(join(folder, 'classes', name), '{');
  expect((await run('tree sim:b.json')).err).toContain('kept for this product are damaged');
}, 120_000);

it('secrets that a backup leaves out are named by it, by a restore and by a comparison', async () => {
  const { run, saved } = await bench(secretive(), secretive());
  const paths = 'Net/sAPPKEY, Net/sMQTTpassword, Net/sBroker';
  expect(saved.out).toContain(paths);
  const [restored, diff] = await Promise.all([
    run('restore sim:b.json saved.json --yes'),
    run('diff saved.json sim:b.json'),
  ]);
  expect(restored.status).toBe(0);
  expect(restored.out).toMatch(
    /Net\/sBroker +secret, as it holds a password +It is not in the backup/,
  );
  expect(diff.out).toContain(paths);

  await run('classes sim:a.json --set Net/sMagic=secret Net/sAPPKEY=setting');
  const again = await run('backup sim:a.json -o saved.json');
  expect(again.out).toContain('Net/sMQTTpassword, Net/sBroker, Net/sMagic');
}, 120_000);
