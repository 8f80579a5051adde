import { readFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { editMember } from '../../../main/change/subsets';
import { planRestore } from '../../../main/backup/plan';
import { applyChange } from '../../../main/change/apply';
import { takeSnapshot } from '../../../main/backup/snapshot';
import { runCall } from '../../../main/change/call';
import { restartUnit } from '../../../main/change/restart';
import { setValues } from '../../../main/change/set-values';
import type { CanFrame } from '../../../main/link/can/adapter';
import { takeHarms } from '../../simulator/harms';
import { held, makeNode, scratchFolder, statuses } from '../../support/bench';
import { connectOnBus, testBus } from '../../support/rack';
import { useVirtualTime } from '../../support/virtual-time';
import { saying } from '../../support/reasons';

const [A, B] = ['A853000000000001', 'A853000000000002'];
const ADDRESS = 'Networking/pCANNodeAddr';
const frame = (id: number, data: string): CanFrame => ({
  id,
  extended: true,
  data: Buffer.from(data, 'hex'),
});
const isExchange = ({ id }: CanFrame) => id >>> 24 === 0x18;

async function bench(model = 'bms') {
  useVirtualTime();
  const bus = testBus();
  const port = bus.mount(await makeNode(model, { nodeId: A }), { address: 1 });
  const frames: CanFrame[] = [];
  bus.attach().on('frame', (sent) => frames.push(sent));
  const lose = (test: (frame: CanFrame) => boolean) => {
    bus.wires.tamper = (sent) => {
      if (!test(sent)) return [sent];
      bus.wires.tamper = (next) => [next];
      return [];
    };
  };
  return { bus, port, node: port.node, frames, lose };
}

describe('the simulator, given what a client sent to the real BMS,', () => {
  const recordings = readFileSync('test/fixtures/wire/zephyr-bms-can.jsonl', 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .filter(({ note }) => /^(HANGS|CRASHES|survives)/.test(note));

  it.each(recordings)('$note', async ({ note, frames }) => {
    const { bus, port, node } = await bench('v0.6');
    const requests = frames.filter(({ from, id }) => from === 'tool' && /^18/.test(id));
    port.moveTo(parseInt(requests[0].id.slice(4, 6), 16));
    const tool = bus.attach();
    // This recording begins in the middle of the reply.
    if (note.includes('consecutive')) requests.unshift({ ms: 0, id: '18000100', data: '020160' });
    const start = Date.now();
    for (const { ms, id, data, lost } of requests) {
      await delay(start + ms - Date.now());
      if (!lost) void tool.send(frame(parseInt(id, 16), data));
    }
    await delay(50);
    const verdicts = { HANGS: /deadlocks/, CRASHES: /crashes/, survives: /^$/ };
    expect(takeHarms()[0]?.reason ?? '').toMatch(verdicts[/^\w+/.exec(note)![0]]);
    if (note.startsWith('HANGS')) expect(node.handle(Buffer.from('?pNodeID'))).toBeUndefined();
  });
});

it('the simulator crashes at stray flow control, but only until its first long reply', async () => {
  const { bus } = await bench();
  const stray = async () => {
    await bus.attach().send(frame(0x18000100, '300000'));
    await delay(1000);
    return takeHarms().map(({ reason }) => reason);
  };
  expect(await stray()).toEqual([expect.stringMatching(/Flow control.*crashes/)]);
  await connectOnBus(bus.host(), 1);
  expect(await stray()).toEqual([]);
});

describe('a lost frame', () => {
  it('hangs nothing, and the write is done, whichever frame it is', async () => {
    const { bus, node, frames, lose } = await bench();
    const set = async (count: number) => {
      const host = bus.newcomer();
      const connection = await connectOnBus(host, 1, 2000);
      const edits = [{ path: 'Conf/sCellCount', text: String(count) }];
      const result = await setValues(connection, edits);
      await connection.close();
      await host.bus.adapter.close();
      return [statuses(result)['Conf/sCellCount'], held(node, 'Conf/sCellCount')];
    };
    await set(5);
    const total = frames.filter(isExchange).length;
    expect(total).toBeGreaterThan(100);
    // The probe and the first reads, the write and its read-back, and a sample of the rest.
    const places = [...Array(total).keys()].filter(
      (at) => at < 12 || at > total - 32 || at % 40 === 0,
    );
    for (const [round, place] of places.entries()) {
      let seen = 0;
      lose((sent) => isExchange(sent) && seen++ === place);
      const count = 6 + (round % 2);
      expect(await set(count), `frame ${place}`).toEqual(['written', String(count)]);
      expect(takeHarms(), `frame ${place}`).toEqual([]);
    }
  }, 180_000);

  it('in a scan costs no node', async () => {
    const { bus, lose } = await bench();
    lose(({ id, data }) => id === 0x18000001 && data[0] === 0x10);
    expect(await bus.newcomer().scan()).toMatchObject({ nodes: [{ nodeId: A }], troubles: [] });
  });

  it('does not hold up another node', async () => {
    const { bus, lose } = await bench();
    bus.mount(await makeNode('bms', { nodeId: B }), { address: 2 });
    const host = bus.host();
    const connections = [await connectOnBus(host, 1, 500), await connectOnBus(host, 2, 500)];
    lose(({ id }) => id === 0x18000001);
    const order: number[] = [];
    await Promise.all(
      connections.map(async ({ device }, index) => {
        for (let reads = 0; reads < 1 + index * 10; reads++) await device.confirmIdentity();
        order.push(index);
      }),
    );
    expect(order).toEqual([1, 0]);
  });
});

describe('between two commands', () => {
  it('a reply that a killed client left open is waited out', async () => {
    const { bus } = await bench();
    await bus.attach().send(frame(0x18000100, '0301181d'));
    await delay(10);
    expect(await bus.newcomer().locate(1)).toMatchObject({ nodeId: A });
  });

  it.each([1, 2, 3, 4, 8, 20])('closing after frame %i leaves the node free', async (count) => {
    const { bus } = await bench();
    const connection = await connectOnBus(bus.host(), 1);
    const closed = new Promise((resolve) => {
      let seen = 0;
      bus.attach().on('frame', () => ++seen === count && resolve(connection.close()));
    });
    await expect(
      connection.resolve('Conf/Balancing/sIdleDelay_s').then(() => connection.discover()),
    ).rejects.toThrow(/closed/);
    await closed;
    await bus.attach().send(frame(0x18000100, '0301181d'));
    await delay(1100);
    expect(takeHarms()).toEqual([]);
  });
});

describe('a new address', () => {
  const edits = [
    { path: ADDRESS, text: '20' },
    { path: 'Conf/sCellCount', text: '8' },
  ];

  it.each([false, true])('goes last, with nothing after it (status lost: %s)', async (isLost) => {
    const { bus, node, lose } = await bench();
    const connection = await connectOnBus(bus.host(), 1, 2000);
    if (isLost) lose(({ id }) => id === 0x18000014);
    const result = await setValues(connection, edits);
    await connection.close();
    expect(result).toMatchObject({
      interruption: undefined,
      outcomes: [{ status: 'written', reasons: saying('needs a restart') }, { status: 'written' }],
    });
    expect(node.writes).toEqual(['Conf/sCellCount', ADDRESS]);
    expect(node.requests.at(-1)![0]).toBe(0x07);
  });

  it('is written after the subsets of a restore', async () => {
    const { bus, node } = await bench();
    const connection = await connectOnBus(bus.host(), 1);
    const subset = await connection.require('mLive_', 'subset');
    const backup = await takeSnapshot(connection);
    backup.items.find(({ path }) => path === ADDRESS)!.value = { type: 'int', text: '20' };
    const { device } = connection;
    await device.change(() => editMember(device, subset, 'Conf/sCellCount', true));
    const prepared = await planRestore(connection, backup, { include: ['per-unit'] });
    const result = await applyChange(prepared.change, {
      undoFile: `${scratchFolder()}/undo.json`,
    });
    expect(statuses(result)).toMatchObject({ [ADDRESS]: 'written', mLive_: 'written' });
    expect([result.interruption, node.writes.at(-1)]).toEqual([undefined, ADDRESS]);
  });

  it('is refused if another node has it', async () => {
    const { bus, node } = await bench();
    bus.mount(await makeNode('charger'), { address: 20 });
    const result = await setValues(await connectOnBus(bus.host(), 1), edits);
    expect(result.outcomes[0]).toMatchObject({
      status: 'refused',
      reasons: saying(/0x14 is in use/),
    });
    expect(node.writes).toEqual(['Conf/sCellCount']);
  });

  it('is recognised, by either address, the node ID or a scan, until the restart', async () => {
    const { bus, node } = await bench();
    node.handle(Buffer.from('=Networking {"pCANNodeAddr":20}'));
    for (const name of [1, 20, A]) {
      const host = bus.newcomer();
      await expect(host.locate(name)).rejects.toThrow(/new CAN address 0x14.*needs a restart/);
      await host.bus.adapter.close();
    }
    expect(node.requests).toHaveLength(1);
    const host = bus.newcomer();
    const stranded = { nodes: [], troubles: [{ kind: 'stranded', address: 20, euis: [A] }] };
    expect([await host.scan(), await host.refresh()]).toMatchObject([stranded, stranded]);
    node.reset();
    await delay(600);
    expect(await host.refresh()).toMatchObject({ nodes: [{ address: 20 }], troubles: [] });
  });
});

describe('another client', () => {
  async function polling(rounds: number) {
    const { bus, node } = await bench();
    const { device } = await connectOnBus(bus.newcomer(), 1);
    const polled = (async () => {
      for (let round = 0; round < rounds; round++, await delay(1000))
        await device.confirmIdentity();
    })();
    return { bus, node, polled };
  }

  it('is waited for, and the user is told', async () => {
    const { bus, polled } = await polling(4);
    const notices: unknown[] = [];
    const found = await bus.newcomer().locate(1, { onNotice: (it) => notices.push(it) });
    await polled;
    expect([found?.nodeId, notices]).toEqual([
      A,
      [expect.stringMatching(/Another client \(at 0x00\).*node 0x01/), undefined],
    ]);
  });

  it('that goes on is named as the cause, in a scan too', async () => {
    const { bus, polled } = await polling(30);
    const host = bus.newcomer();
    await expect(host.locate(1)).rejects.toMatchObject({ code: 'port-busy' });
    expect((await host.scan()).troubles).toMatchObject([{ kind: 'busy', euis: [A] }]);
    await polled;
  });

  it('that starts at the same moment takes turns', async () => {
    const { bus } = await bench();
    const backUp = async () => {
      const connection = await connectOnBus(bus.newcomer(), 1);
      return (await takeSnapshot(connection, { secrets: true })).unread;
    };
    expect(await Promise.all([backUp(), backUp()])).toEqual([[], []]);
  });
});

describe.each([
  ['bms', `Nodes ${A} and ${B} use 0x01`],
  ['v0.5', 'Two or more nodes use 0x01'],
  ['v0.4', 'Two or more nodes use 0x01'],
])('two nodes on one address (%s)', (model, text) => {
  it('are named by a scan, and not connected to', async () => {
    const { bus } = await bench(model);
    bus.mount(await makeNode(model, { nodeId: B }), { address: 1 });
    const host = bus.newcomer();
    const { nodes, troubles } = await host.scan();
    expect([nodes, troubles.map(({ error }) => error.message)]).toEqual([
      [],
      [expect.stringContaining(text)],
    ]);
    await expect(host.locate(1)).rejects.toThrow(text);
  });
});

describe('an address claim', () => {
  it('shows a restart, which ends the login; one that was asked for does not', async () => {
    const { bus, node } = await bench('v0.6');
    const host = bus.host();
    const { device } = await connectOnBus(host, 1);
    device.login.state = 'logged-in';
    await host.refresh();
    await bus.attach().send(frame(0x134201fe, ''));
    await delay(1000);
    expect([device.restarts, device.login.state]).toEqual([0, 'logged-in']);
    node.reset();
    await delay(1000);
    expect([device.restarts, device.login.state]).toEqual([1, 'user']);
  });

  it.each([10, 250, 450])('shows despite a roll call %i ms into it', async (afterMs) => {
    const { bus, node } = await bench('libresolar-bms');
    const host = bus.host();
    const { device } = await connectOnBus(host, 1);
    node.reset();
    await delay(afterMs);
    await host.bus.askForClaim(1);
    await delay(1000);
    expect(device.restarts).toBe(1);
    await host.refresh();
    expect(device.restarts).toBe(1);
  });

  it('shows despite a roll call, whichever byte the node draws', async () => {
    const { bus, node } = await bench('libresolar-bms');
    const host = bus.host();
    const { device } = await connectOnBus(host, 1);
    const missed = [];
    for (let byte = 0; byte < 0x100; byte++) {
      const { restarts } = device;
      bus.wires.tamper = (sent) => {
        bus.wires.tamper = (next) => [next];
        return [{ ...sent, id: (sent.id & 0x1f00ffff) | (byte << 16) }];
      };
      node.reset();
      await delay(250);
      await host.bus.askForClaim(1);
      await delay(1000);
      if (device.restarts !== restarts + 1) missed.push(byte);
    }
    expect(missed).toEqual([]);
  });

  it('shows no restart when the one that another studio asked for is lost', async () => {
    const { bus, lose } = await bench('libresolar-bms');
    const host = bus.host();
    const { device } = await connectOnBus(host, 1);
    const other = bus.newcomer().bus;
    await other.ready();
    await delay(2000);
    lose(({ id }) => id === 0x1300ff01);
    await other.askForClaim(1);
    await delay(500);
    await other.askForClaim(1);
    await delay(1000);
    expect(device.restarts).toBe(0);
  });

  it('cannot come through an adapter that is gone, which is no fault of the unit', async () => {
    const { bus, node } = await bench('libresolar-bms');
    const adapter = bus.attach();
    const connection = await connectOnBus(bus.host({}, adapter), 1);
    node.on('boot', () => void adapter.close());
    const reset = await connection.require('Device/xReset', 'function');
    await expect(
      restartUnit(connection, reset, { reconnect: () => connectOnBus(bus.host(), 1) }),
    ).rejects.toMatchObject({ code: 'link-lost' });
  });

  it('answers for a reset that gives no reply', async () => {
    const { bus } = await bench();
    const connection = await connectOnBus(bus.host(), 1, 2000);
    expect(await runCall(connection, 'Device/xReset', [])).toMatchObject({
      failed: false,
      restarted: true,
    });
  });
});
