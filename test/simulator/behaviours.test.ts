import { afterEach, describe, expect, it, vi } from 'vitest';
import { parseModel } from '../../main/simulator/model';
import { SimulatedNode, type NodeOptions } from '../../main/simulator/node';
import { array, decimal, f32, int, string } from '../../shared/value';
import { ask, askHex, recordedNode } from './support';

function nodeWith(objects: object, rest: object = {}, options?: NodeOptions): SimulatedNode {
  return new SimulatedNode(parseModel({ dialect: 'v0.6', objects, ...rest }, 'test'), options);
}

function reportsOf(node: SimulatedNode): Buffer[] {
  const reports: Buffer[] = [];
  node.on('report', (report) => reports.push(report));
  return reports;
}

const u8 = (value: number) => ({ type: 'u8', value });

describe('group rules', () => {
  const withRule = (rule: object) =>
    nodeWith({ Conf: { rules: [rule], children: { sLow: u8(1), sHigh: u8(5), sOther: u8(0) } } });

  it.each([
    [{ item: 'sLow', below: 'sHigh' }, '[1,5,7]'],
    [{ item: 'sLow', below: 'sHigh', revert: 'group' }, '[1,5,0]'],
    [{ item: 'sLow', clamp: [0, 4] }, '[4,6,7]'],
    [{ item: 'sOther', clamp: [10, 20] }, '[9,6,10]'],
    [{ item: 'sHigh', ignoresWrites: true }, '[9,5,7]'],
  ])('%j answers 84 and leaves %s', (rule, values) => {
    const node = withRule(rule);
    expect(ask(node, '=Conf {"sLow":9,"sHigh":6,"sOther":7}')).toBe(':84');
    expect(ask(node, '?Conf ["sLow","sHigh","sOther"]')).toBe(`:85 ${values}`);
    node.reset();
    expect(ask(node, '?Conf ["sLow","sHigh","sOther"]')).toBe(`:85 ${values}`);
  });

  it('accepts a value once the other has made room', () => {
    const node = withRule({ item: 'sLow', below: 'sHigh' });
    ask(node, '=Conf {"sHigh":20}');
    ask(node, '=Conf {"sLow":9}');
    expect(node.peek('Conf/sLow')).toEqual(int(9));
    expect(node.writes).toEqual(['Conf/sHigh', 'Conf/sLow']);
  });
});

describe('a reset', () => {
  const objects = {
    sKept: u8(1),
    wLost: u8(1),
    xStore: { type: 'function', does: [{ action: 'store' }] },
    xReset: { type: 'function', does: [{ action: 'reset' }] },
    xErase: { type: 'function', does: [{ action: 'factory-reset' }] },
  };

  it('keeps stored items and nothing else', () => {
    const node = nodeWith(objects);
    ask(node, '= {"sKept":2,"wLost":2}');
    expect(ask(node, '!xReset')).toBe(':84');
    expect(ask(node, '? ["sKept","wLost"]')).toBe(':85 [2,1]');
    ask(node, '!xErase');
    expect(node.peek('sKept')).toEqual(int(1));
    expect(node.calls).toEqual(['xReset', 'xErase']);
  });

  it('loses what a device that saves on call was not told to save', () => {
    const node = nodeWith(objects, { saves: 'on-call' });
    ['= {"sKept":2}', '!xStore', '= {"sKept":3}', '!xReset'].forEach((text) => ask(node, text));
    expect(node.peek('sKept')).toEqual(int(2));
  });

  it('loses a binary write to v0.3, which never reaches the application', () => {
    const node = recordedNode('v0.3');
    expect(askHex(node, '07 1830 a1 1836 07')).toBe('84');
    node.reset();
    expect(node.peek('conf/EqualizeInterval_d')).toEqual(int(60));
  });

  it('ends the login and undoes subset edits, but keeps the given node ID', () => {
    const node = recordedNode('v0.6', { nodeId: 'UNIT2' });
    ask(node, '!xAuth ["expert123"]');
    ask(node, '-eAlarm "t_s"');
    node.reset();
    expect(ask(node, '=Cal {"pGainError_ppm":1}')).toMatch(/^:A1/);
    expect(ask(node, '?eAlarm')).toContain('"t_s"');
    expect([node.nodeId, ask(node, '?pNodeID')]).toEqual(['UNIT2', ':85 "UNIT2"']);
  });
});

describe('time', () => {
  afterEach(() => void vi.useRealTimers());

  it('moves measurements and counts on from a written clock', () => {
    const node = nodeWith({
      t_s: { type: 'u32', moves: { perSecond: 1 } },
      rVoltage_V: { type: 'f32', value: 50, moves: { swing: 2, seconds: 10 } },
    });
    ask(node, '= {"t_s":100}');
    for (let step = 0; step < 50; step++) node.advance(50);
    expect([node.peek('t_s'), node.peek('rVoltage_V')]).toEqual([int(102), f32(52)]);
  });

  it('sends reports as the enable and period items say', () => {
    const node = recordedNode('v0.5');
    const reports = reportsOf(node);
    node.advance(20_000);
    expect(reports).toHaveLength(0);
    ask(node, '=_pub/mLive {"sEnable":true,"sPeriod_s":2}');
    for (let second = 0; second < 6; second++) node.advance(1000);
    expect(reports).toHaveLength(3);
  });

  it('stands still before start and after stop', () => {
    vi.useFakeTimers();
    const node = nodeWith({ t_s: { type: 'u32', moves: { perSecond: 1 } } });
    vi.advanceTimersByTime(5000);
    node.start();
    node.start();
    vi.advanceTimersByTime(3000);
    node.stop();
    vi.advanceTimersByTime(5000);
    expect(node.peek('t_s')).toEqual(int(3));
  });
});

describe('a node', () => {
  it('is silent in a mode that it lacks, and reports in the one it has', () => {
    const binary = recordedNode('v0.6', { modes: ['binary'] });
    const reports = reportsOf(binary);
    binary.publish('eAlarm');
    expect([ask(binary, '?t_s'), askHex(binary, '0110')]).toEqual([undefined, '85f61a6955b900']);
    expect(reports.map((report) => report.toString('hex', 0, 3))).toEqual(['1f1838']);
    expect(askHex(recordedNode('v0.6', { modes: ['text'] }), '0110')).toBeUndefined();
  });

  it.each([
    ['Conf/sCapacity_Ah', f32(100.04)],
    ['Conf/Balancing/sStartVoltage_V', decimal(3312n, -3)],
    ['Stats/pChgEnergy_mWh', int(2n ** 64n - 1n)],
    ['Device/sLabel', string('Küche')],
    ['Conf/sSensorCells', array([int(2), int(3)])],
    ['Cal/pPairingKey', { type: 'bytes' as const, hex: '00ff' }],
  ])('keeps what is poked into %s exactly, over a reset', (path, value) => {
    const node = recordedNode('v0.6');
    node.poke(path, value);
    node.reset();
    expect(node.peek(path)).toEqual(value);
  });

  it('refuses a poke that the item cannot hold, a path without a value and a bad node ID', () => {
    const node = recordedNode('v0.6');
    expect(() => node.poke('Conf/sCellCount', int(300))).toThrow('300 is not a valid u8');
    expect(() => node.peek('Conf')).toThrow('no value at Conf');
    expect(() => recordedNode('v0.6', { nodeId: 'a/b' })).toThrow('no node ID');
  });

  it('remembers only the latest requests', () => {
    const node = recordedNode('v0.6');
    for (let count = 1; count <= 6000; count++) ask(node, `ignored ${count}`);
    expect(node.requests).toHaveLength(5000);
    expect(node.requests.at(-1)?.toString()).toBe('ignored 6000');
  });
});
