import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { takeSnapshot } from '../../main/backup/snapshot';
import { formatBackup } from '../../main/files/backup-format/write-backup';
import { f32, int, string } from '../../shared/value';
import { held, scratchFolder, wire } from '../support/bench';
import {
  COUNTER,
  LOGIN,
  Socket,
  TOKEN,
  WRITE_SERIAL,
  afterRequest,
  bmsWith,
  example,
  fixture,
  newUnit,
  recipeFile,
  station,
  textBelow,
  type Files,
} from './support/line';

const REBOOT = '- reboot: { path: Device/xReset, timeout: 0.3 }';

async function runOnce(
  steps: string[],
  { model = 'bms' as string | object, shell = false, files = {} as Files } = {},
) {
  const line = await station(recipeFile(steps, COUNTER, files));
  const unit = await newUnit('UNIT1', model);
  const record = await line.run(
    new Socket(unit, line.recipe, shell ? 'shell' : 'line', shell ? 'text' : undefined),
  );
  return { ...line, unit, record, verdict: `${record.outcome} ${record.reason ?? ''}`.trim() };
}

const lastLogin = (unit: { requests: Buffer[] }) =>
  unit.requests.map(String).findLast((text) => text.includes('xAuth ['));

it('runs every kind of step, and leaves the record of version 1', async () => {
  const { run, home } = await station(fixture('recipe-v1.yaml'));
  const unit = await newUnit();
  const answers = ['', '12345', 'secret customer'];
  const record = await run(unit, { scan: 'PCB-7', ask: async () => answers.shift() });
  const paths = ['Device/sLabel', 'Device/pSerialNumber', 'pNodeName', 'Conf/sSensorCells'];
  expect(
    [...paths, 'Conf/sMaxTemp_degC', 'Control/sRelayMode'].map((path) => held(unit, path)),
  ).toEqual(['BMS-000041 PCB-7', '41', 'secret customer', '[1, 2, 0, 16]', '50', '1']);
  const timeless = (json: string) =>
    JSON.parse(json, (key, value) =>
      /^(id|started|finished|durationMs|software|backupSha256)$/.test(key) ? typeof value : value,
    );
  const released = timeless(readFileSync(fixture('unit-record-v1.json'), 'utf8'));
  for (const step of released.steps)
    if (step.writes?.length) step.notes.push('Storing: requested. Device/xStore was called.');
  released.steps
    .find(({ title }: { title: string }) => title === 'Call Conf/xPreset')
    .notes.push('It changed Conf/sCapacity_Ah from 280 to 100.');
  released.steps
    .find(({ title }: { title: string }) => title === 'Restore settings.csv')
    .notes.unshift('From the column "value" (B).');
  expect(timeless(JSON.stringify(record))).toEqual(released);
  expect(textBelow(home)).toContain('BMS-000041');
  expect(textBelow(home)).not.toMatch(/maker456|secret customer|at-UNIT1|correct-horse/);
  expect(lastLogin(unit)).toBe('!xAuth [""]');
});

it.each([
  ['- expect: { Device/cType: BMS-8S }', /cType is "BMS-16S-100", and should be "BMS-8S"/],
  ['- compute: { expression: 200 / 3, unit: A, max: 60 }', /is 66.7 A, and should be at most 60 A/],
  ['- measure: { path: Conf/sCellCount, max: 15 }', /is 16, and should be at most 15/],
  [
    '- measure: { path: Conf/sSensorCells, min: 2, max: 16 }',
    /Value 1 of Conf\/sSensorCells is 1, and/,
  ],
  ['- measure: { path: Device/cType, min: 0 }', /should be at least 0/],
  ['- measure: { path: Device/pSerialNumber, max: 9007199254740992 }', /should be at most/],
  ['- wait: { path: Meas/rState, equals: 1, timeout: 0.1 }', /After 0.1 s, Meas\/rState is 3/],
  ['- set: { Conf/sDisLimit_A: 200 }', /was adjusted. The device holds 150/],
  ['- set: { Conf/sCellUndervoltage_V: 4 }', /was refused/],
  ['- set: { Conf/sCellCount: 300 }', /outside the range/],
  ['- set: { Networking/sCloudToken: x }', /accept: \[write-only\]/],
  ['- exec: { path: Conf/xPreset, args: [lead, 1] }', /returned -22\./],
  ['- exec: { path: Cal/xZeroCurrent, returns: 1 }', /returned 0, not 1/],
])('fails at %s, stops there and logs out', async (step, reason) => {
  const { verdict, record, unit } = await runOnce([LOGIN, step, WRITE_SERIAL]);
  expect(verdict).toMatch(/^FAIL/);
  expect(verdict).toMatch(reason);
  expect(record.steps.map(({ status }) => status)).toEqual(['passed', 'failed', 'not-run']);
  expect([held(unit, 'Device/sLabel'), lastLogin(unit)]).toEqual(['Garage rack 1', '!xAuth [""]']);
});

it.each(['- measure: { path: Meas/rTypo }', '- exec: { path: Device/xBlink }'])(
  'finds %s before it writes or takes a number',
  async (step) => {
    const { record, unit, store } = await runOnce([WRITE_SERIAL, step]);
    expect(record.reason).toMatch(/no Meas\/rTypo|takes 1 argument/);
    expect([unit.writes, await store.claimOf('units', 'UNIT1')]).toEqual([[], undefined]);
  },
);

it('passes at the limits, and waits until a value is in range', async () => {
  const { run } = await station(
    recipeFile([
      '- measure: { path: Conf/sCellOvervoltage_V, min: 3.65, max: 3.65 V }',
      '- wait: { path: Meas/rState, min: 5, timeout: 50 }',
    ]),
  );
  const unit = await newUnit();
  const onChange = ({ steps }: { steps: { status: string }[] }) => {
    if (steps[1]?.status === 'started') setTimeout(() => unit.poke('Meas/rState', int(5)), 300);
  };
  expect((await run(unit, { onChange })).steps[1]).toMatchObject({
    status: 'passed',
    measurements: [{ value: '5' }],
  });
});

it('takes a placeholder as a value, whatever it holds', async () => {
  const { run } = await station(
    recipeFile([
      '- set: { Device/sLabel: "{{{scan}}}" }',
      '- set: { Conf/sSensorCells: [1, 2, "{scan}"] }',
    ]),
  );
  const unit = await newUnit();
  expect((await run(unit, { scan: '{date}$&' })).steps[0]?.status).toBe('passed');
  expect(held(unit, 'Device/sLabel')).toBe('{{date}$&}');
  expect((await run(unit, { scan: '3, 4' })).outcome).toBe('FAIL');
  expect(held(unit, 'Conf/sSensorCells')).toBe('[1, 6, 11, 16]');
});

describe('rounded values need consent', () => {
  const copy = '- measure: { path: Conf/sDisLimit_A, as: v }\n- set: { Conf/sCapacity_Ah: "{v}" }';
  it.each([
    '- expect: { Conf/sCellOvervoltage_V: 3.66 }',
    '- measure: { path: Conf/sCellOvervoltage_V, max: 3.7 }',
    '- set: { Conf/sCellOvervoltage_V: 3.66 }',
    copy,
  ])('in %s', async (step) => {
    expect((await runOnce([step], { shell: true })).verdict).toMatch(/^FAIL.*accept: \[rounded\]/);
    expect((await runOnce([`${step}\n  accept: [rounded]`], { shell: true })).verdict).toBe('PASS');
  });

  it('in a backup, of which nothing is written without it', async () => {
    const golden = await newUnit('GOLDEN');
    golden.poke('Conf/sCapacity_Ah', f32(99.5));
    golden.poke('Conf/sCellCount', int(15));
    const files = {
      'g.json': formatBackup(
        await takeSnapshot(await wire(golden, { framing: 'shell', mode: 'text' })),
      ),
    };
    const step = '- restore: { file: g.json, only: [Conf, pNodeID], include: [per-unit] }';
    const refused = await runOnce([LOGIN, step], { files });
    expect(refused.verdict).toMatch(/^FAIL.*accept: \[rounded\]/);
    expect(refused.unit.writes).toEqual([]);
    const { unit, verdict } = await runOnce([LOGIN, `${step}\n  accept: [rounded]`], { files });
    expect([verdict, held(unit, 'Conf/sCapacity_Ah'), unit.nodeId]).toEqual([
      'PASS',
      '99.5',
      'UNIT1',
    ]);
  });
});

describe('a restart', () => {
  const resets = (unit: { calls: string[] }) =>
    unit.calls.filter((path) => path.endsWith('xReset')).length;

  it('shows settings that were not stored, and the unit keeps its number', async () => {
    // Nothing shows that this function stores.
    const model = bmsWith((it) => {
      it.saves = 'on-call';
      it.objects.Device.children.xCommit = it.objects.Device.children.xStore;
      delete it.objects.Device.children.xStore;
    });
    const { verdict, run, unit } = await runOnce([WRITE_SERIAL, REBOOT, '- verify: all'], {
      model,
    });
    expect(verdict).toBe('FAIL Device/sLabel is "Garage rack 1", and should be "BMS-000001".');
    unit.advance(40_000);
    expect(await run(unit)).toMatchObject({
      serial: 'BMS-000001',
      reason: expect.stringContaining('Garage'),
    });
    expect(
      (await runOnce([WRITE_SERIAL, '- exec: Device/xCommit', REBOOT, '- verify: all'], { model }))
        .verdict,
    ).toBe('PASS');
  });

  it('fails if the uptime runs on, and is not asked for twice', async () => {
    const model = bmsWith((it) => (it.objects.Device.children.xReset.does = []));
    const { verdict, unit } = await runOnce([REBOOT], { model });
    expect([verdict, resets(unit)]).toEqual([expect.stringMatching(/^FAIL.*did not restart/), 1]);
  });

  it('is marked as not proven where nothing can show it', async () => {
    const model = bmsWith((it) => delete it.objects.Device.children.rUptime_ms);
    expect((await runOnce([REBOOT], { model })).record).toMatchObject({
      outcome: 'PASS',
      warnings: [expect.stringMatching(/not proven/)],
    });
  });

  it.each([
    ['the same unit', 'PASS', undefined],
    ['another unit', 'ERROR', 'After the restart, node OTHER answers in place of UNIT1.'],
    ['no unit', 'FAIL', 'The unit has not come back 0.3 s after the restart.'],
  ])('that drops the link, and brings back %s', async (back, outcome, reason) => {
    const reboot = back === 'no unit' ? REBOOT : '- reboot: Device/xReset';
    const { run, recipe } = await station(recipeFile([LOGIN, reboot, '- set: { pNodeName: x }']));
    const [unit, other] = [await newUnit(), await newUnit('OTHER')];
    const socket = new Socket(unit, recipe);
    unit.once('boot', () => {
      socket.plug(undefined);
      if (back !== 'no unit')
        setTimeout(() => socket.plug(back === 'another unit' ? other : unit), 200);
    });
    const record = await run(socket);
    expect([record.outcome, record.reason, resets(unit), other.calls]).toEqual([
      outcome,
      reason,
      1,
      [],
    ]);
  });
});

it('flashes, and logs in to the new firmware', async () => {
  const files = {
    'a.bin': readFileSync(new URL('../fixtures/mcuboot-image.bin', import.meta.url)),
  };
  const { run } = await station(
    recipeFile([LOGIN, '- flash: a.bin', '- set: { pNodeName: x }'], '', files),
  );
  const unit = await newUnit();
  unit.start();
  onTestFinished(() => unit.stop());
  expect(await run(unit)).toMatchObject({
    outcome: 'PASS',
    firmware: expect.stringContaining('2.5.0'),
  });
});

it('fails a unit that is faulty after its update, and keeps none of its secrets', async () => {
  const files = {
    'a.bin': readFileSync(new URL('../fixtures/mcuboot-image.bin', import.meta.url)),
  };
  const { run, home } = await station(recipeFile(['- flash: a.bin'], '', files));
  const unit = await newUnit('UNIT1', {
    extends: 'bms',
    update: { set: { 'Meas/rErrorFlags': 32 } },
  });
  unit.start();
  onTestFinished(() => unit.stop());
  const record = await run(unit);
  expect([record.outcome, JSON.stringify(record)]).toEqual([
    'FAIL',
    expect.stringContaining('new fault'),
  ]);
  expect(textBelow(home)).toContain('sWiFiSSID');
  expect(textBelow(home)).not.toContain('correct-horse');
});

it('logs out over a new link if the old one broke, and ends as ERROR', async () => {
  const { run, recipe } = await station(recipeFile([LOGIN, '- set: { Device/sLabel: x }']));
  const unit = await newUnit();
  const socket = new Socket(unit, recipe);
  afterRequest(unit, () => void (unit.writes.splice(0).length > 0 && socket.plug(unit)));
  expect(await run(socket)).toMatchObject({ outcome: 'ERROR', errorCode: 'link-lost' });
  expect(lastLogin(unit)).toBe('!xAuth [""]');
});

it('lets the operator fail a unit or stop the run', async () => {
  const { run } = await station(
    recipeFile([LOGIN, '- prompt: Is the LED green?', '- set: { pNodeName: x }']),
  );
  const [unit, stop] = [await newUnit(), new AbortController()];
  expect(await run(unit, { ask: async () => undefined })).toMatchObject({
    outcome: 'FAIL',
    reason: expect.stringContaining('LED green'),
  });
  const stopped = await run(unit, { signal: stop.signal, ask: async () => void stop.abort() });
  expect([stopped.outcome, unit.writes, lastLogin(unit)]).toEqual(['ABORTED', [], '!xAuth [""]']);
});

it.each([
  ['- set: { Cal/sInstallerPin: "{code}" }', 'ERROR'],
  ['- set: { Conf/sSensorCells: ["{key}"] }', 'ERROR'],
  ['- set: { Device/sLabel: "{key}" }\n- expect: { Device/sLabel: other }', 'FAIL'],
  ['- exec: { path: Device/xBlink, args: ["{key}"] }', 'FAIL'],
  ['- prompt: "Write {key} on the lid."', 'PASS'],
  ['- set: { Networking/sWiFiPassword: "{code}" }\n- verify: all', 'PASS'],
  ['- exec: { path: Conf/xPreset, args: ["{key}", 1], returns: -22 }', 'PASS'],
])('keeps a secret out of all files and messages in %s', async (step, outcome) => {
  const files = { 'u.csv': 'serial,key,code\nA1,qz,qz' };
  const { run, home } = await station(recipeFile([LOGIN, step], 'units: u.csv', files));
  const seen: object[] = [];
  expect((await run(await newUnit(), { onChange: (it) => seen.push(it) })).outcome).toBe(outcome);
  expect(JSON.stringify(seen) + textBelow(home)).not.toContain('qz');
});

it('hides a password that the device repeats', async () => {
  const { run, home } = await station(recipeFile([LOGIN, '- expect: { Device/sLabel: x }']));
  const unit = await newUnit();
  unit.poke('Device/sLabel', string(`got ${TOKEN}`));
  expect((await run(unit)).reason).toContain('got <hidden>');
  expect(textBelow(home)).not.toContain(TOKEN);
});

it('only reads in a dry run, which still finds a bad value', async () => {
  const place = join(scratchFolder(), 'store');
  const unit = await newUnit();
  const dry = async (file: string) =>
    (await station(file, place, { dryRun: true, tokens: {} })).run(unit);
  expect(await dry(example('recipe.yaml'))).toMatchObject({
    outcome: 'PASS',
    dryRun: true,
    serial: 'BMS-000001',
  });
  expect((await dry(recipeFile([LOGIN, '- set: { Conf/sCellCount: 300 }']))).outcome).toBe('FAIL');
  expect([unit.writes, unit.calls, existsSync(place)]).toEqual([[], [], false]);
});
