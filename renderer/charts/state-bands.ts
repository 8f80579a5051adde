import type uPlot from 'uplot';

const TINT = 0.28;
const FEWEST_LETTERS = 4;

export interface BandLook {
  nameOf: (value: number) => string;
  colourOf: (value: number) => string;
  isFault: (value: number) => boolean;
  fault: { fill: string; text: string };
  text: string;
  font: (ratio: number) => string;
}

/** Each stretch with one value, until the next or a gap. Undefined is a step with no news. */
export function runsOf(
  points: ArrayLike<number | null | undefined>,
): { value: number; from: number; to?: number }[] {
  const runs: ReturnType<typeof runsOf> = [];
  for (let at = 0; at < points.length; at++) {
    const [value, last] = [points[at], runs.at(-1)];
    const isOpen = last !== undefined && last.to === undefined;
    if (value === undefined || (isOpen && last.value === value)) continue;
    if (isOpen) last.to = at;
    if (value !== null) runs.push({ value, from: at });
  }
  return runs;
}

/** Paints a state as bands that carry its names. */
export function paintBands(chart: uPlot, look: BandLook): void {
  const { ctx, bbox } = chart;
  const [times = [], points = []] = chart.data;
  const [edge, end, ratio] = [bbox.left, bbox.left + bbox.width, devicePixelRatio];
  const xOf = (at: number | undefined): number =>
    at === undefined
      ? end
      : Math.min(Math.max(chart.valToPos(times[at] ?? 0, 'x', true), edge), end);
  ctx.save();
  Object.assign(ctx, { font: look.font(ratio), textAlign: 'left', textBaseline: 'middle' });
  // Faults come last, as a short one is drawn wider than it is.
  const runs = runsOf(points).map((run) => ({ ...run, isFault: look.isFault(run.value) }));
  for (const { value, from, to, isFault } of runs.sort((a, b) => +a.isFault - +b.isFault)) {
    const [left, width] = [xOf(from), xOf(to) - xOf(from)];
    if (width <= 0) continue;
    ctx.fillStyle = isFault ? look.fault.fill : look.colourOf(value);
    ctx.globalAlpha = isFault ? 1 : TINT;
    ctx.fillRect(left, bbox.top, isFault ? Math.max(width, 3 * ratio) : width, bbox.height);
    ctx.globalAlpha = 1;
    // A line at each change, so that no change shows by colour alone.
    if (left > edge) ctx.fillRect(left, bbox.top, ratio, bbox.height);
    ctx.fillStyle = isFault ? look.fault.text : look.text;
    const name = width < 20 * ratio ? '' : shortened(ctx, look.nameOf(value), width - 9 * ratio);
    ctx.fillText(name, left + 6 * ratio, bbox.top + bbox.height / 2);
  }
  ctx.restore();
}

/** Nothing, where too little would be left to read. */
function shortened(ctx: CanvasRenderingContext2D, text: string, room: number): string {
  if (ctx.measureText(text).width <= room) return text;
  for (let length = text.length - 1; length >= FEWEST_LETTERS; length--) {
    const start = `${text.slice(0, length)}…`;
    if (ctx.measureText(start).width <= room) return start;
  }
  return '';
}
