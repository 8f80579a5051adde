import { expect, it, onTestFinished } from 'vitest';
import { Fixture, type FixtureOptions } from '../../main/provision/fixture';
import type { UnitRecord } from '../../shared/provision';
import { until } from '../support/processes';
import { COUNTER, Socket, WRITE_SERIAL, newUnit, recipeFile, station } from './support/line';

async function watched(steps: string[], options: Partial<FixtureOptions> = {}) {
  const { setup } = await station(recipeFile(steps, COUNTER));
  const socket = new Socket(undefined, setup.recipe);
  const records: UnitRecord[] = [];
  let looks = 0;
  const open = () => (looks++, socket.open());
  const onRecord = (record: UnitRecord) => records.push(record);
  const fixture = new Fixture(setup, { name: 'F', open, pollMs: 5, onRecord, ...options });
  const stopper = new AbortController();
  const watching = fixture.watch(stopper.signal);
  const stop = () => (stopper.abort(), watching);
  onTestFinished(stop);
  const moreLooks = (goal = looks + 4) => until(() => looks >= goal);
  return { fixture, socket, records, stop, moreLooks };
}

it('runs each unit once, again after it was taken out, and a twin that takes its place', async () => {
  const { fixture, socket, records, moreLooks } = await watched([WRITE_SERIAL]);
  const [a, b] = [await newUnit('A'), await newUnit('B')];
  for (const unit of [a, b, undefined, b, await newUnit('B')]) {
    socket.plug(unit);
    await moreLooks();
    expect(fixture.state.phase).toBe(unit ? 'done' : 'empty');
  }
  expect(records.map(({ outcome, nodeId, serial }) => `${outcome} ${nodeId} ${serial}`)).toEqual([
    'PASS A BMS-000001',
    'PASS B BMS-000002',
    'PASS B BMS-000002',
    'FAIL B undefined',
  ]);
});

it('waits for a scan, shows a question, and records a run that is stopped there', async () => {
  const { fixture, socket, records, stop, moreLooks } = await watched(
    ['- prompt: "Close {scan}."'],
    { waitsForScan: true },
  );
  expect(() => fixture.start({ scan: 'early' })).toThrow(/No unit is waiting/);
  socket.plug(await newUnit());
  await moreLooks();
  expect(fixture.state.phase).toBe('ready');
  fixture.start({ scan: 'L1' });
  await until(() => fixture.state.question?.text === 'Close L1.');
  await stop();
  expect(records).toMatchObject([{ outcome: 'ABORTED', scan: 'L1' }]);
});

it('takes a verdict down while its unit is silent, but does not run it again after a glitch', async () => {
  const silences: unknown[] = [];
  const { socket, records, moreLooks } = await watched([WRITE_SERIAL], {
    onChange: ({ silent }) => {
      if (silent) socket.plug(unit);
      silences.push(silent);
    },
  });
  const unit = await newUnit();
  for (const plugged of [unit, undefined]) {
    socket.plug(plugged);
    await moreLooks();
  }
  expect([silences.slice(-2), records.length]).toEqual([[true, false], 1]);
});
