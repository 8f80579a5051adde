import type { Backup } from '../../shared/backup';
import { groupBy } from '../../shared/collections';
import { listed } from '../../shared/format-value';
import { isWithin } from '../../shared/tree';
import { isSelected } from './select';
import { failedReads } from './snapshot';

const NAMED_GAPS = 5;

/** Names what the device failed to give for this backup, as far as it touches the chosen paths. */
function gapsIn(backup: Backup, only: string[] | undefined): string {
  const paths = failedReads(backup)
    .filter(({ path }) => isSelected(path, only) || only?.some((inner) => isWithin(inner, path)))
    .map(({ path }) => path || 'the top level');
  return listed(paths, NAMED_GAPS);
}

/** What all sides lack shows as no difference, so it has to be said. */
export function comparisonGaps(
  sides: { label: string; backup: Backup }[],
  only?: string[],
): string[] {
  const byGaps = groupBy(sides, ({ backup }) => gapsIn(backup, only));
  return [...byGaps].flatMap(([gaps, alike]) => {
    const labels = alike.map(({ label }) => label).join(' and ');
    return gaps ? [`Not compared in full: ${gaps} could not be read for ${labels}.`] : [];
  });
}

export function restoreGaps(backup: Backup, only?: string[]): string[] {
  const gaps = gapsIn(backup, only);
  return gaps ? [`Not restored in full: ${gaps} could not be read for this backup.`] : [];
}
