import { groupBy } from './collections';
import { durationMs, type UnitRecord } from './provision';

export interface Statistics {
  runs: number;
  /** The units that have a PASS or a FAIL. Errors and aborted runs say nothing about a unit. */
  units: number;
  /** Of those, how many passed their last run, and how many their first. */
  passed: number;
  passedFirst: number;
  /** The median time of a run that passed. */
  cycleMs?: number;
  /** What runs failed on, the commonest first. */
  failures: { cause: string; count: number }[];
}

export function statisticsOf(records: UnitRecord[]): Statistics {
  const judged = records
    .filter(({ outcome }) => outcome === 'PASS' || outcome === 'FAIL')
    .toSorted((a, b) => (a.id < b.id ? -1 : 1));
  // A unit that borrows another's node ID must not undo that one's pass.
  const unitOf = ({ id, nodeId, duplicateNodeId }: UnitRecord): string =>
    duplicateNodeId ? id : (nodeId ?? id);
  const units = [...groupBy(judged, unitOf).values()];
  const times = judged
    .filter(({ outcome }) => outcome === 'PASS')
    .flatMap((record) => durationMs(record) ?? [])
    .toSorted((a, b) => a - b);
  const failed = records.filter(({ outcome }) => outcome === 'FAIL' || outcome === 'ERROR');
  return {
    runs: records.length,
    units: units.length,
    passed: units.filter((runs) => runs.at(-1)?.outcome === 'PASS').length,
    passedFirst: units.filter(([first]) => first?.outcome === 'PASS').length,
    cycleMs: times[Math.floor(times.length / 2)],
    failures: [...groupBy(failed, causeOf)]
      .map(([cause, runs]) => ({ cause, count: runs.length }))
      .toSorted((a, b) => b.count - a.count),
  };
}

function causeOf({ duplicateNodeId, steps }: UnitRecord): string {
  if (duplicateNodeId) return 'Duplicate node ID';
  const step = steps.find(({ status }) => status === 'failed' || status === 'error');
  return step?.title ?? 'Connection or store';
}

export function formatShare(part: number, whole: number): string {
  return whole === 0 ? '–' : `${((100 * part) / whole).toFixed(1)} %`;
}

export function formatSeconds(ms: number | undefined): string {
  return ms === undefined ? '–' : `${(ms / 1000).toFixed(1)} s`;
}
