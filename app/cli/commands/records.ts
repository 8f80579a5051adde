import { toPlainJson } from '../../../main/backup/value-json';
import { formatValue } from '../../../shared/format-value';
import type { Value } from '../../../shared/value';
import { EXIT } from '../exit-status';
import { withDevice, type CommonOptions } from '../job';
import { printJson, showValue } from '../show';
import { print, table } from '../terminal';

export function run(address: string, path: string, options: CommonOptions): Promise<number> {
  return withDevice(address, options, async (connection, job) => {
    const records = await connection.require(path, 'records');
    const rows = await connection.device.records.readAll(records, job);
    if (options.json) printJson({ path: records.path, records: rows.map(toPlainJson) });
    else print(rows.length > 0 ? showRows(rows) : `${records.path} is empty.`);
    return EXIT.done;
  });
}

function showRows(rows: Value[]): string[] {
  const fields = rows.map(
    (row) =>
      new Map(
        row.type === 'map' ? row.entries.map(([key, value]) => [formatValue(key), value]) : [],
      ),
  );
  const columns = [...new Set(fields.flatMap((row) => [...row.keys()]))];
  const cells = fields.map((row, index) => [
    String(index),
    ...columns.map((column) => showValue(row.get(column))),
  ]);
  return table([['#', ...columns], ...cells]);
}
