import { beforeEach, expect, it } from 'vitest';
import { comparisonHtml, comparisonTable } from '../../main/backup/compare-report';
import { compareSides, diffSources } from '../../main/backup/diff';
import { takeSnapshot } from '../../main/backup/snapshot';
import { parseSource, sourceOf } from '../../main/backup/sources/open-source';
import { countDifferences, type Backup } from '../../shared/backup';
import { array, f32, type Value } from '../../shared/value';
import { makeNode, wire } from '../support/bench';

const SHORT = 'Conf/sShortCircuitLimit_A';
const LIST = 'Conf/sOcvPoints_V';

let unit: Backup;
beforeEach(async () => void (unit ??= await takeSnapshot(await wire(await makeNode('bms')))));

/** A unit whose chip takes the limit in steps of 40 A, and rounds down. */
const holding = (path: string, value: Value): Backup => ({
  ...unit,
  items: [
    ...unit.items.filter((item) => item.path !== path),
    { path, value, title: '', class: 'setting', unit: 'A', step: { size: 40, rounds: 'down' } },
  ],
});
const limit = (amperes: number) => holding(SHORT, f32(amperes));

async function diff(...sides: (Backup | string | Buffer)[]) {
  const sources = sides.map(async (side) =>
    typeof side === 'object' && 'items' in side
      ? sourceOf(side)
      : parseSource(Buffer.from(side), 'file'),
  );
  const result = diffSources([...'abc'], await Promise.all(sources), {});
  return { ...result, differing: result.rows.filter(({ differs }) => differs) };
}

it('compares exactly what is held, and two wishes', async () => {
  const [at200, at230] = [`path,value\n${SHORT},200`, `path,value\n${SHORT},230`];
  for (const sides of [
    [limit(200), limit(230)],
    [limit(200), `?Conf\n:85 {"sShortCircuitLimit_A":230.0}`],
    [limit(200), at200, at230],
    [limit(230), at200],
  ])
    expect((await diff(...sides)).differing.map(({ path }) => path)).toEqual([SHORT]);
});

it.each([`path,value\n${SHORT},230`, `{"${SHORT}": 230}`])(
  'fits a wanted value to the step, and says so: %#',
  async (wish) =>
    expect(await diff(wish, limit(200))).toMatchObject({
      rows: [{ path: SHORT, differs: false, fitted: true }],
      warnings: [expect.stringMatching(/230 A is wanted, and counts as the same as 200 A/)],
    }),
);

it('compares a table on what it names, and units beside it on all', async () => {
  const table = 'path,value\nConf/sCellCount,8\nConf/sCapacity_Ah,280\nConf/sTypo,1';
  const alone = await diff(table, unit);
  expect(alone.rows.map(({ differs }) => differs)).toEqual([true, false, true]);
  expect(alone.leftOut).toBeGreaterThan(10);
  expect((await diff(table, limit(200), limit(240))).differing.at(-1)).toMatchObject({
    path: SHORT,
    silent: [0],
  });
  expect((await diff(table, 'path,value\nConf/sCellCount,8')).differing).toHaveLength(2);
});

it('calls nothing the same that it has not compared', async () => {
  const [one, other] = ['a1185901', 'a1185902'].map((hex) => Buffer.from(hex, 'hex'));
  expect(await diff(one!, other!)).toMatchObject({ complete: false, unnamed: ['#89'] });
  expect((await diff(one!, one!)).complete).toBe(true);
  expect((await diff('path,value\nMeas/rPackVoltage_V,1', unit)).complete).toBe(false);
});

it('tells what it has seen differ from a secret that it has not seen', async () => {
  const [address, secret] = ['Networking/pCANNodeAddr', 'Networking/sWiFiPassword'];
  const at = (value: Value): Backup => ({
    ...unit,
    items: [...unit.items, { path: address, value, title: '', class: 'per-unit' }],
  });
  const { passedOver, knownToDiffer, mayDiffer } = await diff(at(f32(1)), at(f32(2)));
  expect(knownToDiffer).toEqual([address]);
  expect(mayDiffer).toEqual(passedOver.filter((path) => path !== address));
  expect(passedOver).toEqual(expect.arrayContaining([address, secret]));
});

it('counts no difference where a side could not be read', async () => {
  const unread: Backup = {
    ...unit,
    items: unit.items.filter(({ path }) => path !== SHORT),
    unread: [{ path: SHORT, kind: 'item', reason: 'It gave no answer.' }],
  };
  const { sides, differing, complete } = await diff(unread, limit(200));
  expect([complete, differing]).toMatchObject([false, [{ path: SHORT, undecided: true }]]);
  const report = comparisonHtml(sides, differing, []);
  expect(report).toContain('No differences in what could be read');
  expect(report).not.toContain('≠');
  expect(countDifferences((await diff(unread, limit(200), limit(240))).rows)).toBe(1);
  expect(countDifferences((await diff({ ...unread, unread: [] }, limit(200))).rows)).toBe(1);
});

it('marks the elements of a list that differ, in the reports too', async () => {
  const list = (...numbers: number[]) => holding(LIST, array(numbers.map((it) => f32(it))));
  const { sides, differing } = await diff(list(1, 2, 3), list(1, 5, 3), list(1, 2, 3, 4));
  expect(differing[0]?.elements).toEqual([[2], [2], [2, 4]]);
  expect(comparisonHtml(sides, differing, [])).toContain('[1, <mark>5</mark>, 3] A');
  expect(comparisonTable(sides, differing)[1]?.at(-1)).toBe('No. 2, 4');
});

it('tells sides of one name apart', () => {
  const labels = (...backups: Backup[]) =>
    compareSides(
      backups.map((backup) => ({ label: 'a.json', backup })),
      ['setting'],
    ).sides.map(({ label }) => label);
  const earlier = { ...unit, created: '2026-03-01T09:30:00Z' };
  expect(labels(earlier, unit)[0]).toBe('a.json 2026-03-01 09:30:00 UTC');
  expect(labels(unit, unit)).toEqual(['a.json (1)', 'a.json (2)']);
});
