import { mkdirSync, readFileSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { recordIdAt } from '../../main/provision/new-record';
import { toCertificate } from '../../main/provision/reports/certificate';
import type { UnitStore } from '../../main/provision/store/store';
import { readRuns } from '../../main/provision/survey/run-summaries';
import { findRecords, lastWord, standingOf } from '../../main/provision/unit-history';
import { voidScan } from '../../main/provision/void-scan';
import type { UnitRecord } from '../../shared/provision';
import { summarizeRun } from '../../shared/provision-runs';
import { statisticsByRecipe } from '../../shared/provision-statistics';
import { statisticsOf } from './statistics';
import { int, string } from '../../shared/value';
import { held } from '../support/bench';
import { COUNTER, WRITE_SERIAL, fixture, newUnit, recipeFile, station } from './support/line';
import { sql } from './support/postgres';
import { describeOnBothStores } from './support/stores';
import { latestRecords, toRecordsCsv } from './support/records';

const LABELS = 'serial: { format: "{scan}" }';
const CELLS = '- measure: { path: Conf/sCellCount, min: 4, max: 16 }';
const WRONG = { by: 'Ada', reason: 'Wrong label' };

const named = (name: string, head: string, ...steps: string[]) =>
  recipeFile([], '', {
    'recipe.yaml': `recipe: 1\nname: ${name}\n${head}\nsteps:\n${steps.join('\n')}`,
  });

async function certificateOf(store: UnitStore, unit: string) {
  const [record] = lastWord(await findRecords(store, unit));
  const html = toCertificate(record!, await standingOf(store, record!));
  return {
    html,
    head: /<small>(.*)<\/small>.*<strong>(.*)<\/strong>/.exec(html)!.slice(1).join(' '),
  };
}

it('keeps verdicts and yield per recipe, and can require an earlier PASS', async () => {
  const board = await station(named('Board', COUNTER, WRITE_SERIAL, CELLS));
  const { store } = board;
  const pack = await station(named('Pack', '', '- pause: 0.001'), store.name);
  const ship = await station(
    named('Ship', 'requires: [Board, Pack]', '- pause: 0.001'),
    store.name,
  );
  const unit = await newUnit();
  unit.poke('Conf/sCellCount', int(2));
  await board.run(unit);
  await pack.run(unit);
  const { head, html } = await certificateOf(store, 'BMS-000001');
  expect(head).toBe('Test report FAIL');
  expect(html).toMatch(/<td>Board<\/td>.*<td>FAIL<\/td>.*<td>Pack<\/td>.*<td>PASS<\/td>/s);
  expect(statisticsOf(await latestRecords(store))).toMatchObject({ units: 1, passed: 0 });
  expect((await ship.run(unit)).reason).toBe(
    'The unit must have passed "Board" first. Its last run of that is FAIL.',
  );

  unit.poke('Conf/sCellCount', int(16));
  await board.run(unit);
  expect((await ship.run(await newUnit())).duplicateNodeId).toBe(true);
  expect((await ship.run(unit)).outcome).toBe('PASS');
  expect((await certificateOf(store, 'BMS-000001')).head).toBe('Test certificate PASS');
  expect(statisticsByRecipe(await readRuns(store)).slice(1)).toMatchObject([
    { recipe: 'Board', units: 1, passed: 1, passedFirst: 0 },
    { recipe: 'Pack', units: 1, passed: 1, passedFirst: 1 },
  ]);
});

it('counts a reworked unit once', async () => {
  const { run, store } = await station(recipeFile([WRITE_SERIAL], COUNTER));
  const unit = await newUnit();
  await run(unit);
  unit.poke('Device/sLabel', string('erased'));
  await run(unit);
  await run(unit, { rework: true });
  expect(statisticsOf(await latestRecords(store))).toMatchObject({
    runs: 3,
    units: 1,
    passed: 1,
  });
});

it('never frees a number that came from a counter', async () => {
  const { run, store } = await station(recipeFile([WRITE_SERIAL], COUNTER));
  const unit = await newUnit();
  await run(unit, { scan: '1' });
  expect((await voidScan(store, 'BMS-000001', WRONG)).freed).toBeUndefined();
  expect((await certificateOf(store, 'BMS-000001')).head).toBe('Test report VOID');
  expect(await run(unit, { scan: '2' })).toMatchObject({ outcome: 'PASS', serial: 'BMS-000001' });
});

it('passes no unit whose scan is voided during its run', async () => {
  const { run, store } = await station(recipeFile([WRITE_SERIAL, '- prompt: Go.'], LABELS));
  const ask = async () => (await voidScan(store, 'L1', WRONG), '');
  expect((await run(await newUnit(), { scan: 'L1', ask })).outcome).not.toBe('PASS');
});

it('gives Cpk, a histogram and the drift of each measurement', () => {
  const like: UnitRecord = JSON.parse(readFileSync(fixture('unit-record-v1.json'), 'utf8'));
  const runs = ['9', '10', '11', '12', '13', 'NaN'].map((value, day) => {
    const measurements = [{ path: 'p', value, min: '0', max: '12', passed: true }];
    const steps = [{ ...like.steps[0]!, kind: 'measure', measurements }];
    return summarizeRun({
      ...like,
      id: `${day}`,
      started: new Date(day * 864e5).toISOString(),
      steps,
    });
  });
  const [it] = statisticsByRecipe(runs.reverse())[0]!.measurements;
  expect(it).toMatchObject({
    count: 5,
    mean: 11,
    lowest: 9,
    highest: 13,
    histogram: { below: 0, above: 1 },
  });
  expect([it!.sigma, it!.cpk, it!.driftTotal]).toEqual(
    [1.58114, 0.21082, 4].map((n) => expect.closeTo(n, 4)),
  );
  expect(it!.histogram.counts.slice(18)).toEqual([1, 0, 1, 0, 1, 1]);
  expect(it!.drift.map(({ mean }) => mean)).toEqual([9, 10, 11, 12, 13]);
});

describeOnBothStores((newStore, kind) => {
  /** Release 0.1.0 has passed the boards A and B, with the labels L1 and L2. */
  async function releasedStore() {
    const { place } = await newStore();
    if (kind === 'postgres') await sql(place, readFileSync(fixture('store-0.1.0.sql'), 'utf8'));
    const files =
      kind === 'folder' ? JSON.parse(readFileSync(fixture('store-0.1.0.json'), 'utf8')) : {};
    for (const [name, content] of Object.entries<string>(files)) {
      mkdirSync(dirname(join(place, name)), { recursive: true });
      writeFileSync(join(place, name), content);
    }
    return station(named('Board test', LABELS, WRITE_SERIAL), place);
  }

  it('of 0.1.0 gives statistics and answers, and lets a new board take over a number', async () => {
    const { run, store } = await releasedStore();
    expect(statisticsByRecipe(await readRuns(store))).toMatchObject([
      { passed: 2, measurements: [{ count: 2, mean: 16 }] },
    ]);
    expect(toRecordsCsv(await latestRecords(store))).toMatch(/,batch,.*,B7,16/s);
    const [old, fresh] = [await newUnit('A'), await newUnit('C')];
    expect((await run(fresh, { scan: 'L9', replaces: 'L9' })).reason).toMatch(/No unit has/);
    expect((await run(fresh, { scan: 'L2', replaces: 'L1' })).reason).toMatch(/label says L2/);
    expect((await run(await newUnit('B'), { scan: 'L1', replaces: 'L1' })).reason).toMatch(
      /has the serial number L2/,
    );
    expect((await certificateOf(store, 'A')).head).toBe('Test certificate PASS');

    expect(await run(fresh, { scan: 'L1', replaces: 'l1' })).toMatchObject({
      outcome: 'PASS',
      serial: 'L1',
      replaces: 'A',
    });
    expect((await certificateOf(store, 'L1')).html).toMatch(/Test certificate.*the board A/s);
    expect((await certificateOf(store, 'A')).head).toBe('Test report VOID');
    expect(statisticsOf(await findRecords(store, 'L1'))).toMatchObject({ units: 1, passed: 1 });
    expect((await run(old, { scan: 'L1' })).reason).toMatch(/replaced in L1 by C/);
    expect(await run(old, { scan: 'L3', rework: true })).toMatchObject({
      outcome: 'PASS',
      serial: 'L3',
    });
    expect(await run(fresh, { scan: 'L1' })).toMatchObject({ outcome: 'PASS', returning: true });
  });

  it('of 0.1.0 lets a wrong scan be voided, which frees its number for the right unit', async () => {
    const { run, store } = await releasedStore();
    expect(await voidScan(store, 'l1', WRONG)).toMatchObject({
      freed: 'L1',
      runs: [{ voided: WRONG }],
    });
    expect((await certificateOf(store, 'L1')).html).toMatch(
      /Test report.*VOID.*Wrong label \(Ada/s,
    );
    expect(statisticsByRecipe(await readRuns(store))).toMatchObject([{ units: 1, passed: 1 }]);
    const [wronged, ...owners] = [await newUnit('A'), await newUnit('C'), await newUnit('D')];
    const rivals = await Promise.all(owners.map((unit) => run(unit, { scan: 'L1' })));
    expect(rivals.map(({ outcome }) => outcome).sort()).toEqual(['FAIL', 'PASS']);
    await run(wronged, { scan: 'L3' });
    expect(held(wronged, 'Device/sLabel')).toBe('L3');
    for (const unit of ['L1', 'L3'])
      expect((await certificateOf(store, unit)).head).toBe('Test certificate PASS');
  });

  it('has the first-pass yield of a day remember the days before', async () => {
    const { store } = await station(recipeFile([CELLS]), (await newStore()).place);
    const like: UnitRecord = JSON.parse(readFileSync(fixture('unit-record-v1.json'), 'utf8'));
    const runs: [number, Partial<UnitRecord>][] = [
      [-1, { nodeId: 'mended', outcome: 'FAIL' }],
      [-1, { nodeId: 'old', outcome: 'FAIL' }],
      [-1, { nodeId: 'mislabelled', outcome: 'FAIL', voided: { ...WRONG, time: '' } }],
      [-1, { nodeId: 'other', outcome: 'FAIL', recipe: { ...like.recipe, name: 'Other' } }],
      [1, { nodeId: 'new', replaces: 'old' }],
      ...['mended', 'mislabelled', 'other'].map((nodeId): [number, object] => [1, { nodeId }]),
    ];
    const since = new Date('2026-01-02T00:00Z');
    for (const [minutes, run] of runs) {
      const time = new Date(since.getTime() + minutes * 60_000);
      await store.save({ ...like, ...run, id: recordIdAt(time), started: time.toISOString() });
    }
    expect(statisticsByRecipe(await readRuns(store, { since }))).toMatchObject([
      { runs: 4, units: 4, passed: 4, passedFirst: 2 },
    ]);
  });

  it('is read once for statistics, and again where a record has changed', async () => {
    const { store, home } = await station(recipeFile([CELLS]), (await newStore()).place);
    const like: UnitRecord = JSON.parse(readFileSync(fixture('unit-record-v1.json'), 'utf8'));
    const records = Array.from({ length: 16 }, (_, index) => {
      const time = new Date(Date.UTC(2026, 0, 1, index % 2, index));
      return { ...like, id: recordIdAt(time), started: time.toISOString() };
    });
    await Promise.all(records.map((record) => store.save(record)));
    if (kind === 'folder')
      for (const hour of ['00', '01']) utimesSync(join(store.name, 'records/20260101', hour), 1, 1);
    const first = await readRuns(store);
    const list = vi.spyOn(store, 'list');
    expect(await readRuns(store)).toEqual(first);
    expect(await readRuns(store, { since: new Date('2026-01-01T01:10Z') })).toHaveLength(3);
    await store.save({ ...records[0]!, outcome: 'FAIL' });
    expect((await readRuns(store)).at(-1)?.verdict).toBe('FAIL');
    expect(list.mock.calls).toEqual([['20260101T00']]);

    const [cache] = readdirSync(join(home, 'cache'));
    writeFileSync(join(home, 'cache', cache!, '20260101T01.json'), '{"stamp');
    expect(await readRuns(store)).toHaveLength(16);
  });
});

it('counts the failures at two prompts without a name apart, and asks with the unit', async () => {
  const torque = '- prompt: { text: Torque?, as: torque, min: 4, unit: Nm }';
  const { run } = await station(recipeFile([torque, '- prompt: Green?', '- prompt: Shut?']));
  const answers: Record<string, string> = { 'Torque? (Nm)': '5', 'Green?': '' };
  const record = await run(await newUnit(), { ask: async ({ text }) => answers[text] });
  expect(statisticsOf([record]).failures).toEqual([
    { cause: 'Ask the operator (step 3)', kind: 'prompt', count: 1 },
  ]);
});
