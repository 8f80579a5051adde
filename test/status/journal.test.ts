import { appendFileSync, cpSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { setValues } from '../../main/change/set-values';
import { keptTimeline } from '../../main/jobs/events';
import { readRecording } from '../../main/monitor/recording/read-recording';
import { Journal, journalFileOf } from '../../main/status/journal';
import { watch } from '../../main/status/watch';
import { Witness } from '../../main/status/witness';
import { f32 } from '../../shared/value';
import { temporaryHome } from '../studio/support';
import { makeNode, wire } from '../support/bench';
import { pack, stillBms } from './support';

async function watched() {
  const bms = await stillBms();
  const witness = async () => {
    const it = await Witness.of(bms.connection, await bms.connection.discover());
    onTestFinished(it.follow((ask) => ask()));
    return it;
  };
  const first = await witness();
  const step = async (measured: object, witnesses = [first]) => {
    bms.measure(measured);
    for (const it of witnesses) {
      it.live.expire();
      await it.read(0);
    }
  };
  const events = async () => (await bms.status({}, { events: Infinity })).events.toReversed();
  return { ...bms, first, witness, step, events };
}

it('keeps each of several trips with the values that caused it, for a later visit', async () => {
  const { step, status, events } = await watched();
  for (const volts of [2.41, 2.42]) {
    await step({ rCellVoltages_V: pack({ 7: 2.6 }), rPackCurrent_A: -30 });
    await step({ rCellVoltages_V: pack({ 7: volts }), rErrorFlags: 1 });
    await step({ rCellVoltages_V: pack({ 7: 2.9 }), rPackCurrent_A: 0 });
    expect((await status()).faults).toMatchObject([
      { since: expect.any(String), detail: expect.stringContaining(`Cell 7 was at ${volts} V`) },
    ]);
    await step({ rErrorFlags: 0 });
  }
  const trips = (await events()).filter(({ text }) => text.endsWith('Cell undervoltage'));
  expect(trips.map(({ kind }) => kind)).toEqual(['fault', 'cleared', 'fault', 'cleared']);
  expect(trips[0]?.values).toMatchObject({ 'Meas/rPackCurrent_A': -30 });
  expect(trips[0]?.readings).toContain('2.410 V (cell 7)');
});

it('calls a reading cleared when it is back, and not when the unit flags it', async () => {
  const { step, events } = await watched();
  const cleared = async () => (await events()).filter(({ kind }) => kind === 'cleared');
  await step({ rCellVoltages_V: pack({ 7: 2.41 }) });
  await step({ rErrorFlags: 1 });
  expect(await cleared()).toEqual([]);
  await step({ rCellVoltages_V: pack({}) });
  expect(await cleared()).toMatchObject([
    { text: 'Cleared: The cells are far apart' },
    { text: 'Cleared: Cell 7 is beyond its limit' },
  ]);
});

it('says so where no reading caught the cause, and gives the one before', async () => {
  const { step, status } = await watched();
  await step({ rPackCurrent_A: -41 });
  await step({ rPackCurrent_A: 0, rErrorFlags: 4 });
  expect((await status()).faults[0]?.detail).toMatch(
    /^It struck at .*No reading caught its cause. The nearest: Battery current was at -41 A/,
  );
});

it('takes a fault that two have watched for one, and says of one that nobody saw come', async () => {
  const { step, first, witness, events, status } = await watched();
  const both = [first, await witness()];
  await step({ rErrorFlags: 4 }, both);
  await step({ rErrorFlags: 0 }, both);
  await status({ rErrorFlags: 32 });
  expect(
    (await events()).map(({ text, detail = '' }) => [text, /nothing was watching/.test(detail)]),
  ).toEqual([
    ['Short circuit', false],
    ['Cleared: Short circuit', false],
    ['Open cell wire', true],
  ]);
});

it('has a write once, a change by another, an outage and a restart, also with the unit away', async () => {
  const { connection, node, step, first } = await watched();
  const { device } = connection;
  await setValues(connection, [{ path: 'Conf/sNominalCapacity_Ah', text: '280' }]);
  node.poke('Conf/sChgMaxTemp_degC', f32(40));
  await step({});
  device.emit('state', 'silent', 'No answer.');
  device.emit('restart');
  await step({});
  await first.journal.flush();
  const { events } = (await keptTimeline(device.identity.nodeId!.toLowerCase()))!;
  expect(events.map(({ kind }) => kind).reverse()).toEqual([
    'write',
    'setting',
    'outage',
    'restart',
    'return',
  ]);
  expect(events.at(-1)).toMatchObject({
    detail: 'Battery capacity: 50 Ah → 280 Ah',
    values: { 'Meas/rErrorFlags': 0 },
  });
  expect((await keptTimeline(device.identity.nodeId!, '2999-01-01'))?.events).toEqual([]);
  await expect(keptTimeline('AB', 'yesterday')).rejects.toThrow('is no time');
});

it('keeps a later change of a value that it does not show, but not one that two have seen', async () => {
  const journal = await Journal.of({});
  const change = (minute: number, second = 0) =>
    journal.add({
      ...{ kind: 'setting', key: 'Conf/sCode', text: 'Code changed' },
      time: new Date(Date.UTC(2026, 0, 1, 0, minute, second)).toISOString(),
    });
  expect([change(0), change(0, 2), change(5)]).toEqual([true, false, true]);
});

it('no longer speaks of a clock that has been set', async () => {
  await temporaryHome();
  const node = await makeNode({ extends: 'bms', objects: { t_s: { value: 100 } } });
  const connection = await wire(node);
  const witness = await Witness.of(connection, await connection.discover());
  onTestFinished(witness.follow((ask) => ask()));
  expect(witness.live.status.clock).toBe('Its clock is not set.');
  await setValues(connection, [{ path: 't_s', text: String(Math.round(Date.now() / 1000)) }]);
  await witness.read(0);
  expect(witness.live.status.clock).toBeUndefined();
});

it('is fed with nobody asking, and so is the recording', async () => {
  const { connection, measure } = await stillBms();
  const { witness, stop } = await watch(connection, await connection.discover(), {
    inTurn: (read) => read(),
  });
  onTestFinished(stop);
  measure({ rErrorFlags: 32 });
  await vi.waitFor(
    () => expect(witness.journal.entries.at(-1)?.text).toBe('Open cell wire'),
    30_000,
  );
  await stop();
  const [flags] = (await readRecording(connection.device.identity, { paths: ['Meas/rErrorFlags'] }))
    .items;
  expect([...new Set(flags?.values.filter((it) => it !== null))]).toEqual([0, 32]);
});

it('opens version 1, goes on after a line that was cut short, and stays bounded', async () => {
  await temporaryHome();
  const [unit, file] = [{ nodeId: 'AB' }, journalFileOf('AB')];
  cpSync(new URL('../fixtures/journal-1.jsonl', import.meta.url), file);
  appendFileSync(file, `{"time":"2026-12-${' '.repeat(4 * 2 ** 20)}`);
  const journal = await Journal.of(unit);
  expect([...journal.onsets.keys()]).toEqual(['Meas/rErrorFlags 0']);
  journal.add({ time: new Date().toISOString(), kind: 'restart', text: 'It restarted' });
  await journal.flush();
  expect(statSync(file).size).toBeLessThan(1000);
  const later = await Journal.of(unit);
  expect([later.entries.map(({ kind }) => kind), later.cells]).toEqual([
    ['cells', 'fault', 'restart'],
    { had: [1, 2, 3, 4], count: 4 },
  ]);
});

it('says that it could not be saved', async () => {
  await temporaryHome();
  mkdirSync(dirname(dirname(journalFileOf('AB'))), { recursive: true });
  writeFileSync(dirname(journalFileOf('AB')), '');
  const journal = await Journal.of({ nodeId: 'AB' });
  journal.add({ time: new Date().toISOString(), kind: 'restart', text: 'It restarted' });
  await journal.flush();
  expect(journal.problem).toContain('journal');
});
