import { readFileSync } from 'node:fs';
import Papa from 'papaparse';
import { expect, it } from 'vitest';
import { fixtureName } from '../../main/provision/open-unit';
import { toCertificate } from '../../main/provision/reports/certificate';
import { toJUnit } from '../../main/provision/reports/junit';
import { unitRecordSchema, type UnitRecord } from '../../shared/provision';
import { statisticsOf } from './statistics';
import { fixture } from './support/line';
import { toRecordsCsv } from './support/records';

const passed = unitRecordSchema.parse(
  JSON.parse(readFileSync(fixture('unit-record-v1.json'), 'utf8')),
);
const odd = '=1+1<b>"&\0';
const failed: UnitRecord = {
  ...passed,
  outcome: 'FAIL',
  serial: odd,
  firmware: odd,
  reason: odd,
  steps: [
    {
      ...passed.steps[7]!,
      status: 'failed',
      measurements: [{ path: odd, value: '-1.5', passed: false }],
    },
  ],
};

it('exports CSV in which text stays text and numbers stay numbers', () => {
  const rows = Papa.parse(toRecordsCsv([passed, failed]), {
    header: true,
    skipEmptyLines: true,
  }).data;
  expect(rows).toMatchObject([
    { serial: 'BMS-000041', outcome: 'PASS', 'Conf/sCellCount': '16' },
    { serial: `'${odd}`, firmware: `'${odd}`, reason: `'${odd}`, [`'${odd}`]: '-1.5' },
  ]);
});

it('escapes device text in the certificate and in JUnit', () => {
  for (const text of [toCertificate(failed), toJUnit([failed])]) {
    expect(text).toContain('=1+1&#60;b&#62;&#34;&#38;\ufffd');
    expect(text).not.toMatch(/<b>|\0/);
  }
  expect(toCertificate(failed)).not.toContain('certificate');
  expect(toCertificate(passed)).toMatch(/Test certificate.*BMS-000041.*4 to 16/s);
});

it('counts a run that went wrong outside its steps as a JUnit error', () =>
  expect(toJUnit([{ ...passed, outcome: 'ERROR', reason: 'No store' }])).toMatch(
    /errors="1".*<error message="No store"/s,
  ));

it('counts yield by units, and failures by step', () => {
  const timed = (seconds: number) => ({
    started: new Date(0).toISOString(),
    finished: new Date(seconds * 1000).toISOString(),
  });
  const runs = [
    { ...failed, nodeId: 'A' },
    { ...passed, nodeId: 'A', ...timed(2) },
    { ...passed, nodeId: 'B', ...timed(3) },
    { ...failed, nodeId: 'B', duplicateNodeId: true },
    { ...passed, nodeId: 'C', ...timed(60) },
    { ...failed, nodeId: 'D' },
    { ...passed, nodeId: 'E', outcome: 'ABORTED' as const },
  ].map((record, index) => ({ ...record, id: `${index}` }));
  expect(statisticsOf(runs.reverse())).toEqual({
    runs: 7,
    units: 5,
    passed: 3,
    passedFirst: 2,
    unfinished: 1,
    cycleMs: 3000,
    failures: [
      { cause: 'Measure Conf/sCellCount', kind: 'measure', count: 2 },
      { cause: 'Duplicate node ID', count: 1 },
    ],
  });
});

it("leaves credentials out of a fixture's name", () =>
  expect(fixtureName('wss://me:pw@localhost/ts?token=t&node=AB')).toBe(
    'wss://localhost/ts?node=AB',
  ));
