// A units file whose columns are titled with paths.
import { secretsLeftOut, type Backup, type BackupItem } from '../../../shared/backup';
import { groupBy } from '../../../shared/collections';
import { listed } from '../../../shared/format-value';
import { t } from '../../../shared/language/english';
import { itemPrefixOf, lettersOf } from '../../../shared/names';
import { adviceOn, nearestPath } from '../../../shared/nearest-name';
import { shapeOfItem } from '../../../shared/shape';
import { nameOf } from '../../../shared/tree';
import { isMeasure } from '../../../shared/units';
import { isStored } from '../../backup/select';
import { trimPath } from '../../connection/connection';
import { badFile } from '../../files/file-errors';
import { keyOf, placeholdersIn } from '../recipe/templates';
import { readUnitsFile } from '../recipe/units-file';
import type { Assignment, UnitList } from './unit-list';

export interface TableFile {
  name: string;
  bytes: Buffer;
  encoding?: string;
}

const keysOf = ({ path }: BackupItem): string[] => [keyOf(path), keyOf(`/${path}`)];

export async function unitsInTable(golden: Backup, file: TableFile): Promise<UnitList> {
  const measures = golden.items.flatMap((item) => {
    const { unit } = item;
    const isQuantity = unit && isMeasure(unit) && shapeOfItem(item).kind !== 'string';
    return isQuantity ? keysOf(item).map((key) => [key, unit] as const) : [];
  });
  const used = golden.items.flatMap(keysOf);
  const table = await readUnitsFile(file.bytes, file.name, used, new Map(measures), file.encoding);
  const byKey = groupBy(golden.items, ({ path }) => keyOf(path));
  const assignments: Assignment[] = [];
  const unused: string[] = [];
  for (const [key, title] of table.titles) {
    if (key === '' || key === 'serial') continue;
    const refuse = (problem: string): Error => badFile(file.name, t`Column "${title}": ${problem}`);
    const path = trimPath(title);
    const alike = (used.includes(key) && byKey.get(keyOf(path))) || [];
    const item = alike.length > 1 ? alike.find((it) => it.path === path) : alike[0];
    const problem = item ? whyNotInImage(golden, item) : whyNoItem(golden, path);
    if (problem) throw refuse(problem);
    if (assignments.some((it) => it.item === item)) throw refuse(t`Another column sets it too.`);
    if (item) assignments.push({ item, given: `{${key}}` });
    else unused.push(`"${title}"`);
  }
  return {
    assignments,
    units: table.rows.map((row) => ({
      serial: row.serial,
      values: row.values,
      blame: ({ given }, problem) =>
        table.describe(row, placeholdersIn(given)[0] ?? 'serial', problem),
    })),
    notes:
      unused.length > 0
        ? [t`These columns are not titled with a path, and set nothing: ${listed(unused, 20)}.`]
        : [],
  };
}

export function whyNotInImage(golden: Backup, item: BackupItem): string | undefined {
  if (item.class === 'read-only') return t`${item.path} is read-only.`;
  return golden.image || isStored(golden, item)
    ? undefined
    : t`The firmware does not store ${item.path}, so no image can set it.`;
}

/** Nothing for a title such as "Customer" or "P/N". One that was meant as a path must not be passed over. */
function whyNoItem(golden: Backup, title: string): string | undefined {
  if (secretsLeftOut(golden).some((path) => keyOf(path) === keyOf(title)))
    return t`The backup was taken without secrets, and so lacks the type of this one. Take it with them.`;
  const paths = golden.items.map(({ path }) => path);
  const isMeant =
    /\w\w\/\w\w/.test(title) ||
    itemPrefixOf(title) !== undefined ||
    paths.some((path) => [path, nameOf(path)].map(lettersOf).includes(lettersOf(title))) ||
    (/[a-z][A-Z]|_/.test(title) && nearestPath(title, paths) !== undefined);
  return isMeant
    ? t`The backup has no such item. ${adviceOn(title, paths)} If it is to set nothing, rename the column.`
    : undefined;
}
