import type {
  Backup,
  BackupItem,
  PlanEntry,
  RestoreOptions,
  RestorePlan,
} from '../../shared/backup';
import { byPath } from '../../shared/collections';
import { hidesDigitsOf, sameValue } from '../../shared/compare-values';
import { StudioError } from '../../shared/errors';
import { counted, roundingNote } from '../../shared/format-value';
import type { JobOptions } from '../../shared/outcome';
import {
  childPath,
  isWithin,
  parentOf,
  type DescribedItem,
  type DescribedNode,
} from '../../shared/tree';
import { roundedDigits } from '../../shared/value';
import type { Connection } from '../connection/connection';
import { checkWrite } from '../connection/set-values';
import type { Wish } from '../device/write-task';
import { identityWarnings, isSelected } from './compare';

export interface PreparedRestore {
  plan: RestorePlan;
  /** What to write, and what to check afterwards. */
  wishes: Wish[];
}

/** Reads the device and works out what a restore would do. Changes nothing. */
export async function planRestore(
  connection: Connection,
  backup: Backup,
  options: RestoreOptions &
    JobOptions & { justConnected?: boolean; onlyMayBeAbsent?: boolean } = {},
): Promise<PreparedRestore> {
  if (!options.onlyMayBeAbsent) requireInBackups(options.only, [backup]);
  if (!options.justConnected) connection.device.tree.forget();
  const nodes = await connection.discover(options);
  const onDevice = byPath(nodes);
  const planner = new Planner(connection, options);
  for (const saved of backup.items.filter(({ path }) => isSelected(path, options.only))) {
    // Only asking for it finds an item that no listing shows.
    const listed = onDevice.get(saved.path) ?? sameMember(saved, nodes);
    const unlisted = !listed && planner.covers(saved);
    planner.add(saved, unlisted ? await connection.resolve(saved.path) : listed);
  }

  const inFile = byPath<{ path: string }>([...backup.items, ...planner.entries]);
  const onlyOnDevice = nodes
    .filter((node) => node.kind === 'item' && planner.covers(node))
    .filter(({ path }) => isSelected(path, options.only) && !inFile.has(path))
    .map(({ path }) => path);
  const target = connection.device.identity;
  const { entries, wishes } = planner;
  const warnings = [...identityWarnings(backup.device, target), ...uncertaintyWarning(entries)];
  return { plan: { source: backup.device, target, warnings, entries, onlyOnDevice }, wishes };
}

/** A mistyped path must not pass for "nothing to do". */
export function requireInBackups(only: string[] | undefined, backups: Backup[]): void {
  const items = backups.flatMap((backup) => backup.items);
  const unmatched = only?.find((path) => !items.some((item) => isWithin(item.path, path)));
  if (unmatched === undefined) return;
  throw new StudioError('usage', `There is nothing at ${unmatched}. Names are case-sensitive.`);
}

/** Over a binary-only link, the members of a ThingSet++ struct have their IDs for names. */
function sameMember({ path, id }: BackupItem, nodes: DescribedNode[]): DescribedNode | undefined {
  if (id === undefined) return undefined;
  const byId = childPath(parentOf(path), String(id));
  return nodes.find(
    (node) =>
      node.id === id && parentOf(node.path) === parentOf(path) && [path, node.path].includes(byId),
  );
}

class Planner {
  readonly entries: PlanEntry[] = [];
  readonly wishes: Wish[] = [];

  constructor(
    private readonly connection: Connection,
    private readonly options: RestoreOptions,
  ) {}

  covers(item: Pick<BackupItem, 'class'>): boolean {
    return item.class === 'setting' || (this.options.include?.includes(item.class) ?? false);
  }

  add(saved: BackupItem, node: DescribedNode | undefined): void {
    const item = node?.kind === 'item' ? this.merge(saved, node) : undefined;
    const { path, title, unit, class: itemClass } = item ?? saved;
    if (itemClass === 'read-only') return;
    const decision = item ? this.decide(saved, item) : { action: 'missing' as const };
    if (!item && !this.covers(saved)) decision.action = 'excluded';
    if (decision.action === 'same' && item && !this.covers(item)) return;
    this.entries.push({
      path,
      title,
      unit,
      class: itemClass,
      wanted: saved.value,
      current: item?.value,
      ...decision,
    });
  }

  /** A backup made with a metadata file still protects its per-unit items and limits without it. */
  private merge(saved: BackupItem, item: DescribedItem): DescribedItem {
    const stated = this.connection.metadata.entries.get(item.path)?.class;
    const itemClass = stated ?? (item.class === 'setting' ? saved.class : item.class);
    return { ...item, class: itemClass, min: item.min ?? saved.min, max: item.max ?? saved.max };
  }

  private decide(
    { value: wanted }: BackupItem,
    item: DescribedItem,
  ): Pick<PlanEntry, 'action' | 'reason'> {
    const current = item.value;
    const agrees = current !== undefined && sameValue(wanted, current);
    if (!this.covers(item)) return { action: agrees ? 'same' : 'excluded' };

    const rounded = roundedDigits(wanted) !== undefined;
    const uncertain = agrees && hidesDigitsOf(current, wanted);
    const checked = checkWrite(this.connection, item, wanted);
    if (agrees && !(uncertain && this.options.writeUncertain)) {
      // Should another write disturb this item, it is put right, if that can be done exactly.
      const repairable = 'value' in checked && !rounded && !uncertain;
      this.wishes.push(
        repairable ? { item, value: checked.value } : { item, value: wanted, checkOnly: true },
      );
      return { action: uncertain ? 'uncertain' : 'same' };
    }
    if ('refusal' in checked) return { action: 'blocked', reason: checked.refusal };
    const caution = rounded
      ? `The backup has this value ${roundingNote(wanted)}, so the original may have differed.`
      : undefined;
    if (rounded && !this.options.acceptRounded) return { action: 'rounded', reason: caution };
    this.wishes.push({ item, value: checked.value });
    return { action: 'write', reason: caution };
  }
}

function uncertaintyWarning(entries: PlanEntry[]): string[] {
  const count = entries.filter(({ action }) => action === 'uncertain').length;
  if (count === 0) return [];
  return [
    `This link rounds what it reads, so ${counted(count, 'value')} in the backup cannot be compared in full. The device may hold slightly different ones.`,
  ];
}
