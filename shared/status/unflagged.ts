// Firmware waits before it trips, a broken protection never does, and none checks all its settings.
import { listed } from '../format-value';
import { t } from '../language/english';
import { faultKey, type Fault } from '../profile/faults';
import { checkState } from '../profile/findings';
import type { FaultCause, Overview, Rule, Scaling } from '../profile/profile';
import type { Valued } from '../profile/rules';
import type { Classed } from '../tree';
import { describeReading, readingOf, type Items } from './readings';
import type { Cells } from './status';
import { sentences, showCell, showCellValue, showSpread } from './wording';

/** With an item's path, these tell such a fault from those that the unit flags. */
const CODES = { setting: -1, beyond: -2, dead: -3, apart: -4 };
/** No sound pack of any chemistry has its cells so far apart, not even when it is nearly empty. */
const WIDEST_SPREAD_V = 0.7;

export function cellFaults(cells: Cells): Fault[] {
  const { path, inputs, lowest, highest, spread = 0 } = cells;
  const dead = inputs.filter(({ kind }) => kind === 'dead');
  const about = { path, measurement: path, isUnflagged: true };
  if (dead.length > 0) {
    const numbers = listed(
      dead.map(({ number }) => String(number)),
      16,
    );
    const value = showCellValue(Math.max(...dead.map((it) => it.value ?? 0)), cells);
    const [text, detail] =
      dead.length === 1
        ? [
            t`Cell ${numbers} is dead or cut off`,
            t`It reads ${value}. Check it and its sense wire.`,
          ]
        : [
            t`Cells ${numbers} are dead or cut off`,
            t`They read ${value} at most. Check them and the plug of the sense wires.`,
          ];
    return [{ ...about, code: CODES.dead, text, detail }];
  }
  if (!lowest || !highest || cells.unit !== 'V' || spread <= WIDEST_SPREAD_V) return [];
  const detail = t`They are ${showSpread(cells)} apart, from ${showCell(lowest, cells)} to ${showCell(highest, cells)}.`;
  return [{ ...about, code: CODES.apart, text: t`The cells are far apart`, detail }];
}

/** One for each measurement and side, unless a fault in `known` tells of it already. */
export function readingFaults(
  overview: Overview,
  items: Items,
  cells: Cells | undefined,
  known: Fault[],
): Fault[] {
  const { path: measurement, min: below, max: above } = overview.cells ?? {};
  const causes: FaultCause[] = [
    { measurement, below },
    { measurement, above },
    ...(overview.faults ?? []).flatMap((source) => Object.values(source.causes ?? {})),
  ];
  const sideOf = (it: FaultCause): string => `${it.measurement} ${!!it.below !== !!it.negative}`;
  const covered = new Set(
    causes
      .filter((it) => known.some(({ limit }) => limit && limit === (it.above ?? it.below)))
      .map(sideOf),
  );
  if (known.some(({ code }) => code === CODES.dead)) covered.add(sideOf({ measurement, below }));
  return causes.flatMap((cause) => {
    const limit = cause.above ?? cause.below;
    const reading = items.has(limit ?? '') ? readingOf(cause, items, cells) : undefined;
    if (reading?.limit === undefined || !limit || covered.has(sideOf(cause))) return [];
    // A charger holds its battery right at a limit.
    const slack = cause.measurement === measurement ? 0 : Math.abs(reading.limit) / 100;
    if (reading.excess <= slack) return [];
    covered.add(sideOf(cause));
    return {
      ...{ path: limit, code: CODES.beyond, measurement: cause.measurement, limit },
      text: t`${reading.subject} is beyond its limit`,
      detail: sentences(describeReading(reading), t`The unit has not flagged it.`),
      isUnflagged: true,
    };
  });
}

/** The keys of all readings that are beyond a limit, also of those that another fault tells of. */
export const beyondLimits = (overview: Overview, items: Items, cells?: Cells): string[] =>
  readingFaults(overview, items, cells, []).map(faultKey);

/** What `check` rejects, but for scaled settings. */
export function settingFaults(
  rules: Rule[],
  items: ReadonlyMap<string, Valued & Partial<Classed>>,
  scaling: Scaling | undefined,
): Fault[] {
  const isSet = (path: string): boolean =>
    ['setting', 'per-unit'].includes(items.get(path)?.class ?? '');
  const faults = checkState(rules, [...items.values()], scaling)
    .filter(({ severity }) => severity === 'refuse')
    .filter(({ kind, paths }) => kind === 'rule' || (kind === 'limit' && paths.some(isSet)))
    .map(({ kind, paths: [path = ''], message: detail }): Fault => {
      const title = items.get(path)?.title;
      const text = kind === 'rule' ? t`${title} breaks a rule` : t`${title} is out of range`;
      return { path, code: CODES.setting, text, limit: path, detail, isUnflagged: true };
    });
  return faults.filter((fault, at) => faults.findIndex(({ path }) => path === fault.path) === at);
}
