import type { Backup, BackupItem } from '../../shared/backup';
import { byPath } from '../../shared/collections';
import { sameValue } from '../../shared/compare-values';
import { whyUnfit } from '../../shared/errors';
import { fitValue } from '../../shared/fit-value';
import { titleOf } from '../../shared/names';
import { isSecretName } from '../../shared/secrets';
import { adviceOn } from '../../shared/nearest-name';
import { asSecret, type Outcome } from '../../shared/outcome';
import type { Reason } from '../../shared/reasons';
import { shapeOfItem } from '../../shared/shape';
import { nameOf, parentOf, type DescribedNode } from '../../shared/tree';
import { roundedDigits, string, type Value } from '../../shared/value';
import { parseFor } from '../change/check';
import { cautionOf } from '../change/limits';
import { type Edit } from '../change/set-values';
import { DIALECTS } from '../protocol/dialects';
import { judgeEdits, requireSoundProfile } from './gate';
import { asWritten } from './sources/untyped';

/** A backup as a device's tree: each group before its children. */
export function treeOf(backup: Backup): DescribedNode[] {
  const { items, subsets, records, profile = backup.likelyProfile } = backup;
  const titled = (path: string): { path: string; title: string } => ({
    path,
    title: profile?.titles?.[path] ?? titleOf(nameOf(path)),
  });
  const leaves: DescribedNode[] = [
    ...items.map((item): DescribedNode => ({ ...item, kind: 'item' })),
    ...records.map(({ path, rows }): DescribedNode => ({
      ...titled(path),
      kind: 'records',
      count: rows.length,
    })),
    ...subsets.map(({ path, members }): DescribedNode => ({
      ...titled(path),
      kind: 'subset',
      members,
    })),
  ];
  const children = new Map<string, DescribedNode[]>([['', []]]);
  const add = (node: DescribedNode): void => {
    const parent = parentOf(node.path);
    if (!children.has(parent)) {
      children.set(parent, []);
      add({ ...titled(parent), kind: 'group' });
    }
    children.get(parent)?.push(node);
  };
  leaves.forEach(add);
  const flatten = (node: DescribedNode): DescribedNode[] =>
    node.kind === 'group' ? [node, ...(children.get(node.path) ?? []).flatMap(flatten)] : [node];
  return flatten({ ...titled(''), kind: 'group' });
}

/** Reads a typed value for an item of the backup. Throws `bad-value`, naming the item. */
export function parseEdit(
  { items }: Backup,
  { path, text }: Edit,
  decimalComma?: boolean,
): { path: string; value: Value } {
  const item = items.find((candidate) => candidate.path === path);
  const value = item ? parseFor({ ...item, kind: 'item' }, text, decimalComma) : string(text);
  return { path, value: item?.untyped ? asWritten(value, text) : value };
}

/** Changes values under the same checks as on a device, as far as the backup knows them. */
export function editBackup(
  backup: Backup,
  edits: { path: string; value: Value }[],
  ignoreLimits = false,
): { backup: Backup; outcomes: Outcome[]; cautions: Reason[] } {
  requireSoundProfile(backup);
  const items = byPath(backup.items);
  const fitted = edits.map(({ path, value }) => {
    const item = items.get(path);
    return item && check(item, value, backup);
  });
  const changes = edits.flatMap(({ path }, at) => {
    const value = fitted[at];
    return value && !('code' in value) ? [{ path, value }] : [];
  });
  const { refusals, cautions } = judgeEdits(backup, changes, ignoreLimits);
  const outcomes = edits.map(({ path, value: wanted }, at): Outcome => {
    const checked = refusals.get(path) ?? fitted[at];
    const item = items.get(path);
    if (!item || !checked)
      return {
        path,
        wanted,
        status: 'missing',
        reasons: [{ code: 'not-in-file', path, hint: adviceOn(path, [...items.keys()]) }],
      };
    const before = item.value;
    if ('code' in checked)
      return { path, wanted, before, after: before, status: 'refused', reasons: [checked] };
    // A typed value is exact, also where it is the one that was there rounded.
    const same = sameValue(before, checked) && roundedDigits(before) === roundedDigits(checked);
    const declaredType = item.untyped ? undefined : item.declaredType;
    if (!same) items.set(path, { ...item, declaredType, value: checked });
    return {
      path,
      wanted,
      before,
      after: same ? before : checked,
      status: same ? 'unchanged' : 'written',
    };
  });
  const edited = { ...backup, items: [...items.values()] };
  const isSecret = (path: string): boolean =>
    items.has(path) ? items.get(path)?.class === 'secret' : isSecretName(nameOf(path));
  return {
    backup: edited,
    outcomes: outcomes.map((it) => (isSecret(it.path) ? asSecret(it) : it)),
    cautions: cautions.flatMap((it) => cautionOf(it, isSecret, 'limit-ignored')),
  };
}

export function whyNotItsLength(
  { value: held }: BackupItem,
  value: Value,
  { device }: Backup,
): Reason | undefined {
  const { label, resizesArrays } = DIALECTS[device.dialect];
  if (resizesArrays || value.type !== 'array' || held.type !== 'array') return undefined;
  const { length } = held.items;
  return value.items.length === length
    ? undefined
    : { code: 'keep-length', dialect: label, length };
}

function check(item: BackupItem, wanted: Value, backup: Backup): Value | Reason {
  if (item.class === 'read-only') return { code: 'read-only' };
  if (item.untyped) return wanted;
  try {
    const value = fitValue(wanted, shapeOfItem(item));
    // A value copied from elsewhere stays as rounded as it was.
    const kept = roundedDigits(wanted) === undefined ? value : wanted;
    return whyNotItsLength(item, value, backup) ?? kept;
  } catch (error) {
    return whyUnfit(error);
  }
}
