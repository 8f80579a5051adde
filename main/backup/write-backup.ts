import { LosslessNumber, stringify } from 'lossless-json';
import type { Backup, BackupItem } from '../../shared/backup';
import { titleOf } from '../../shared/names';
import { nameOf } from '../../shared/tree';
import { writeWhole } from '../files/write-whole';
import { toPlainJson, toTypedJson } from './value-json';

export const BACKUP_FORMAT = 'thingset-studio/backup';
export const BACKUP_VERSION = 1;

/** One item per line in the device's order, so that two backups compare well in git. */
export function formatBackup(backup: Backup): string {
  const list = (lines: string[], indent = '  '): string =>
    lines.length === 0
      ? '[]'
      : `[\n${lines.map((line) => `${indent}  ${line}`).join(',\n')}\n${indent}]`;
  const line = (json: unknown): string => stringify(json) ?? 'null';
  const records = backup.records.map(
    ({ path, rows }) =>
      `{"path":${line(path)},"rows":${list(rows.map(toPlainJson).map(line), '    ')}}`,
  );
  const fields = {
    format: line(BACKUP_FORMAT),
    version: line(BACKUP_VERSION),
    created: line(backup.created),
    device: line(backup.device),
    items: list(backup.items.map(itemJson).map(line)),
    subsets: list(backup.subsets.map(line)),
    records: list(records),
    unread: list(backup.unread.map(line)),
  };
  return `{\n${Object.entries(fields)
    .map(([key, text]) => `  "${key}": ${text}`)
    .join(',\n')}\n}\n`;
}

function itemJson({
  path,
  id,
  value,
  declaredType,
  title,
  unit,
  min,
  max,
  ...rest
}: BackupItem): unknown {
  return {
    path,
    id,
    ...toTypedJson(value, declaredType),
    class: rest.class,
    title: title === titleOf(nameOf(path)) ? undefined : title,
    unit,
    min: min && new LosslessNumber(min),
    max: max && new LosslessNumber(max),
  };
}

export function saveBackup(file: string, backup: Backup): Promise<void> {
  const secret = backup.items.some((item) => item.class === 'secret');
  return writeWhole(file, formatBackup(backup), { secret });
}
