import { describe, expect, it } from 'vitest';
import { SimulatedNode } from '../../main/simulator/node';
import { printFixed } from '../../main/simulator/wire/c-numbers';
import { ask, recordedModel } from './support';

const cramped = (responseBuffer: number) =>
  new SimulatedNode(recordedModel('v0.6', { responseBuffer }));

describe('v0.6 at the end of its response buffer', () => {
  it('is silent if only the last bracket of a fetch finds no room', () => {
    const request = '? ["cMetadataURL","pNodeID"]';
    const { length } = ask(cramped(1024), request)!;
    const answers = [0, 1, 3, 4].map((spare) => ask(cramped(length + spare), request)?.slice(0, 3));
    expect(answers).toEqual([':E1', undefined, undefined, ':85']);
  });

  it('reads bytes that do not fit as null', () => {
    const node = cramped(64);
    ask(node, '!xAuth ["maker456"]');
    expect(ask(node, '?Cal ["pCellOffsets_mV","pCurrentOffset_mA","pPairingKey"]')).toMatch(
      /^:85 .*,-42,null\]$/,
    );
  });
});

it.each([
  [0.5, 0, '0'],
  [1.5, 0, '2'],
  [0.125, 2, '0.12'],
  [0.375, 2, '0.38'],
  [-0.04, 1, '-0.0'],
  [1e21, 1, '1000000000000000000000.0'],
])('prints %d with %d digits as C does: %s', (value, digits, text) => {
  expect(printFixed(value, digits)).toBe(text);
});
