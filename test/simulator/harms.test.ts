import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SimulatedNode } from '../../main/simulator/node';
import { DIALECT_IDS, type DialectId } from '../../shared/tree';
import { bool } from '../../shared/value';
import { recording, sentBytes } from '../support/recordings';
import { failOnUntakenHarms, takeHarms } from './harms';
import { ask, askHex, recordedModel, recordedNode } from './support';

const send = (node: SimulatedNode, request: string) =>
  (/^[0-9a-f ]+$/.test(request) ? askHex : ask)(node, request);

describe('harms that no recording holds', () => {
  it.each<[DialectId, string, string]>([
    ['v0.6', '?EventLog_30/-', 'outside the records'],
    ['v0.6', '07 03 a2 1868 85 0909090909 1861 0f', 'read as keys'],
    ['v0.5', '!', 'empty path'],
    ['v0.5', '+ "t_s"', 'empty path'],
    ['v0.5', '?Log/t_s', 'without a record index'],
    ['v0.5', '?Log/4', 'outside the records'],
    ['v0.5', '=Device {"sLabel":42,"sClockOffset_us":1}', 'taken for the next name'],
    ['v0.5', '=Device/xAuth {"uPassword":"x"}', 'runs Device/xAuth'],
    ['v0.5', '07 1830 a0', 'runs Device/xReset'],
    ['v0.4', '07 1840 a0', 'jumps into its data'],
    ['v0.4', '05 187f f7', 'null pointer'],
    ['plusplus', '07 190400 a1 19040d 84 01020304', 'surplus elements'],
    ['plusplus', '07 190680 a1 190681 01', 'without an index'],
    ['plusplus', '07 190400 a2 190402 01 6477553136 02', 'goes to Test/wU8'],
    ['plusplus', '=Schedule/0 {"start":"x"}', 'no field'],
    ['plusplus', '=Config {"limits":{"delay":1},"canAddress":2}', 'no field'],
  ])('%s: %s', (dialect, request, reason) => {
    const node = recordedNode(dialect);
    send(node, request);
    expect(takeHarms()).toEqual(node.harms);
    expect(node.harms.map((harm) => harm.reason)).toEqual([expect.stringContaining(reason)]);
  });

  it.each<[DialectId, string]>([
    ['v0.3', '?conf ["Label","Label","Label","Float_V","SocSteps_pct"]'],
    ['v0.6', '05 17 84 1863 10 1872 10'],
    ['v0.4', '05 00 85 1830 1830 1830 181d 1844'],
    ['v0.6', '? ["pNodeID","pNodeName","pNodeID","xAuth"]'],
  ])('%s: a list overruns the buffer in %s', (dialect, request) => {
    send(new SimulatedNode(recordedModel(dialect, { responseBuffer: 64 })), request);
    expect(takeHarms().map(({ reason }) => reason)).toEqual([expect.stringContaining('overruns')]);
  });
});

describe('a harm', () => {
  it('restarts the device if it is a crash, and is announced', () => {
    const node = recordedNode('v0.6');
    const announced: string[] = [];
    node.on('harm', ({ request }) => announced.push(request.toString()));
    ask(node, '=Control {"wChgEnable":false}');
    expect(ask(node, '=t_s {}')).toBeUndefined();
    expect(node.peek('Control/wChgEnable')).toEqual(bool(true));
    expect(announced).toEqual(['=t_s {}']);
    expect(takeHarms()).toHaveLength(1);
  });

  it('fails a test that does not take it', () => {
    ask(recordedNode('v0.6'), '?Device/xBlink/nDuration_s');
    expect(failOnUntakenHarms).toThrow(/runs Device\/xBlink.*nDuration_s/);
  });
});

describe.each(DIALECT_IDS)('%s', (dialect) => {
  it('survives damaged requests and never sends more than its buffer holds', () => {
    const node = recordedNode(dialect);
    const requests = ['text', 'binary']
      .flatMap((mode) => recording(`${dialect}-${mode}`))
      .map(sentBytes);
    const damage = fc.tuple(
      fc.constantFrom(...requests),
      fc.nat(),
      fc.nat(3),
      fc.uint8Array({ maxLength: 3 }),
    );
    const property = fc.property(damage, ([request, position, removed, inserted]) => {
      const at = position % (request.length + 1);
      const reply = node.handle(
        Buffer.concat([request.subarray(0, at), inserted, request.subarray(at + removed)]),
      );
      expect(reply?.length ?? 0).toBeLessThanOrEqual(node.model.responseBuffer);
    });
    fc.assert(property, { numRuns: 3000 });
    takeHarms();
  });
});
