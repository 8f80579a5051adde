import { compareBackups, type Comparison } from '../../../main/backup/compare';
import { requireInBackups } from '../../../main/backup/plan';
import { loadBackup } from '../../../main/backup/read-backup';
import { takeSnapshot } from '../../../main/backup/snapshot';
import { trimPath } from '../../../main/connection/connection';
import { isFile } from '../../../main/files/is-file';
import type { Backup, BackupItem } from '../../../shared/backup';
import { counted } from '../../../shared/format-value';
import { ITEM_CLASSES, type ItemClass } from '../../../shared/tree';
import { EXIT } from '../exit-status';
import { withDevice, type CommonOptions } from '../job';
import { printJson, showValue, valueJson } from '../show';
import { print, table, warn } from '../terminal';

type Options = CommonOptions & { include?: ItemClass[]; all?: boolean; only?: string[] };

export async function run(a: string, b: string, options: Options): Promise<number> {
  const classes = options.all
    ? ITEM_CLASSES.filter((name) => name !== 'secret' || options.include?.includes(name))
    : ['setting' as const, ...(options.include ?? [])];
  const secrets = classes.includes('secret');
  const sides = [await load(a, options, secrets), await load(b, options, secrets)] as const;
  const only = options.only?.map(trimPath);
  requireInBackups(only, [...sides]);
  const comparison = compareBackups(...sides, classes, only);
  const { warnings, different, onlyInA, onlyInB, same } = comparison;
  warn(warnings.map((warning) => `Warning: ${warning}`));
  if (options.json) {
    const brief = (item: BackupItem): object => ({
      path: item.path,
      class: item.class,
      value: valueJson(item.value),
    });
    printJson({
      different: different.map(({ a, b }) => ({
        path: a.path,
        class: a.class,
        a: valueJson(a.value),
        b: valueJson(b.value),
      })),
      onlyInA: onlyInA.map(brief),
      onlyInB: onlyInB.map(brief),
      same,
      warnings,
    });
  } else {
    printComparison(comparison, a, b);
  }
  return different.length + onlyInA.length + onlyInB.length > 0 ? EXIT.differs : EXIT.done;
}

async function load(source: string, options: CommonOptions, secrets: boolean): Promise<Backup> {
  const namesFile = /\.json$/i.test(source) && !/^[a-z]{2,}:/i.test(source);
  if (namesFile || (await isFile(source))) return loadBackup(source);
  return withDevice(source, options, (connection, job) =>
    takeSnapshot(connection, { ...job, secrets, justConnected: true }),
  );
}

function printComparison(
  { different, onlyInA, onlyInB, same, ignored }: Comparison,
  a: string,
  b: string,
): void {
  const show = (item: BackupItem): string => showValue(item.value, item.unit);
  const rows = [
    ...different.map((pair) => [pair.a.path, show(pair.a), show(pair.b)]),
    ...onlyInA.map((item) => [item.path, show(item), '(absent)']),
    ...onlyInB.map((item) => [item.path, '(absent)', show(item)]),
  ];
  if (rows.length > 0) print([...table([['', a, b], ...rows]), '']);
  print(
    `${rows.length > 0 ? counted(rows.length, 'difference') : 'No differences'}; ${same} the same.`,
  );
  if (ignored > 0)
    print(
      `Not counted: ${counted(ignored, 'difference')} in other classes of item; --all shows them.`,
    );
}
