import type { Backup } from '../../shared/backup';
import { isWithin } from '../../shared/tree';
import { isSelected } from './select';
import { SECRET_LEFT_OUT } from './snapshot';

const NAMED_GAPS = 5;

/** Names what the device failed to give for this backup, as far as it touches the chosen paths. */
function gapsIn({ unread }: Backup, only: string[] | undefined): string | undefined {
  const paths = unread
    .filter(({ reason }) => reason !== SECRET_LEFT_OUT)
    .filter(({ path }) => isSelected(path, only) || only?.some((inner) => isWithin(inner, path)))
    .map(({ path }) => path || 'the top level');
  if (paths.length === 0) return undefined;
  const more = paths.length > NAMED_GAPS ? ` and ${paths.length - NAMED_GAPS} more` : '';
  return paths.slice(0, NAMED_GAPS).join(', ') + more;
}

/** What all sides lack shows as no difference, so it has to be said. */
export function comparisonGaps(
  sides: { label: string; backup: Backup }[],
  only?: string[],
): string[] {
  return sides.flatMap(({ label, backup }) => {
    const gaps = gapsIn(backup, only);
    return gaps ? [`Not read in full from ${label}, and so not compared in full: ${gaps}.`] : [];
  });
}

export function restoreGaps(backup: Backup, only?: string[]): string[] {
  const gaps = gapsIn(backup, only);
  return gaps ? [`Not in the backup in full, and so not restored in full: ${gaps}.`] : [];
}
