import type { Charge } from './charge';
import { shareAt, type Chemistry } from './chemistry';
import { curvesOf, type CellCurve, type Curves, type Lag } from './curves';
import { at, clamp, greatest, least, median, scatter, spaced, sum, without } from './numbers';
import type { Resistances } from './resistance';
import { runsOf, type Run, type Trace } from './trace';

/** Of the capacity. Sound cells part by a few percent; the more the others do, the more it takes. */
const APART = { least: 0.06, inSmallPack: 0.07, most: 0.09 };
/** A smaller difference of voltage may be the error of an input. */
const TELLING_VOLTS = 0.018;
/** A cell with more of the others' capacity is not called small. */
const LOW_CAPACITY = 0.88;
/** Of the capacity: a lag that is known to within this. */
const SHARP = 0.05;
const MOST_LEGS = 8;

/** A cell that holds more or less charge than the others. */
export interface Stray {
  /** Its place in the trace. */
  cell: number;
  kind: 'capacity' | 'imbalance';
  /** Whether the readings rule the other kind out. */
  isSure: boolean;
  side: 'below' | 'above';
  /** The greatest difference of voltage, at rest or as if so. */
  volts: number;
  /** How far it is from the others at least. */
  ampHours?: number;
  share?: number;
  /** Its capacity as a share of the others'. */
  capacity?: number;
  /** The charge over which it was followed. */
  span?: number;
  /** Its difference of voltage where the pack was fullest and emptiest. */
  ends?: [number, number];
}

export interface Balance {
  strays: Stray[];
  /** Cells that stood apart at a rest, which the rest of the record does not bear out. */
  doubted: Stray[];
  /** What would have shown. */
  showsBalance: boolean;
  showsCapacity: boolean;
}

/** The largest lag that the voltages force, near a place where they differ beyond doubt. */
function provenLag(
  { lags, offsets, errors }: CellCurve,
  sign: 1 | -1,
): { lag: number; place: number } {
  const telling = lags
    .filter((_, bin) => -sign * at(offsets, bin) > Math.max(TELLING_VOLTS, 1.5 * at(errors, bin)))
    .map(({ place }) => place);
  const proven = lags.flatMap(({ place, least: low, most }) => {
    const lag = sign > 0 ? low : -most;
    const isNear = (other: number): boolean =>
      Math.abs(other - place - (sign * lag) / 2) <= 0.6 * lag;
    return lag > 0 && telling.some(isNear) ? [{ lag, place }] : [];
  });
  // The second largest, so that one wrong bin proves nothing.
  return proven.sort((a, b) => b.lag - a.lag)[1] ?? { lag: 0, place: NaN };
}

/** How much the lag grows for each Ah that is taken out, which is the share of capacity that is missing. */
function lossOf(lags: Lag[], capacity: number): { loss: number; reach: number } {
  const points = lags.flatMap(({ place, value, least: low, most, blur }) => {
    const width = blur + 0.25 * Math.min(most - low, 0.3 * capacity) + 0.01 * capacity;
    return Number.isFinite(width + value) ? [{ place, value, weight: 1 / width ** 2 }] : [];
  });
  const mean = (of: (point: (typeof points)[number]) => number): number =>
    sum(points.map((it) => of(it) * it.weight)) / sum(points.map((it) => it.weight));
  const [centre, level] = [mean((it) => it.place), mean((it) => it.value)];
  const loss =
    -mean((it) => (it.place - centre) * (it.value - level)) /
    mean((it) => (it.place - centre) ** 2);
  const places = points.map(({ place }) => place);
  return { loss, reach: greatest(places) - least(places) };
}

/** The least and the most loss of capacity that any two points allow. */
function lossBounds(lags: Lag[], capacity: number): { from: number; to: number } {
  let [from, to] = [-Infinity, Infinity];
  for (const low of lags) {
    for (const high of lags) {
      const apart = high.place - low.place;
      if (apart < 0.15 * capacity) continue;
      from = Math.max(from, (low.least - high.most) / apart);
      to = Math.min(to, (low.most - high.least) / apart);
    }
  }
  return { from, to };
}

function strayIn(
  { cells, leg, typical }: Curves,
  cell: number,
  capacity: number,
  chemistry: Chemistry,
): Stray | undefined {
  const curve = cells[cell];
  const others = without(cells, cell).filter((it) => it !== undefined);
  if (!curve || others.length < 2) return undefined;
  const [behind, ahead] = [provenLag(curve, 1), provenLag(curve, -1)];
  const sign = behind.lag >= ahead.lag ? 1 : -1;
  const { lag } = sign > 0 ? behind : ahead;
  const sharpest = ({ lags }: CellCurve): number =>
    lags
      .filter((it) => Number.isFinite(it.most - it.least))
      .sort((a, b) => a.most - a.least - b.most + b.least)[0]?.value ?? NaN;
  const floor = others.length < 6 ? APART.inSmallPack : APART.least;
  const needed = clamp((4 * scatter(others.map(sharpest), 0)) / capacity || 0, floor, APART.most);
  const { loss, reach } = lossOf(curve.lags, capacity);
  const bounds = lossBounds(curve.lags, capacity);
  const hasSlope = reach > 0.12 * capacity;
  // A small cell gathers most of its lag on the way down, and one that is out of balance starts with it.
  const final = Math.max(lag, median(curve.lags.slice(0, 10).map(({ value }) => value)) || 0);
  const gathered = (loss * Math.abs(leg.ampHours)) / final;
  const top = at(typical, typical.length - 1);
  const atTop =
    shareAt(chemistry, top) - shareAt(chemistry, top + at(curve.offsets, typical.length - 1));
  const isLikelySmall = gathered > 0.6 && atTop * capacity < 0.6 * final;
  const isSmall =
    hasSlope && loss > 1 - LOW_CAPACITY && (bounds.from > 0.05 ? gathered > 0.45 : isLikelySmall);
  const apart = isSmall ? behind.lag + ahead.lag : lag;
  const isPlainlySmall = isSmall && bounds.from > 1 - LOW_CAPACITY && apart > 0.04 * capacity;
  if (apart < needed * capacity && !isPlainlySmall) return undefined;
  // Where the curve is flat, a few millivolts pass for much charge. Its steep parts must bear that out.
  const sharp = curve.lags.filter((it) => it.most - it.least < SHARP * capacity);
  const isBorneOut = sharp.some(({ value }) => Math.abs(value) > 0.9 * floor * capacity);
  const hasKnee = curve.lags.slice(0, 6).filter((it) => sharp.includes(it)).length >= 2;
  if (hasKnee && !isBorneOut) return undefined;
  // Near empty, a change of the load bends all curves, which can pass for a lag. The chemistry must allow it.
  const widest = curve.offsets.indexOf(-sign * greatest(curve.offsets.map((it) => -sign * it)));
  const shareOf = (offset: number): number => shareAt(chemistry, at(typical, widest) + offset);
  if (sign * (shareOf(0) - shareOf(at(curve.offsets, widest))) < SHARP) return undefined;
  // A cell with more capacity stays above the others as they empty, and is none the worse for it.
  if (hasSlope && bounds.to < -0.04 && -loss * Math.abs(leg.ampHours) > 0.6 * lag) return undefined;
  return {
    cell,
    kind: isSmall ? 'capacity' : 'imbalance',
    isSure: isSmall ? bounds.from > 0.05 : bounds.to < 1 - LOW_CAPACITY + 0.03,
    side: sign > 0 ? 'below' : 'above',
    volts: greatest(curve.offsets.map((it) => -sign * it)),
    ampHours: lag,
    share: lag / capacity,
    capacity: isSmall ? 1 - Math.min(loss, 0.9) : undefined,
    span: Math.abs(leg.ampHours),
    ends: [at(curve.offsets, curve.offsets.length - 1), at(curve.offsets, 0)],
  };
}

/** Where too little charge has flowed to draw curves, the voltages at rest still tell a large difference. */
function straysAtRest(
  { cells, resolution }: Trace,
  chemistry: Chemistry,
  rest?: Run,
): { strays: Stray[]; isTelling: boolean } {
  if (!rest) return { strays: [], isTelling: false };
  const indexes = spaced((rest.from + rest.to) >> 1, rest.to + 1, 50);
  const levels = cells.map(({ volts }) => median(indexes.map((it) => at(volts, it))));
  const margin = 0.015 + resolution;
  const strays = levels.flatMap((level, cell): Stray[] => {
    const usual = median(without(levels, cell));
    const sign = Math.sign(level - usual);
    // The curve is only roughly that of these cells, so the least of what it allows counts.
    const share = least(
      [-0.04, 0, 0.04].map(
        (shift) =>
          sign *
          (shareAt(chemistry, level + shift - sign * margin) - shareAt(chemistry, usual + shift)),
      ),
    );
    const volts = Math.abs(level - usual);
    if (!(share > APART.inSmallPack && volts > 4 * scatter(without(levels, cell)))) return [];
    return [
      { cell, kind: 'imbalance', isSure: false, side: sign < 0 ? 'below' : 'above', volts, share },
    ];
  });
  const usual = median(levels);
  return { strays, isTelling: shareAt(chemistry, usual) - shareAt(chemistry, usual - 0.08) < 0.2 };
}

/** That of the longest stretch that leaves no doubt. It is in doubt if another one contradicts it. */
function verdictOf(found: Stray[]): Stray | undefined {
  const weightOf = ({ isSure, span = 0 }: Stray): number => span * (isSure ? 3 : 1);
  const [best] = found.toSorted((a, b) => weightOf(b) - weightOf(a));
  const isContested = found.some(({ kind, isSure }) => isSure && kind !== best?.kind);
  return best && { ...best, isSure: best.isSure && !isContested };
}

export function balanceOf(
  trace: Trace,
  charge: Charge,
  resistances: Resistances,
  chemistry?: Chemistry,
): Balance {
  const { capacity } = charge;
  if (trace.cells.length < 3 || !chemistry)
    return { strays: [], doubted: [], showsBalance: false, showsCapacity: false };
  const all = charge.legs
    .filter(({ ampHours }) => trace.hasDirection && Math.abs(ampHours) > 0.12 * capacity)
    .sort((a, b) => Math.abs(b.ampHours) - Math.abs(a.ampHours))
    .slice(0, MOST_LEGS)
    .flatMap((leg) => curvesOf(trace, charge, resistances, leg) ?? [])
    .filter(({ places }) => places.length >= 10);
  const { amps, typical, idleAmps } = trace;
  const rests = runsOf(trace, (it) => Math.abs(at(amps, it)) <= idleAmps && at(typical, it) > 0, 3);
  const [longest] = rests.toSorted((a, b) => b.to - b.from - a.to + a.from);
  const atRest = straysAtRest(trace, chemistry, longest);
  const lastly = straysAtRest(trace, chemistry, rests.at(-1)).strays;
  const strays = trace.cells.flatMap((_, cell) => {
    const found = all.flatMap((curves) => strayIn(curves, cell, capacity, chemistry) ?? []);
    const best = verdictOf(found);
    const isFollowed = all.some(({ leg }) => Math.abs(leg.ampHours) > 0.3 * capacity);
    return best ?? atRest.strays.filter((it) => it.cell === cell && !isFollowed);
  });
  const rise = (it: Curves): number => at(it.typical, it.typical.length - 1) - at(it.typical, 0);
  return {
    strays,
    doubted: (lastly.length > 0 ? lastly : atRest.strays).filter(({ cell }) =>
      strays.every((it) => it.cell !== cell),
    ),
    showsBalance: atRest.isTelling || all.some((it) => rise(it) > 0.15),
    showsCapacity: all.some((it) => rise(it) > 0.15 && Math.abs(it.leg.ampHours) > 0.5 * capacity),
  };
}
