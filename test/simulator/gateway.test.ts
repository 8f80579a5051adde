import { describe, expect, it } from 'vitest';
import type { Mode } from '../../main/simulator/core/firmware';
import { SimulatedGateway, createResponder } from '../../main/simulator/gateway';
import { loadModel } from '../../main/simulator/load-model';
import { SimulatedNode } from '../../main/simulator/node';
import type { DialectId } from '../../shared/tree';
import { int } from '../../shared/value';
import { takeHarms } from './harms';
import { Wire, ask, askHex, recordedNode } from './support';

function gatewayOf(dialect: DialectId, modes?: Mode[]) {
  const node = recordedNode(dialect, { nodeId: 'BB', modes });
  return {
    node,
    gateway: new SimulatedGateway(recordedNode(dialect, { nodeId: 'AA', modes }), [node]),
  };
}

describe('a v0.6 gateway', () => {
  it.each([
    ['?/ null', ':85/ ["AA","BB"]'],
    ['?pNodeID', ':85 "AA"'],
    ['?/AA/pNodeID', ':85/AA "AA"'],
    ['?/BB ["pNodeID"]', ':85/BB ["BB"]'],
    ['=/BB/Conf {"sCellCount":8}', ':84/BB'],
    ['?/BB/nope', ':A4/BB "Invalid endpoint"'],
    ['?/CC/t_s', ':C4/CC'],
    ['?/', ':A0'],
  ])('answers %s with %s', (request, reply) => {
    expect(ask(gatewayOf('v0.6').gateway, request)).toBe(reply);
  });

  it.each([
    ['05 612f f6', '85 f6 82 624141 624242'],
    ['01 672f42422f745f73', '85 624242 1a6955b900'],
    ['05 632f4242 81 181d', '85 624242 81 624242'],
    ['01 632f4343', 'c4 624343 f6'],
    ['01 181d', '85 f6 624141'],
  ])('answers %s with %s', (request, reply) => {
    expect(askHex(gatewayOf('v0.6').gateway, request)).toBe(reply.replaceAll(' ', ''));
  });

  it.each<[Mode, string]>([
    ['text', '#/BB/eAlarm {"t_s"'],
    ['binary', '\x1f\x6a/BB/eAlarm\xa3\x10'],
  ])('gives %s reports an absolute path', (mode, start) => {
    const { node, gateway } = gatewayOf('v0.6', [mode]);
    const wire = new Wire(gateway, 'message');
    node.publish('eAlarm');
    expect(wire.exchange().toString('latin1', 0, start.length)).toBe(start);
  });

  it('is built in, with two nodes behind it', async () => {
    const gateway = createResponder(await loadModel('gateway'), { nodeId: 'GW1' });
    expect(ask(gateway, '?/ null')).toBe(':85/ ["GW1","A1B2C3D4E5F60718","DEADC0DEBAADC0DE"]');
    expect(createResponder(await loadModel('bms'))).toBeInstanceOf(SimulatedNode);
  });
});

describe('a ThingSet++ gateway', () => {
  it('unwraps envelopes and answers unwrapped', () => {
    const { node, gateway } = gatewayOf('plusplus');
    expect(ask(gateway, '>bb?NodeID')).toBe(':85 "BB"');
    expect(ask(gateway, '?NodeID')).toBe(':85 "AA"');
    expect(ask(gateway, '>cc?NodeID')).toBe(':C4 ');
    expect(askHex(gateway, '1c 626262 07 190400 a1 190402 09')).toBe('84f6f6');
    expect(askHex(gateway, '1c 626363 01181d')).toBe('c4');
    expect(askHex(gateway, '01 6a2f42422f4e6f64654944')).toBe('85f6624242');
    expect([node.peek('Test/wU8'), gateway.own.peek('Test/wU8')]).toEqual([int(9), int(8)]);
  });

  it('mangles a text request with an absolute path', () => {
    expect(gatewayOf('plusplus').gateway.handle(Buffer.from('?/BB/NodeID'))).toEqual(
      Buffer.of(0xa0),
    );
    expect(takeHarms()).toHaveLength(1);
  });

  it('names the sender of a forwarded report', () => {
    const { node, gateway } = gatewayOf('plusplus');
    const wire = new Wire(gateway, 'message');
    node.publish('live');
    expect(wire.exchange().toString('hex', 0, 5)).toBe('1e18bb02a7');
  });
});

it.each<[DialectId, DialectId, string]>([
  ['v0.5', 'v0.6', 'cannot be a gateway'],
  ['v0.6', 'v0.5', 'cannot reach a v0.5 node'],
  ['v0.6', 'v0.6', 'a node ID of their own'],
])('refuses %s in front of %s: %s', (own, behind, message) => {
  expect(() => new SimulatedGateway(recordedNode(own), [recordedNode(behind)])).toThrow(message);
});
