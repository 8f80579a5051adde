import type { Diagnosis, Finding, FindingCode } from '../../shared/diagnosis';
import { listed } from '../../shared/format-value';
import { plural, t } from '../../shared/language/english';
import { sentences } from '../../shared/status/wording';
import type { Examination } from './examination';
import { at, greatest, least, median, sampleOf } from './numbers';
import { durationOf, runsOf } from './trace';
import * as say from './wording';

type Coverage = Pick<Diagnosis, 'sound' | 'unknown'>;
type Has = (...codes: FindingCode[]) => boolean;

function ofCells(exam: Examination, has: Has, { sound, unknown }: Coverage): unknown {
  const { trace, resistances, balance, chemistry } = exam;
  const { cells, empty, amps } = trace;
  if (cells.length === 0)
    return unknown.push(
      t`The voltages of the cells are not recorded, so nothing can be said of single cells.`,
    );
  const unused = empty
    .filter(({ volts }) => median(sampleOf(volts)) < 1)
    .map(({ number }) => String(number));
  if (unused.length > 0 && !has('cell-failed'))
    unknown.push(
      sentences(
        unused.length > 1
          ? t`Inputs ${listed(unused, 16)} show no cell.`
          : t`Input ${unused[0]} shows no cell.`,
        t`An unused input and a dead cell read alike: check that the battery has ${plural(cells.length, { one: '# cell', other: '# cells' })}.`,
      ),
    );
  if (cells.length < 3)
    return unknown.push(t`With fewer than three cells, none can be held against the others.`);
  if (!amps)
    return unknown.push(
      t`The current is not recorded, so resistance, capacity and balance cannot be told apart, and no cell is judged.`,
    );
  const unmeasured = cells.filter((_, place) => !resistances.cells[place]?.isKnown);
  if (unmeasured.length > 0) {
    const numbers = listed(unmeasured.map(({ number }) => String(number)));
    const why =
      trace.resolution >= 0.01
        ? t`the current has too few steps that are large enough for voltages that are rounded to ${say.millivolts(trace.resolution)}.`
        : t`the current has too few steps that are large enough.`;
    const what =
      unmeasured.length > 3 || unmeasured.length === cells.length
        ? t`The resistance of the cells does not show`
        : t`The resistance of cell ${numbers} does not show`;
    unknown.push(
      sentences(`${what}: ${why}`, t`Switch a large load on and off a few times at medium charge.`),
    );
  } else if (!has('cell-resistance', 'cell-failed')) {
    const ratios = resistances.cells.map(({ ratio }) => ratio);
    sound.push(
      t`No cell's resistance stands out: about ${say.milliohms(resistances.ohms)}, and at most ${greatest(ratios).toFixed(1)} times that.`,
    );
  }
  if (has('cell-capacity', 'cell-imbalance', 'cell-failed')) return undefined;
  const [doubted] = balance.doubted.toSorted((a, b) => b.volts - a.volts);
  if (doubted)
    return unknown.push(
      t`At one rest, cell ${cells[doubted.cell]?.number} was ${say.millivolts(doubted.volts)} from the others, and these values do not show why. Measure it at its terminals, and check its sense wire.`,
    );
  if (balance.showsCapacity) return sound.push(t`No cell stands out in capacity or balance.`);
  if (balance.showsBalance) sound.push(t`No cell is far out of balance.`);
  return unknown.push(
    sentences(
      balance.showsBalance
        ? t`The capacity of the cells does not show: that takes a discharge from full to nearly empty.`
        : t`The capacity and balance of the cells do not show: that takes a discharge from full to nearly empty.`,
      chemistry?.name === 'LFP' && t`LFP cells have nearly the same voltage from 20% to 90%.`,
    ),
  );
}

function ofTrips(
  { trace, subject, incidents, hasFaultItem }: Examination,
  { sound, unknown }: Coverage,
): void {
  const hasLimits = subject.protections.some(({ limit }) => limit);
  if (hasFaultItem && incidents.length === 0) sound.push(t`The unit reported no fault.`);
  if (!hasFaultItem)
    unknown.push(
      hasLimits && trace.amps
        ? t`The unit's faults are not recorded. A trip shows only where the current stops with a reading at its limit.`
        : t`The unit's faults are not recorded, so trips do not show.`,
    );
  if (!hasLimits)
    unknown.push(
      t`The unit's limits are not known, so none is judged. A backup of the unit has them.`,
    );
  if (trace.amps && !trace.hasDirection)
    unknown.push(
      t`Nothing tells which way the current counts, so charging and discharging are not told apart.`,
    );
  const span = at(trace.times, trace.times.length - 1) - at(trace.times, 0);
  const runs = runsOf(trace, (it) => trace.cells.length === 0 || at(trace.typical, it) > 0);
  const missing = span - durationOf(trace, runs);
  if (missing > Math.max(60_000, 0.01 * span))
    unknown.push(
      t`Nothing is known of ${say.duration(missing)}, in ${plural(Math.max(1, runs.length - 1), { one: '# gap', other: '# gaps' })}.`,
    );
  if (trace.intervalMs >= 5000)
    unknown.push(
      t`Samples are ${say.duration(trace.intervalMs)} apart, so a shorter peak may be missed.`,
    );
}

/** What was examined and found in order, and what these values cannot show. */
export function coverageOf(exam: Examination, findings: Finding[], isFull?: boolean): Coverage {
  const { trace, subject, chemistry } = exam;
  const coverage: Coverage = { sound: [], unknown: [] };
  const { sound, unknown } = coverage;
  const has: Has = (...codes) => findings.some(({ code }) => codes.includes(code));
  if (trace.times.length === 0) return coverage;
  ofCells(exam, has, coverage);
  if (!trace.coldest || !trace.warmest) unknown.push(t`The battery's temperature is not recorded.`);
  else if (!has('too-cold', 'too-hot')) {
    const [low, high] = [
      least(sampleOf(trace.coldest, 20_000)),
      greatest(sampleOf(trace.warmest, 20_000)),
    ];
    sound.push(
      high - low < 1
        ? t`The battery was at about ${Math.round((low + high) / 2)} °C.`
        : t`The battery was between ${Math.floor(low)} and ${Math.ceil(high)} °C.`,
    );
  }
  if (isFull) sound.push(t`The battery reached full charge.`);
  if (isFull === undefined && chemistry)
    unknown.push(
      t`Whether the battery gets fully charged does not show: it was not full, and no finished charge or too short a time is recorded.`,
    );
  ofTrips(exam, coverage);
  if (chemistry) unknown.push(t`The cells are taken for ${chemistry.name}, by their voltages.`);
  unknown.push(...subject.assumed);
  return coverage;
}
