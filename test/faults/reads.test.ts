import { expect, it } from 'vitest';
import { Faults } from '../../main/simulator/faults';
import { sameValue } from '../../shared/compare-values';
import { isConnectionError } from '../../shared/errors';
import { formatValue } from '../../shared/format-value';
import { isItem } from '../../shared/tree';
import { makeNode } from '../support/bench';
import { useVirtualTime } from '../support/virtual-time';
import { Rig } from './rig';

const READS = Number(process.env.READS ?? 200);

it.each([
  ['v0.4', 'can'],
  ['v0.6', 'can'],
  ['plusplus', 'can'],
  ['v0.6', 'line'],
  ['v0.6', 'message'],
] as const)('never takes one reply for another: %s over %s', async (dialect, link) => {
  useVirtualTime();
  const node = await makeNode(dialect);
  // A reply can be twenty time-outs late, with all that was asked meanwhile behind it.
  const faults = new Faults({ rate: 0, kinds: ['lost', 'late', 'doubled', 'doubled'] });
  const { device } = await new Rig(node, node, link).connect(faults, 250);
  const items = (await device.tree.discover())
    .filter(isItem)
    .filter(({ value, path }) => value && !/limits|Trend/.test(path));
  faults.options.rate = 0.05;
  const wrong: string[] = [];
  let right = 0;
  for (let index = 0; index < READS; index++) {
    const item = items[index % items.length]!;
    const [read] = await device.tree.read([item]).catch((error) => {
      if (!isConnectionError(error)) throw error;
      return [];
    });
    if (!read?.value) continue;
    if (sameValue(read.value, node.peek(item.path))) right++;
    else wrong.push(`${index}: ${item.path} as ${formatValue(read.value)}`);
  }
  await device.close();
  expect(wrong).toEqual([]);
  expect(right).toBeGreaterThan(READS / 2);
});
