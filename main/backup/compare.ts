import type { Backup, BackupItem } from '../../shared/backup';
import { byPath } from '../../shared/collections';
import { sameValue } from '../../shared/compare-values';
import { isWithin, type Identity, type ItemClass } from '../../shared/tree';
import { DIALECTS } from '../protocol/dialects';

export interface Comparison {
  warnings: string[];
  different: { a: BackupItem; b: BackupItem }[];
  onlyInA: BackupItem[];
  onlyInB: BackupItem[];
  same: number;
  /** Items of other classes that differ too. */
  ignored: number;
}

export function compareBackups(
  a: Backup,
  b: Backup,
  classes: readonly ItemClass[],
  only?: string[],
): Comparison {
  const selected = ({ path }: BackupItem): boolean => isSelected(path, only);
  const counts = (item: BackupItem): boolean => classes.includes(item.class);
  const inA = byPath(a.items);
  const inB = byPath(b.items);
  const pairs = a.items.filter(selected).flatMap((item) => {
    const other = inB.get(item.path);
    return other ? [{ a: item, b: other }] : [];
  });
  const differs = (pair: Comparison['different'][number]): boolean =>
    !sameValue(pair.a.value, pair.b.value);
  const relevant = pairs.filter((pair) => counts(pair.a) || counts(pair.b));
  const different = relevant.filter(differs);
  return {
    warnings: identityWarnings(a.device, b.device),
    different,
    onlyInA: a.items.filter((item) => selected(item) && counts(item) && !inB.has(item.path)),
    onlyInB: b.items.filter((item) => selected(item) && counts(item) && !inA.has(item.path)),
    same: relevant.length - different.length,
    ignored: pairs.filter(differs).length - different.length,
  };
}

export function isSelected(path: string, only: string[] | undefined): boolean {
  return only?.some((ancestor) => isWithin(path, ancestor)) ?? true;
}

export function identityWarnings(a: Identity, b: Identity): string[] {
  const fields = [
    ['type', 'device types'],
    ['firmware', 'firmware versions'],
    ['dialect', 'protocol generations'],
  ] as const;
  const shown = (side: Identity, field: keyof Identity): string =>
    field === 'dialect' ? DIALECTS[side.dialect].label : (side[field] ?? 'unknown');
  return fields
    .filter(([field]) => a[field] !== b[field])
    .map(([field, plural]) => `The ${plural} differ: ${shown(a, field)} and ${shown(b, field)}.`);
}
