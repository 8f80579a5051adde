import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { exportRecords } from '../../main/monitor/export-records';
import { SampleLog } from '../../main/monitor/sample-log';
import { array, f32, int, string, type Value } from '../../shared/value';
import { scratchFolder } from '../support/bench';
import { cli } from '../support/processes';

const map = (fields: Record<string, Value>): Value => ({
  type: 'map',
  entries: Object.entries(fields).map(([key, value]) => [string(key), value]),
});
const csvOf = (file: string) => Papa.parse<string[]>(readFileSync(file, 'utf8').trim()).data;
const RECORDS = [
  map({ rNote: string('=1+1'), rValue: f32(-3.65) }),
  map({ rNote: string('-5'), Cell: map({ rTemps: array([int(1), int(2n ** 63n)]) }) }),
  map({ rNote: string('@a,"b"\nc'), '+odd': string('+1') }),
];
const LIST = { kind: 'records', path: 'Log', count: RECORDS.length } as const;
const read = async (index: number) => RECORDS[index]!;

test('a CSV has a column for every leaf of any record, and no text in it is a formula', async () => {
  const folder = scratchFolder();
  await exportRecords(LIST, read, join(folder, 'log.CSV'));
  expect(csvOf(join(folder, 'log.CSV'))).toEqual([
    ['index', 'rNote', 'rValue', 'Cell/rTemps[1]', 'Cell/rTemps[2]', "'+odd"],
    ['0', "'=1+1", '-3.65', '', '', ''],
    ['1', "'-5", '', '1', '9223372036854775808', ''],
    ['2', `'@a,"b"\nc`, '', '', '', "'+1"],
  ]);
  expect(readdirSync(folder)).toEqual(['log.CSV']);
});

test.each(['csv', 'json'])('a cancelled export to %s leaves the old file alone', async (format) => {
  const folder = scratchFolder();
  const [file, controller] = [join(folder, `log.${format}`), new AbortController()];
  writeFileSync(file, 'old');
  const job = { signal: controller.signal, onProgress: () => controller.abort() };
  await expect(exportRecords(LIST, read, file, job)).rejects.toMatchObject({ code: 'cancelled' });
  expect([readdirSync(folder), readFileSync(file, 'utf8')]).toEqual([[`log.${format}`], 'old']);
});

test('a log has a line for each element, and keeps text as text', async () => {
  const file = join(scratchFolder(), 'log.csv');
  const log = await SampleLog.create(file);
  const values = [
    { path: 'rCells_V', value: array([f32(3.3), f32(-1)]) },
    { path: 'sLabel', value: string('=cmd') },
  ];
  log.add('=unit', { time: 0, values });
  await log.close();
  expect(csvOf(file).map((row) => row.slice(1).join())).toEqual([
    'device,item,value',
    "'=unit,rCells_V[1],3.3",
    "'=unit,rCells_V[2],-1",
    "'=unit,sLabel,'=cmd",
  ]);
});

test('records and monitor write the format that the extension names', async () => {
  const folder = scratchFolder();
  const json = (name: string) => JSON.parse(readFileSync(join(folder, name), 'utf8'));
  await cli(folder, ['records', 'sim:charger', 'Log', '-o', 'log.json']);
  expect(json('log.json').records[1]).toEqual({ t_s: 1767195000, rErrorFlags: 256, rBat_V: 14.91 });

  const polling = ['--items', 'Networking', 'Meas/rState', '--interval', '20', '--count', '3'];
  await cli(folder, ['monitor', 'sim:bms', ...polling, '-o', 'poll.json'], {
    THINGSET_TOKEN: 'expert123',
  });
  expect(json('poll.json').map(({ values }: { values: object }) => values)).toEqual(
    Array(3).fill({
      'Networking/sWiFiSSID': 'Garage',
      'Networking/pCANNodeAddr': 1,
      'Meas/rState': 3,
    }),
  );

  const timed = await cli(folder, [
    'monitor',
    'sim:charger',
    '--duration',
    '3',
    '-o',
    'reports.csv',
  ]);
  expect(timed.status).toBe(0);
  expect(csvOf(join(folder, 'reports.csv'))[2]?.slice(1, 3)).toEqual([
    'SBX24A7K',
    'Battery/rVoltage_V',
  ]);
  expect(await cli(folder, ['records', 'sim:charger', 'Log', '-o', 'log.txt'])).toMatchObject({
    status: 2,
  });
});
