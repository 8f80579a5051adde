import {
  isUndo,
  secretsLeftOut,
  type Backup,
  type BackupItem,
  type ComparisonRow,
} from '../../shared/backup';
import { byPath } from '../../shared/collections';
import { sameValue } from '../../shared/compare-values';
import { formatValue } from '../../shared/format-value';
import { isUnnamed } from '../../shared/image';
import { t } from '../../shared/language/english';
import { holdsWanted, withUnit } from '../../shared/profile/steps';
import { hasRole } from '../../shared/roles';
import type { Identity, ItemClass } from '../../shared/tree';
import { array, string, type Value } from '../../shared/value';
import { DIALECTS } from '../protocol/dialects';
import { wasUnread } from './unread';
import { onNewestPaths } from './older-firmware';
import { isSelected } from './select';

export interface Comparison {
  warnings: string[];
  rows: ComparisonRow[];
  /** Items of other classes that differ too. */
  ignored: number;
  /** Those of them that are IDs without a name, and so may be settings. */
  unnamed: string[];
  /** What could be written, is not compared, and differs or may: a side has left it out as a secret. */
  passedOver: string[];
  /** Those of them that were seen to differ. */
  knownToDiffer: string[];
  /** The others. */
  mayDiffer: string[];
  /** Items that one side has, and the others, being tables or the like, do not name. */
  leftOut: number;
}

/** What one side has at a path. */
interface Stated {
  item: BackupItem;
  isWanted: boolean;
}

const isFromTable = ({ items }: Backup): boolean => items.some(({ untyped }) => untyped);

const isOfWanted = (backup: Backup): boolean =>
  backup.excerpt ? backup.excerpt.kind !== 'replies' : isFromTable(backup);

const isPartial = (backup: Backup): boolean =>
  !!backup.excerpt || isUndo(backup) || isFromTable(backup);

/**
 * Lays any number of backups side by side. An item that one of them lacks differs, unless that one
 * names only some settings, and is held against a whole unit.
 */
export function compareBackups(
  given: Backup[],
  classes: readonly ItemClass[],
  only?: string[],
): Comparison {
  const backups = onNewestPaths(given);
  // A file of another kind has no subsets, and an older firmware other ones, which is no difference.
  const withSubsets = backups.every(
    (backup, at) => backup.subsets.length > 0 && backup.items === given[at]?.items,
  );
  const sets = backups.map((backup) => (withSubsets ? subsetsAsItems(backup) : []));
  const setPaths = byPath(sets.flat());
  const sides = backups.map((backup, at) => byPath([...backup.items, ...(sets[at] ?? [])]));
  const areWanted = backups.map(isOfWanted);
  const partial = backups.every(isPartial) ? [] : backups.map(isPartial);
  const paths = [...new Set(sides.flatMap((side) => [...side.keys()]))].filter((path) =>
    isSelected(path, only),
  );
  const [first, ...others] = backups.map(({ device }) => device);
  const warnings = [
    ...new Set(others.flatMap((other) => (first ? identityWarnings(first, other) : []))),
  ];
  const comparison: Comparison = {
    warnings,
    rows: [],
    ignored: 0,
    passedOver: [],
    knownToDiffer: [],
    mayDiffer: [],
    unnamed: [],
    leftOut: 0,
  };

  for (const path of paths) {
    const items = sides.map((side) => side.get(path));
    const stated = items.flatMap((item, side) =>
      item ? [{ item, isWanted: !!areWanted[side] }] : [],
    );
    const lacking = [...items.keys()].filter((side) => !items[side]);
    const silent = lacking.filter((side) => partial[side]);
    const disagree = !allPairs(stated, agree);
    const present = stated.map(({ item }) => item);
    const shown =
      present.find((item) => item.class === 'secret') ??
      present.find((item) => classes.includes(item.class));
    if (!shown || !classes.includes(shown.class)) {
      if (disagree) comparison.ignored++;
      const mayBeWritten = present.some((item) => item.class !== 'read-only');
      if (disagree && mayBeWritten && !hasRole(path, 'unique', 'convention'))
        comparison.knownToDiffer.push(path);
      if (disagree && isUnnamed({ path })) comparison.unnamed.push(path);
      continue;
    }
    if (silent.length > 0 && items.length - silent.length < 2) {
      comparison.leftOut++;
      continue;
    }
    const differs = disagree || lacking.length > silent.length;
    const unread = lacking.filter((side) => wasUnread(backups[side] as Backup, path));
    const undecided =
      differs && !disagree && lacking.every((side) => partial[side] || unread.includes(side));
    const fitted = !differs && !allPairs(present, (a, b) => sameValue(a.value, b.value));
    if (fitted) warnings.push(fittedNote(shown, stated));
    const marks = disagree && shown.class !== 'secret' && marksIn(stated, setPaths.has(path));
    comparison.rows.push({
      path,
      title: shown.title,
      unit: shown.unit,
      class: shown.class,
      values: items.map((item) => item?.value ?? null),
      differs,
      ...(unread.length > 0 && { unread }),
      ...(undecided && { undecided }),
      ...(silent.length > 0 && { silent }),
      ...(fitted && { fitted }),
      ...(marks && { elements: items.map((item) => (item && marks.shift()) ?? []) }),
    });
  }
  const unsaved = backups.flatMap(secretsLeftOut).filter((path) => isSelected(path, only));
  const compared = byPath(comparison.rows);
  comparison.mayDiffer = [...new Set(unsaved)].filter(
    (path) => !compared.has(path) && !comparison.knownToDiffer.includes(path),
  );
  comparison.passedOver = [...comparison.knownToDiffer, ...comparison.mayDiffer];
  return comparison;
}

/** Agreement at a rounded precision does not carry from one pair to the next. */
function allPairs<T>(all: T[], holds: (a: T, b: T) => boolean): boolean {
  return all.every((a, index) => all.slice(index + 1).every((b) => holds(a, b)));
}

/** What is held is compared exactly. Only a wanted value is fitted to the device's step. */
function agree(a: Stated, b: Stated): boolean {
  if (a.isWanted === b.isWanted) return sameValue(a.item.value, b.item.value);
  const [{ item: wanted }, { item: held }] = a.isWanted ? [a, b] : [b, a];
  const { step = wanted.step, tolerance = wanted.tolerance } = held;
  return holdsWanted({ step, tolerance }, wanted.value, held.value);
}

function fittedNote({ path, unit, class: itemClass }: BackupItem, stated: Stated[]): string {
  const [wanted, held] = [true, false].map(
    (isWanted) => stated.find((it) => it.isWanted === isWanted)?.item.value,
  );
  return wanted && held && itemClass !== 'secret'
    ? t`${path}: ${withUnit(wanted, unit, held)} is wanted, and counts as the same as ${withUnit(held, unit, wanted)}, the nearest that the device can hold.`
    : t`${path}: what is wanted counts as the same as the nearest that the device can hold.`;
}

/** The elements that differ in each list, unless all do. The members of a set have no place. */
function marksIn(stated: Stated[], isSet: boolean): number[][] | undefined {
  const lists = stated.flatMap(({ item: { value } }) =>
    value.type === 'array' ? [value.items] : [],
  );
  if (lists.length < stated.length) return undefined;
  const members = isSet ? lists.map((list) => new Set(list.map(formatValue))) : undefined;
  const isShared = (element: Value, at: number): boolean => {
    if (members) return members.every((set) => set.has(formatValue(element)));
    const alike = stated.flatMap((side, index) => {
      const value = lists[index]?.[at];
      return value ? [{ ...side, item: { ...side.item, value } }] : [];
    });
    return alike.length === stated.length && allPairs(alike, agree);
  };
  const marks = lists.map((list) => list.flatMap((it, at) => (isShared(it, at) ? [] : [at + 1])));
  return marks.some(({ length }, index) => length !== lists[index]?.length) ? marks : undefined;
}

export function subsetsAsItems({
  subsets,
  device,
}: Pick<Backup, 'subsets' | 'device'>): BackupItem[] {
  return subsets
    .filter(({ path }) => DIALECTS[device.dialect].naming.editableSubsets.test(path))
    .map(({ path, members }) => ({
      path,
      title: t`Members`,
      class: 'setting',
      value: array(members.toSorted().map(string)),
    }));
}

/** What one side does not say is no difference. */
export function identityWarnings(a: Identity, b: Identity): string[] {
  const generation = ({ dialect, type, firmware }: Identity): string | undefined =>
    (type ?? firmware) ? DIALECTS[dialect].label : undefined;
  const differ = (x?: string, y?: string): boolean => !!x && !!y && x !== y;
  const [aName, bName, aVersion, bVersion] = [a.type, b.type, a.firmware, b.firmware];
  const [x, y] = [a, b].map(generation);
  return [
    differ(aName, bName) && t`The device types differ: ${aName} and ${bName}.`,
    differ(aVersion, bVersion) && t`The firmware versions differ: ${aVersion} and ${bVersion}.`,
    differ(x, y) && t`The protocol generations differ: ${x} and ${y}.`,
  ].filter((it) => it !== false);
}
