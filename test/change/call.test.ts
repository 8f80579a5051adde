import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { readHistory, undoOf } from '../../main/backup/past-writes';
import { planRestore } from '../../main/backup/plan';
import { takeSnapshot } from '../../main/backup/snapshot';
import { applyChange } from '../../main/change/apply';
import { runCall } from '../../main/change/call';
import { planCall } from '../../main/change/plan-call';
import { setValues } from '../../main/change/set-values';
import { Connection } from '../../main/connection/connection';
import { useProfile } from '../../main/connection/use-profile';
import { loadBackup } from '../../main/files/backup-format/read-backup';
import { Metadata } from '../../main/metadata/metadata';
import { parseMetadata } from '../../main/metadata/metadata-file';
import { surveyUnit } from '../../main/provision/recipe/survey-unit';
import { warningBefore } from '../../shared/actions';
import { StudioError } from '../../shared/errors';
import { hasCallSucceeded, hasSucceeded } from '../../shared/outcome';
import { bool, string } from '../../shared/value';
import { connectAgain, held, makeNode, scratchFolder, wire, type Wiring } from '../support/bench';
import { useVirtualTime } from '../support/virtual-time';
import { explain, texts } from '../support/reasons';

let home: string;
beforeEach(() => {
  useVirtualTime();
  home = process.env.THINGSET_STUDIO_HOME = scratchFolder();
});

async function bench(model: string | object, wiring: Wiring & { stated?: object } = {}) {
  const node = await makeNode(model);
  node.start();
  const document = wiring.stated && parseMetadata(JSON.stringify(wiring.stated), 'meta.json');
  const metadata = new Metadata().use('file', document);
  const connection = await wire(node, { timeoutMs: 2000, ...wiring, metadata });
  const reconnect = async () => {
    const fresh = new Connection(await connectAgain(connection));
    await useProfile(fresh);
    return fresh;
  };
  return { node, connection, reconnect };
}

const unit = (objects: object) => ({
  dialect: 'v0.6',
  saves: 'on-call',
  objects: { pNodeID: { type: 'string', value: 'AAAA0001' }, ...objects },
});
const doing = (effect: object) => ({ type: 'function', does: [effect] });

describe('arguments', () => {
  it.each(['-5', '0', '1000', '2000 Ah'])('a preset for %s is not called', async (capacity) => {
    const { node, connection } = await bench('libresolar-bms');
    await expect(runCall(connection, 'Conf/xPresetNMC', [capacity])).rejects.toThrow(
      /fCapacity_Ah: .* (below the minimum|above the maximum).* Nothing was called/,
    );
    expect(node.calls).toEqual([]);
  });

  it('are held to the limits and the enum of their parameter, unless those are ignored', async () => {
    const children = { nMode: { type: 'u8' }, uName: { type: 'string' }, Level: { type: 'f32' } };
    const stated = {
      xRun: {
        nMode: { enum: { Eco: 1, Boost: 3 } },
        uName: { enum: ['A', 'B'] },
        Level: { max: 5, softMax: 4 },
      },
    };
    const { node, connection } = await bench(unit({ xRun: { type: 'function', children } }), {
      stated,
    });
    const run = (args: string[], ignoreLimits = false) =>
      runCall(connection, 'xRun', args, { ignoreLimits });
    await expect(run(['2', 'A', '1'])).rejects.toThrow('Expected one of 1 (Eco), 3 (Boost)');
    await expect(run(['1', 'C', '1'])).rejects.toThrow('Expected one of A, B');
    await expect(run(['1', 'A', '6'])).rejects.toThrow('above the maximum of 5');
    await expect(runCall(connection, 'xRun', ['1', 'A', string('6')])).rejects.toThrow(
      'Expected a number',
    );
    expect(node.calls).toEqual([]);
    expect(explain((await run(['boost', 'B', '4.5'])).cautions)).toContain('unusually high');
    expect(held(node, 'xRun/nMode')).toBe('3');
    expect(explain((await run(['1', 'A', '6'], true)).cautions)).toContain('Limits are ignored');
  });
});

describe.each(['line', 'shell'] as const)('a preset over %s', (framing) => {
  it('shows what it moved, switches too, and is taken back exactly', async () => {
    const { node, connection } = await bench('libresolar-bms', { framing });
    node.poke('Input/wChgEnable', bool(false));
    const paths = (await takeSnapshot(connection)).items.filter((it) => it.class !== 'read-only');
    const state = () => paths.map(({ path }) => held(node, path));
    const before = state();
    const report = await runCall(connection, 'Conf/xPresetNMC', ['50']);
    expect([hasCallSucceeded(report), report.storing.state]).toEqual([true, 'automatic']);
    expect(report.moved.map(({ path }) => path).toSorted()).toEqual(
      paths
        .filter((_, at) => state()[at] !== before[at])
        .map(({ path }) => path)
        .toSorted(),
    );
    expect(report.moved.map(({ path }) => path)).toContain('Input/wChgEnable');

    const { identity } = connection.device;
    const [write] = (await readHistory(identity)).writes;
    expect(write?.call).toBe('Conf/xPresetNMC');
    const { change } = await planRestore(connection, (await undoOf(write!, identity)).backup);
    expect(hasSucceeded(await applyChange(change))).toBe(true);
    expect(state()).toEqual(before);
  });
});

it('fails where what it moved breaks a limit, and keeps the way back', async () => {
  const stated = { 'Conf/sCellOvervoltage_V': { max: 3.9 } };
  const { connection } = await bench('libresolar-bms', { stated });
  const report = await runCall(connection, 'Conf/xPresetNMC', ['50']);
  expect([report.failed, hasCallSucceeded(report)]).toEqual([false, false]);
  expect(texts(report.problems)).toEqual([
    expect.stringMatching(/^Conf\/sCellOvervoltage_V: 4\.25.* maximum of 3\.9/),
  ]);
  expect((await loadBackup(report.undoFile!)).items).toHaveLength(report.moved.length);
});

it('records what a call did whose answer was lost', async () => {
  let losesNext = false;
  const { node, connection } = await bench('libresolar-bms', {
    tamper: (bytes, deliver) => (losesNext ? (losesNext = false) : deliver(bytes)),
  });
  const handle = node.handle.bind(node);
  node.handle = (request, reception) => {
    losesNext = String(request).startsWith('!Conf/xPreset');
    return handle(request, reception);
  };
  await expect(runCall(connection, 'Conf/xPresetNMC', ['50'])).rejects.toThrow(
    /may or may not have run.*Conf\/sCellOvervoltage_V.* changed\. To undo/,
  );
  expect(node.calls).toHaveLength(1);
  expect((await readHistory(connection.device.identity)).writes).toHaveLength(1);
});

it('leaves no undo file and no history after a call that moved nothing', async () => {
  const { connection } = await bench('bms');
  expect(await runCall(connection, 'Device/xBlink', ['1'])).toMatchObject({
    moved: [],
    undoFile: undefined,
  });
  expect(readdirSync(join(home, 'undo'))).toEqual([]);
  expect((await readHistory(connection.device.identity)).writes).toEqual([]);
});

it('asks with what the profile knows, and is not made once declined', async () => {
  const { node, connection } = await bench('libresolar-bms');
  const { target, effect } = await planCall(connection, 'Conf/xPresetLFP', ['100']);
  expect(warningBefore(target, effect)).toContain('switches charging and discharging on');
  const confirm = () => Promise.reject(new Error('No'));
  await expect(runCall(connection, 'Conf/xPresetLFP', ['100'], { confirm })).rejects.toThrow('No');
  expect(node.calls).toEqual([]);
});

it.each(['libresolar-bms', 'libresolar-cc', 'libresolar-cc-v21'])(
  'a restart of %s succeeds although it is never answered',
  async (model) => {
    const { node, connection, reconnect } = await bench(model);
    const path = connection.metadata.profile!.storing!.restart!;
    expect(await runCall(connection, path, [], { reconnect })).toMatchObject({
      failed: false,
      restarted: true,
    });
    expect(node.calls).toEqual([path]);
  },
);

it('does not blame the cable where a restart takes the port with it', async () => {
  const { connection, reconnect } = await bench('libresolar-bms');
  const { device } = connection;
  const states: unknown[] = [];
  device.on('state', (...state) => states.push(state));
  await runCall(connection, 'Device/xReset', [], {
    reconnect: () => {
      device.session.conversation.emit('close', new StudioError('link-lost', 'Check the cable.'));
      return reconnect();
    },
  });
  expect(states).toEqual([['lost', 'It was asked to restart.']]);
  expect(device.isRestarting).toBe(false);
});

it('lets xBoot and xWrite through only after xInit, whatever is ignored', async () => {
  const { node, connection } = await bench('bms');
  const call = (name: string, ...args: string[]) =>
    runCall(connection, `DFU/${name}`, args, { ignoreLimits: true });
  await expect(call('xBoot')).rejects.toThrow('unless xInit came before');
  await expect(call('xWrite', '0102')).rejects.toThrow('unless xInit came before');
  await call('xInit');
  await call('xWrite', '0102');
  await runCall(connection, 'Device/xReset', []);
  await expect(call('xBoot')).rejects.toThrow('unless xInit came before');
  expect(node.calls).toEqual(['DFU/xInit', 'DFU/xWrite', 'Device/xReset']);
});

describe('a function is called unasked only if it is the device’s own', () => {
  const objects = {
    Conf: { children: { sA: { type: 'u8', value: 1 } } },
    Calibration: { children: { xSave: doing({ action: 'store' }) } },
    Energy: { children: { xReset: doing({}) } },
  };
  const edits = [{ path: 'Conf/sA', text: '2' }];

  it('so not one of another group', async () => {
    const { node, connection, reconnect } = await bench(unit(objects));
    await expect(setValues(connection, edits, { restart: true, reconnect })).rejects.toThrow(
      'no function that restarts',
    );
    expect(await setValues(connection, edits)).toMatchObject({
      storing: { state: 'unknown' },
      cautions: [{ code: 'unknown-store-function', paths: ['Calibration/xSave'] }],
    });
    expect((await surveyUnit(connection)).paths.restart).toBeUndefined();
    expect(node.calls).toEqual([]);
  });

  it('as by the convention, with those of other groups beside it', async () => {
    const Device = {
      children: { xStore: doing({ action: 'store' }), xReset: doing({ action: 'reboot' }) },
    };
    const { node, connection, reconnect } = await bench(unit({ ...objects, Device }));
    await setValues(connection, edits, { restart: true, reconnect });
    expect(node.calls).toEqual(['Device/xStore', 'Device/xReset']);
  });

  it('or by its metadata, which also overrules the convention', async () => {
    const stated = { 'Calibration/xSave': { effect: 'stores' }, xReset: { effect: 'changes' } };
    const { node, connection, reconnect } = await bench(unit({ ...objects, xReset: doing({}) }), {
      stated,
    });
    await expect(setValues(connection, edits, { restart: true, reconnect })).rejects.toThrow(
      'no function that restarts',
    );
    await setValues(connection, edits);
    expect(node.calls).toEqual(['Calibration/xSave']);
  });
});

it('changes no limit of a board whose firmware garbles them', async () => {
  const objects = { Device: { children: { cDeviceType: { value: 'BMS 5S50 SC', size: 16 } } } };
  const { node, connection } = await bench({ extends: 'libresolar-bms', objects });
  const { outcomes } = await setValues(connection, [{ path: 'Conf/sChgMaxTemp_degC', text: '40' }]);
  expect(explain(outcomes[0]?.reasons)).toContain('arbitrary overvoltage limit');
  await expect(runCall(connection, 'Conf/xPresetLTO', ['20'])).rejects.toThrow(
    'arbitrary overvoltage limit',
  );
  expect([node.writes, node.calls]).toEqual([[], []]);
});
