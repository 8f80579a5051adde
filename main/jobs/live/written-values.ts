import { groupBy } from '../../../shared/collections';
import { sameValue } from '../../../shared/compare-values';
import type { Standing, Titled } from '../../../shared/contract/models';
import type { PastChange, PastWrite } from '../../../shared/history';
import { t } from '../../../shared/language/english';
import type { Storing } from '../../../shared/outcome';
import type { StoringFacts } from '../../../shared/profile/profile';
import { storedBy } from '../../../shared/profile/storing';
import { explain } from '../../../shared/reasons';
import { hasRole } from '../../../shared/roles';
import type { DescribedItem, DescribedNode, Effect } from '../../../shared/tree';
import { array, string, type Value } from '../../../shared/value';
import { settingsIn } from '../../status/last-backup';

interface Entry extends PastChange {
  /** What the device holds in place of the written value. */
  held?: Value;
  unstored?: { reason: string; canStore: boolean };
  isUnproven: boolean;
  awaitsRestart: boolean;
}

const LEFT_UNSTORED = t`An earlier write from this computer ended before it was stored.`;

/** Follows the values that were written to one unit: whether it still holds them, and will. */
export class WrittenValues {
  readonly since = new Date().toISOString();
  /** Whether an earlier visit has left values unstored. Unknown until the first listing. */
  hasUnstored: boolean | undefined;
  private readonly entries = new Map<string, Entry>();

  get standing(): Standing | undefined {
    if (this.entries.size === 0 && !this.hasUnstored) return undefined;
    const all = [...this.entries.values()];
    const held = all.filter((entry) => !entry.held);
    const titles = (some: Entry[]): Titled[] => some.map(({ path, title }) => ({ path, title }));
    const reasons = groupBy(
      held.filter(({ unstored }) => unstored),
      ({ unstored }) => unstored?.reason ?? '',
    );
    const unstored = [...reasons].map(([reason, alike]) => ({
      reason,
      items: titles(alike),
      canStore: alike.some((entry) => entry.unstored?.canStore),
    }));
    return {
      watched: all.filter(({ kind, after }) => kind === 'item' && after).map(({ path }) => path),
      lost: all.flatMap(({ path, title, unit, after: written, held }) =>
        written && held ? [{ path, title, unit, written, held }] : [],
      ),
      unstored: this.hasUnstored
        ? [{ items: [], reason: LEFT_UNSTORED, canStore: true }, ...unstored]
        : unstored,
      unproven: titles(held.filter(({ isUnproven }) => isUnproven)),
      awaitingRestart: titles(held.filter(({ awaitsRestart }) => awaitsRestart)),
    };
  }

  note(
    write: PastWrite,
    items: Map<string, DescribedItem>,
    facts?: StoringFacts,
    effect?: Effect,
  ): void {
    const { state } = write.storing;
    const reason = explain(write.storing.reasons);
    this.noteStoring(write.storing);
    const hasFailed = state === 'failed' || (state === 'unknown' && write.wasCutOff);
    for (const change of write.changes) {
      const { path, after } = change;
      const item = items.get(path);
      if (item && after) items.set(path, { ...item, value: after });
      const entry = this.entries.get(path);
      // A write or a preset replaces a written value. Any other function that moves it has lost it.
      if (write.call && effect !== 'changes' && entry?.after && after) {
        entry.held = sameValue(entry.after, after) ? undefined : after;
        continue;
      }
      this.entries.delete(path);
      if (change.status === 'moved' || !shouldStay(change)) continue;
      const isFleeting = change.kind === 'item' && storedBy(facts, path) === 'never';
      const unstored = isFleeting
        ? {
            reason: t`This firmware never stores that, so a restart brings the default back.`,
            canStore: false,
          }
        : hasFailed
          ? { reason, canStore: true }
          : undefined;
      const isUnproven = state === 'unknown' && !unstored;
      const awaitsRestart = state !== 'proven' && !!item?.needsRestart;
      this.entries.set(path, { ...change, unstored, isUnproven, awaitsRestart });
    }
  }

  /** A store function stores all, and so mends what earlier writes have left. */
  noteStoring({ state, reasons }: Storing): void {
    if (state === 'proven') this.dismiss('restart');
    const isStored = state === 'requested' || state === 'proven';
    if (isStored) this.hasUnstored = false;
    for (const entry of this.entries.values()) {
      if (isStored) entry.isUnproven = false;
      if (!entry.unstored?.canStore) continue;
      if (isStored) entry.unstored = undefined;
      else if (state === 'failed') entry.unstored = { reason: explain(reasons), canStore: true };
    }
  }

  /** Call it with whatever has been read. */
  see(nodes: DescribedNode[]): void {
    for (const node of nodes) {
      const entry = this.entries.get(node.path);
      const now = entry && valueOf(node);
      if (entry?.after && now) entry.held = sameValue(entry.after, now) ? undefined : now;
    }
  }

  /** For values that are no longer wanted. */
  forgetLost(items: { path: string }[]): void {
    for (const { path } of items) if (this.entries.get(path)?.held) this.entries.delete(path);
  }

  dismiss(topic: 'lost' | 'unstored' | 'restart'): void {
    if (topic === 'unstored') this.hasUnstored = false;
    for (const entry of this.entries.values()) {
      if (topic === 'restart') entry.awaitsRestart = false;
      else if (topic === 'unstored') entry.unstored = undefined;
      else if (entry.held) this.entries.delete(entry.path);
    }
  }
}

/** Counters, clocks and control values move by themselves. */
function shouldStay(change: PastChange): boolean {
  if (hasRole(change.path, 'time')) return false;
  return change.class === 'secret' || settingsIn([{ ...change, value: change.after }]).length > 0;
}

function valueOf(node: DescribedNode): Value | undefined {
  if (node.kind === 'subset') return node.members && array(node.members.toSorted().map(string));
  return node.kind === 'item' ? node.value : undefined;
}
