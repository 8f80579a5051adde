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

it('runs each unit once, and again after it was taken out', async () => {
  const { fixture, socket, records, moreLooks } = await watched([WRITE_SERIAL]);
  const [a, b] = [await newUnit('A'), await newUnit('B')];
  for (const unit of [a, b, undefined, b]) {
    socket.plug(unit);
    await moreLooks();
    expect(fixture.state.phase).toBe(unit ? 'done' : 'empty');
  }
  expect(records.map(({ outcome, nodeId, serial }) => `${outcome} ${nodeId} ${serial}`)).toEqual([
    'PASS A BMS-000001',
    'PASS B BMS-000002',
    'PASS B BMS-000002',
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
