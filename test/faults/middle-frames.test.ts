import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { planRestore } from '../../main/backup/plan';
import { takeSnapshot } from '../../main/backup/snapshot';
import { applyChange } from '../../main/change/apply';
import { setValues } from '../../main/change/set-values';
import { runCall } from '../../main/change/call';
import type { Connection } from '../../main/connection/connection';
import { useProfile } from '../../main/connection/use-profile';
import type { CanFrame } from '../../main/link/can/adapter';
import { decodeSequence } from '../../main/protocol/cbor-decode';
import { encodeWithHalves } from '../../main/protocol/cbor-encode';
import type { SimulatedNode } from '../../main/simulator/node';
import { hasSucceeded } from '../../shared/outcome';
import { checkState } from '../../shared/profile/findings';
import { f32, toNumber, type NumberValue } from '../../shared/value';
import { takeHarms } from '../simulator/harms';
import { held, makeNode, wire } from '../support/bench';
import { connectOnBus, testBus } from '../support/rack';
import { useVirtualTime } from '../support/virtual-time';

const LEVELS = ['Overvoltage', 'OvervoltageReset', 'Undervoltage', 'UndervoltageReset'].map(
  (name) => `Conf/sCell${name}_V`,
);
const TEMPERATURES = ['Conf/sChgMinTemp_degC', 'Conf/sChgMaxTemp_degC'];

async function onCan(model: string | object) {
  useVirtualTime();
  const bus = testBus();
  const port = bus.mount(await makeNode(model), { address: 1, claims: model !== 'libresolar-cc' });
  const connection = await connectOnBus(bus.host(), 1);
  await useProfile(connection);
  return { bus, port, node: port.node, connection };
}

const edits = (values: Record<string, unknown>) =>
  Object.entries(values).map(([path, value]) => ({ path, text: String(value) }));
const hex = (requests: Buffer[]) => requests.map((request) => request.toString('hex'));

/** Notes each value that a request moves without naming it, and each rule that is broken after one. */
async function watchStates(node: SimulatedNode, connection: Connection, paths: string[]) {
  const items = await Promise.all(paths.map((path) => connection.require(path, 'item')));
  const rules = connection.metadata.profile!.rules.filter(({ soft }) => !soft);
  const handle = node.handle.bind(node);
  const mishaps: string[] = [];
  node.handle = (...request) => {
    const [before, count] = [paths.map((path) => held(node, path)), node.writes.length];
    const reply = handle(...request);
    const written = node.writes.slice(count);
    if (written.length === 0) return reply;
    const moved = paths.filter((it, at) => held(node, it) !== before[at] && !written.includes(it));
    const state = items.map((item) => ({ ...item, value: node.peek(item.path) }));
    const broken = checkState(rules, state).filter(({ kind }) => kind === 'rule');
    mishaps.push(...moved, ...broken.map(({ message }) => message));
    return reply;
  };
  return mishaps;
}

describe('no request has a middle frame', () => {
  it.each(['libresolar-bms', 'bms', 'v0.6'])('in a backup of %s, which is whole', async (model) => {
    const { port, connection } = await onCan(model);
    const kept = async (from: Connection) => {
      const { items, subsets, records } = await takeSnapshot(from, { records: true });
      const kinds = (await from.discover()).map((node) => ({ ...node, value: undefined }));
      return { kinds, subsets, records, items: items.filter((it) => it.class !== 'read-only') };
    };
    const direct = await wire(await makeNode(model), { framing: 'message' });
    expect(await kept(connection)).toEqual(await kept(direct));
    expect(hex(port.longRequests)).toEqual([]);
  });

  it('in a write to v0.5 on the SDK, which takes binary mode for that', async () => {
    const { port, node, connection } = await onCan('libresolar-bms-v23');
    const wanted = { 'Conf/sNominalCapacity_Ah': 61.5, 'Conf/sBalIdleDelay_s': 600 };
    expect(hasSucceeded(await setValues(connection, edits(wanted)))).toBe(true);
    expect(Object.keys(wanted).map((path) => held(node, path))).toEqual(['61.5', '600']);
    // Only text mode lists a function's parameters there.
    expect(port.longRequests.map(String).filter((it) => !it.endsWith('/ '))).toEqual([]);
  });

  it('in a call', async () => {
    const { port, node, connection } = await onCan('libresolar-bms');
    await runCall(connection, 'Conf/xPresetNMC', ['40']);
    expect([node.calls, hex(port.longRequests)]).toEqual([['Conf/xPresetNMC'], []]);
  });

  it('in a restore of another chemistry, while the bus loses every middle frame', async () => {
    const { bus, port, node, connection } = await onCan('libresolar-bms');
    const backup = await takeSnapshot(connection);
    const lists = ['Conf/sOcvPoints_V', 'Conf/sSocPoints_pct'];
    node.handle(Buffer.from('!Conf/xPresetLTO [30]'));
    bus.wires.tamper = (sent) => (sent.id === 0x18000100 && sent.data[0] === 0x22 ? [] : [sent]);
    const mishaps = await watchStates(node, connection, LEVELS);
    const result = await applyChange(
      (await planRestore(connection, backup, { skip: lists })).change,
    );
    expect(result.outcomes.filter(({ status }) => status === 'written').length).toBeGreaterThan(6);
    expect([hasSucceeded(result), mishaps, hex(port.longRequests)]).toEqual([true, [], []]);
    expect(connection.device.restarts).toBe(0);
  });

  it('between any two sets of limits, and no state between them is amiss', async () => {
    const { port, node, connection } = await onCan('libresolar-bms');
    const paths = [...LEVELS, ...TEMPERATURES];
    const mishaps = await watchStates(node, connection, paths);
    const [gap, between] = [
      fc.integer({ min: 2, max: 20 }),
      (min: number, max: number) => fc.integer({ min, max }),
    ];
    const sets = fc
      .tuple(between(56, 84), gap, between(38, 62), gap, between(-20, 15), between(20, 40))
      .filter(([over, , under]) => under < over);
    for (const [over, below, under, above, cold, span] of fc.sample(sets, {
      seed: 1,
      numRuns: 40,
    })) {
      const volts = [over, over - below, under, under + above].map((it) =>
        (it * 0.0506).toFixed(3),
      );
      const values = [...volts, cold, cold + span];
      const wanted = edits(Object.fromEntries(paths.map((path, at) => [path, values[at]])));
      const result = await setValues(connection, wanted, { ignoreLimits: true });
      expect([hasSucceeded(result), mishaps], values.join()).toEqual([true, []]);
    }
    expect(hex(port.longRequests)).toEqual([]);
  }, 180_000);
});

it('switches off first, and on last', async () => {
  const { node, connection } = await onCan('libresolar-bms');
  node.handle(Buffer.from('=Input {"wChgEnable":false,"wDisEnable":true}'));
  const paths = ['Input/wChgEnable', 'Conf/sNominalCapacity_Ah', 'Input/wDisEnable'] as const;
  await setValues(connection, edits({ [paths[0]]: true, [paths[1]]: 60, [paths[2]]: false }));
  expect(node.writes.slice(-3)).toEqual(paths.toReversed());
});

it('sends values together where firmware without a profile takes back each alone', async () => {
  const float = (id: number, value: number) => ({ id, type: 'f32', value, digits: 2 });
  const { port, node, connection } = await onCan({
    extends: 'bms',
    objects: {
      Window: {
        id: 0x700,
        rules: [{ require: [{ that: 'sHigh_V > sLow_V' }, { that: 'sHigh_V < sLow_V + 2' }] }],
        children: { sLow_V: float(0x701, 1), sHigh_V: float(0x702, 2), sGain: float(0x703, 1) },
      },
    },
  });
  const wanted = { 'Window/sLow_V': 5.1, 'Window/sHigh_V': 6.1, 'Window/sGain': 1.1 };
  expect(hasSucceeded(await setValues(connection, edits(wanted)))).toBe(true);
  expect(Object.keys(wanted).map((path) => held(node, path))).toEqual(['5.1', '6.1', '1.1']);
  expect(port.longRequests).toHaveLength(1);
});

it('gives a charge controller its set of values in one request', async () => {
  const { node, connection } = await onCan('libresolar-cc');
  const wanted = {
    'Charger/sChgVoltage_V': 13.2,
    'Charger/sRechgVoltage_V': 12.75,
    'Charger/sFloatChgVoltage_V': 13,
  };
  const count = node.requests.length;
  expect(hasSucceeded(await setValues(connection, edits(wanted)))).toBe(true);
  expect(node.requests.slice(count).filter(([first]) => first === 0x3d)).toHaveLength(1);
});

it('makes a float shorter only where it stays the same', () => {
  const halves = fc.tuple(fc.integer({ min: -2047, max: 2047 }), fc.integer({ min: -30, max: 8 }));
  const numbers = fc.oneof(
    fc.float({ noNaN: true }),
    halves.map(([digits, power]) => digits * 2 ** power),
  );
  fc.assert(
    fc.property(numbers, (number) => {
      const [decoded] = decodeSequence(encodeWithHalves(f32(number)));
      expect(Math.fround(toNumber(decoded as NumberValue)) + 0).toBe(number + 0);
    }),
  );
  expect(encodeWithHalves(f32(-4.25)).toString('hex')).toBe('f9c440');
});

describe('an adapter that keeps its frames, unseen, while the cable is off', () => {
  async function unplugged() {
    useVirtualTime();
    const bus = testBus();
    bus.mount(await makeNode('bms'), { address: 1 });
    const adapter = Object.assign(bus.attach(), { hidesTrouble: true });
    const send = adapter.send.bind(adapter);
    const pullFor = (ms: number) => {
      const queue: CanFrame[] = [];
      adapter.send = async (frame) => void queue.push(frame);
      setTimeout(() => {
        adapter.send = send;
        for (const frame of queue) void send(frame);
      }, ms);
    };
    return { host: bus.host({}, adapter), pullFor };
  }

  // Two requests at once would hang the node, which fails any test.
  it('is given one request at most while connected', async () => {
    const { host, pullFor } = await unplugged();
    const { device } = await connectOnBus(host, 1, 2000);
    pullFor(7000);
    await expect(device.confirmIdentity()).resolves.toBeUndefined();
  });

  it('and while connecting', async () => {
    const { host, pullFor } = await unplugged();
    await host.bus.ready();
    pullFor(2000);
    expect(await host.locate(1)).toMatchObject({ address: 1 });
  });
});

const isFlow = ({ id, data }: CanFrame) => (id & 0xff) === 1 && data[0] === 0x30;
const isLast = ({ id, data }: CanFrame) => (id & 0xff00) === 0x100 && data[0] === 0x21;

it.each([
  ['its flow control and last frame', [isFlow, isLast]],
  ['its last frame three times', [isLast, isLast, isLast]],
  ['its flow control, and its last frame three times', [isFlow, isLast, isLast, isLast]],
])('finishes a request when the bus loses %s', async (_, losses) => {
  const { bus, node, connection } = await onCan('libresolar-bms');
  await connection.discover();
  const toLose = [...losses];
  bus.wires.tamper = (frame) => (toLose[0]?.(frame) && toLose.shift() ? [] : [frame]);
  const result = await setValues(connection, edits({ 'Conf/sChgMaxTemp_degC': 44 }));
  expect([toLose, takeHarms(), hasSucceeded(result)]).toEqual([[], [], true]);
  expect(Number(held(node, 'Conf/sChgMaxTemp_degC'))).toBe(44);
});
