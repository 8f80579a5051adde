import type { PlanEntry } from '../../shared/backup';
import type { StudioItem } from '../../shared/contract/models';
import type { Outcome } from '../../shared/outcome';
import type { DescribedItem } from '../../shared/tree';
import { NULL } from '../../shared/value';

const QUOTES_A_VALUE = /"|holds|became|Expected|outside|minimum|maximum|too large|finer/;

/** Keeps the type, so that a new value can be checked before it is sent. */
export function concealItem(item: DescribedItem): StudioItem {
  if (item.class !== 'secret' || !item.value) return item;
  const declaredType = item.declaredType ?? item.value.type;
  return { ...item, value: undefined, declaredType, concealed: true };
}

export function concealOutcome({ path, status, reason }: Outcome): Outcome {
  return { path, status, reason: concealReason(reason) };
}

export function concealEntry(entry: PlanEntry): PlanEntry {
  const reason = concealReason(entry.reason);
  return { ...entry, class: 'secret', wanted: NULL, current: undefined, reason };
}

function concealReason(reason: string | undefined): string | undefined {
  return reason && QUOTES_A_VALUE.test(reason) ? 'The value does not fit this item.' : reason;
}
