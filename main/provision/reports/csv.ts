import { durationMs, type UnitRecord } from '../../../shared/provision';
import { textCell, toCsv } from '../../files/csv';

const COLUMNS: Record<string, (record: UnitRecord) => string | undefined> = {
  serial: (it) => it.serial,
  'node id': (it) => it.nodeId,
  outcome: (it) => it.outcome,
  reason: (it) => it.reason,
  started: (it) => it.started,
  seconds: (it) => (it.finished ? String((durationMs(it) ?? 0) / 1000) : undefined),
  type: (it) => it.type,
  firmware: (it) => it.firmware,
  station: (it) => it.station,
  fixture: (it) => it.fixture,
  operator: (it) => it.operator,
  scan: (it) => it.scan,
  recipe: (it) => it.recipe.name,
  'recipe sha256': (it) => it.recipe.sha256,
  record: (it) => it.id,
};

/** A path that is measured again gets another column. */
function readingsOf({ steps }: UnitRecord): Map<string, string | undefined> {
  const readings = new Map<string, string | undefined>();
  const measured = steps.filter(({ kind }) => kind === 'measure' || kind === 'wait');
  for (const { path, value } of measured.flatMap((step) => step.measurements)) {
    let title = path;
    for (let count = 2; readings.has(title); count++) title = `${path} (${count})`;
    readings.set(title, value);
  }
  return readings;
}

/** A row for each run, with a column for each measurement. */
export function toRecordsCsv(records: UnitRecord[]): string {
  const readings = records.map(readingsOf);
  const titles = [...new Set(readings.flatMap((row) => [...row.keys()]))];
  const cell = (text = ''): string => (/^-[\d.]+(e[+-]?\d+)?$/.test(text) ? text : textCell(text));
  const rows = records.map((record, index) => [
    ...Object.values(COLUMNS).map((column) => textCell(column(record) ?? '')),
    ...titles.map((title) => cell(readings[index]?.get(title))),
  ]);
  return toCsv([[...Object.keys(COLUMNS), ...titles.map(textCell)], ...rows]);
}
