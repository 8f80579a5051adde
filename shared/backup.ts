import { groupBy } from './collections';
import type { ImageOrigin } from './image';
import { t } from './language/english';
import type { Profile } from './profile/profile';
import { codeOf, explain, type Reason, type Sentence } from './reasons';
import type { Classed, DescribedItem, Identity, ItemClass, NodeInfo } from './tree';
import type { Value } from './value';

export interface BackupItem extends NodeInfo, Classed {
  path: string;
  id?: number;
  declaredType?: string;
  /** Where the device tells. */
  writable?: boolean;
  value: Value;
  /** From a table that no device has typed. The value's text is what counts, not its type. */
  untyped?: boolean;
}

export interface BackupFunction {
  path: string;
  id?: number;
  /** Absent if the firmware does not list them on that link. */
  parameters?: { name: string; type?: string }[];
}

export const UNREAD_KINDS = ['item', 'group', 'subset', 'records'] as const;

export interface Unread {
  path: string;
  id?: number;
  reason: Sentence;
  /** Files of earlier releases have neither a kind nor a class. */
  kind?: (typeof UNREAD_KINDS)[number];
  class?: ItemClass;
}

/** Of a file that names some settings, and says nothing of the rest. */
export interface Excerpt {
  /** Replies tell what a unit held. A table and JSON tell what somebody wants it to hold. */
  kind: 'table' | 'json' | 'replies';
  /** Where a table's values are from, such as `"New unit" (C)`. */
  column?: string;
  /** The texts that a table leaves blank, and so as they are. */
  blank?: string[];
}

export interface Backup {
  /** ISO 8601, in UTC. */
  created: string;
  device: Identity;
  items: BackupItem[];
  subsets: { path: string; members: string[] }[];
  records: { path: string; rows: Value[] }[];
  /** What is not in the backup, and why. */
  unread: Unread[];
  /** ThingSet++ structs and all records, for the IDs under which an image stores them. */
  containers: { path: string; id: number; kind: 'struct' | 'records' }[];
  /** Absent in a part of a backup, and in files of earlier releases. */
  functions?: BackupFunction[];
  note?: string;
  /** Why the library took it. */
  occasion?: Sentence;
  accepted?: Accepted;
  image?: ImageOrigin;
  /** Never saved. */
  excerpt?: Excerpt;
  /** Of an image: the signs that another firmware wrote it than the one that names it. Never saved. */
  doubts?: string[];
  /** This and what follows is found anew each time that the file is opened, and never saved. */
  profile?: Profile;
  /** Of a file that names no device. It only guards: nothing else is taken from it. */
  likelyProfile?: Profile;
  /** Why the profile that may be this file's cannot be used. */
  damagedProfile?: string;
  /** The measurements beside a file that holds none, or no longer does. */
  readings?: BackupItem[];
}

/** Of an undo: what was accepted for the job that it takes back, and so is for the undo too. */
export interface Accepted extends Pick<RestoreOptions, 'acceptRounded' | 'allowCutOff'> {
  /** If the old values may break a limit: those and all that rules hold them against, as text. */
  held?: { firmware?: string; values: [path: string, text: string][] };
}

/** It holds what one job has changed. Restoring it onto that unit needs no `include`. */
export const isUndo = (backup?: Backup): boolean => codeOf(backup?.occasion) === 'undo';

export function emptyBackup(device: Identity): Backup {
  const created = new Date().toISOString().replace(/\.\d+Z$/, 'Z');
  return { created, device, items: [], subsets: [], records: [], unread: [], containers: [] };
}

/** For a file that gets its names from `map`: what guards that one guards this one. */
export function guardsFrom(
  map: Backup | undefined,
): Pick<Backup, 'likelyProfile' | 'damagedProfile' | 'readings'> {
  if (!map) return {};
  const { profile, likelyProfile = profile, damagedProfile } = map;
  return { likelyProfile, damagedProfile, readings: readingsOf(map) };
}

export function readingsOf({ items, readings }: Backup): BackupItem[] {
  return readings ?? items.filter((item) => item.class === 'read-only');
}

/** Leaves out the items that have no value, and what only a live device can say. */
export function toBackupItems(items: DescribedItem[]): BackupItem[] {
  return items.flatMap((item) => {
    const { path, id, declaredType, value, title, unit, min, max } = item;
    const { description, defaultText, needsRestart, choices, flags } = item;
    const info = { title, unit, min, max, description, defaultText, needsRestart, choices, flags };
    const { softMin, softMax, step, tolerance, limitDoubt, unsafe, caution } = item;
    const profiled = {
      maxLength: item.maxLength,
      softMin,
      softMax,
      step,
      tolerance,
      limitDoubt,
      unsafe,
      caution,
    };
    const classed = { class: item.class, classSource: item.classSource, writable: item.writable };
    return value ? [{ path, id, declaredType, value, ...classed, ...info, ...profiled }] : [];
  });
}

export const EXPORT_FORMATS = ['backup', 'json', 'cbor', 'csv', 'xlsx'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export type LibraryEntry = Partial<Pick<Backup, 'device' | 'created' | 'note' | 'occasion'>> & {
  /** The file, from the library's folder. */
  name: string;
  items?: number;
  /** Whether it lacks settings that the device failed to give. */
  incomplete?: boolean;
  problem?: string;
};

export interface ComparisonRow extends Pick<NodeInfo, 'title' | 'unit'> {
  path: string;
  class: ItemClass;
  /** One per side; null where that side lacks the item. */
  values: (Value | null)[];
  differs: boolean;
  /** The sides, by index, that lack it only because it could not be read. */
  unread?: number[];
  /** Nothing but that makes it differ, so it may be the same. */
  undecided?: boolean;
  /** The sides that name only some settings, and not this one. That is no difference. */
  silent?: number[];
  /** It is the same only in that a wanted value comes to what is held, by the device's step. */
  fitted?: boolean;
  /** Of lists that differ in part: for each side, the elements that do, from 1. */
  elements?: number[][];
}

export const countDifferences = (rows: ComparisonRow[]): number =>
  rows.filter(({ differs, undecided }) => differs && !undecided).length;

export const absenceOf = (
  { unread, silent }: Pick<ComparisonRow, 'unread' | 'silent'>,
  side: number,
): string =>
  unread?.includes(side) ? t`not read` : silent?.includes(side) ? t`not named` : t`absent`;

/** The elements of a side's list that differ, by their numbers. Nothing unless lists differ in part. */
export function elementsOf(
  { values, elements }: Pick<ComparisonRow, 'values' | 'elements'>,
  side: number,
): [number, Value][] | undefined {
  const list = values[side];
  if (!elements || list?.type !== 'array') return undefined;
  const marked = new Set(elements[side]);
  return list.items.flatMap((it, at): [number, Value][] =>
    marked.has(at + 1) ? [[at + 1, it]] : [],
  );
}

/** From paths in a file to paths on a device. */
export type PathMapping = Record<string, string>;

export interface Suggestion {
  from: string;
  to: string;
  reason: string;
}

/** `calibration`: the per-unit items, less identity, bus address and clock. */
export type Inclusion = ItemClass | 'calibration';

export interface RestoreOptions {
  /** Items or groups to restore; all if absent. */
  only?: string[];
  /** Paths on the device that are left as they are, although they differ. */
  skip?: string[];
  /** Classes to write besides settings. */
  include?: Inclusion[];
  acceptRounded?: boolean;
  /** Sends what limits or rules would refuse. */
  ignoreLimits?: boolean;
  /** Writes what could cut a remote node off. */
  allowCutOff?: boolean;
  /** Also write values that agree with the device only as far as its rounding shows. */
  writeUncertain?: boolean;
  mapping?: PathMapping;
  /** Classes by path on the device, in place of what is known or guessed. */
  classes?: Record<string, ItemClass>;
  /** Keeps `classes` for the product. */
  keepClasses?: boolean;
}

/**
 * `write`: differs, and will be written. `same`: agrees. `uncertain`: agrees as far as the device
 * shows, but the file has more digits. `rounded`: differs, but the file's value is rounded and
 * needs consent. `blocked`: differs, and cannot be written. `excluded`: differs, but its class is
 * not restored. `missing`: only in the file.
 */
export type PlanAction =
  'write' | 'same' | 'uncertain' | 'rounded' | 'blocked' | 'excluded' | 'missing';

export interface PlanEntry extends NodeInfo, Classed {
  path: string;
  isSubset?: boolean;
  action: PlanAction;
  /** A secret has no values. */
  wanted?: Value;
  current?: Value;
  reasons?: Reason[];
  /** Of a rounded value that is held back: the device differs by more than rounding explains. */
  beyondRounding?: boolean;
  /** The saved whole number may be what firmware made of a fraction. */
  mayLackFraction?: boolean;
  /** It is blocked only for want of `allowCutOff`. */
  cutsOff?: boolean;
  /** In a set-up: what the value follows from. */
  why?: string;
}

export interface RestorePlan {
  source: Identity;
  target: Identity;
  /** The name of the device's profile. */
  profile?: string;
  /** Of a table: the column that the values are from. */
  column?: string;
  /** Of a set-up: the battery in words, and where the figures are from. */
  setup?: { battery: string; source: string };
  warnings: Sentence[];
  entries: PlanEntry[];
  /** Items that the restore would cover if the file had them. */
  onlyOnDevice: string[];
  /** Items that may have been renamed or moved. None is applied unless it is put in the mapping. */
  suggestions: Suggestion[];
}

/** Also for a backup that an editor has reformatted, cut short or saved as UTF-16. */
export function isBackupText(text: string): boolean {
  return /"format"\s*:\s*"thingset-studio\\?\/backup"/.test(text.replaceAll('\0', ''));
}

export const movedAsideNote = (earlierFile: string): string =>
  t`The file that had this name was moved aside, to ${earlierFile}.`;

export const MAX_FILE_BYTES = 32 * 2 ** 20;

/** Device text cannot put a path into a file name. */
export function safeFileName(text: string): string {
  return text
    .replace(/[^A-Za-z0-9-]+/g, '-')
    .replace(/^-+|-+$/g, '')
    .slice(0, 40);
}

export function backupFileName({ device, created }: Pick<Backup, 'device' | 'created'>): string {
  const parts = [device.type ?? '', device.nodeId ?? '', created.slice(0, 19).replaceAll(':', '')];
  return `${parts.map(safeFileName).filter(Boolean).join('_')}.json`;
}

/** What the device did not give, as against the secrets that were left out on purpose. */
export function failedReads({ unread }: Backup): Backup['unread'] {
  return unread.filter(({ reason }) => codeOf(reason) !== 'secret-left-out');
}

export function secretsLeftOut(backup: Backup): string[] {
  const failed = new Set(failedReads(backup));
  return backup.unread.flatMap((entry) => (failed.has(entry) ? [] : entry.path));
}

/** One sentence for each reason. */
export function unreadNotes(unread: Unread[]): string[] {
  return [...groupBy(unread, ({ reason }) => explain(reason))].map(([reason, alike]) => {
    const paths = alike.map(({ path }) => path || t`The top level`).join(', ');
    return alike.length > 1
      ? t`${paths} are not in the backup in full. ${reason}`
      : t`${paths} is not in the backup in full. ${reason}`;
  });
}

/** As files, JSON and the API have it. */
export function wordUnread<T extends Pick<Unread, 'reason'>>(
  entry: T,
): Omit<T, 'reason'> & { reason: string; code?: string } {
  return { ...entry, reason: explain(entry.reason), code: codeOf(entry.reason) };
}
