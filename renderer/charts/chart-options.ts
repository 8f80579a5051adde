import uPlot from 'uplot';
import { formats } from '../language/language';
import { formatClock } from '../values/display';
import { paintBands } from './state-bands';

export type Span = [from: number, to: number];

export interface ChartShape {
  unit: string;
  /** One for each line. */
  styles: number[];
  /** Whether x is in seconds since 1970. */
  isTime: boolean;
  /** For a chart above another, whose axis it shares. */
  hidesTime?: boolean;
}

const COLOURS = 8;
/** Colours repeat with another dash, so that no two lines look alike. */
const DASHES = [[], [6, 4], [2, 3]];
/** Without red or green, which would judge a state. An odd number tells powers of two apart. */
const BAND_COLOURS = [6, 5, 4, 0, 3];
/** A canvas does not follow the size that the user has chosen for text. */
export const textScale = (): number =>
  parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
// eslint-disable-next-line lingui/no-unlocalized-strings -- CSS
export const font = (ratio = 1): string => `${11 * ratio}px "Inter Variable", sans-serif`;
/** The same for all charts, so that those in a stack line up. */
const Y_AXIS = { width: 76, characters: 10 };

export const colourOf = (style: number): string => `var(--series-${style % COLOURS})`;
export const dashOf = (style: number): number[] =>
  DASHES[Math.floor(style / COLOURS) % DASHES.length] ?? [];

/** With `nameOf`, the one line is a state, and is drawn as bands. */
export function chartOptions(
  { unit, styles, isTime, hidesTime }: ChartShape,
  element: HTMLElement,
  span: () => Span,
  nameOf?: (value: number) => string,
  isFault: (value: number) => boolean = () => false,
): uPlot.Options {
  // A canvas knows nothing of variables or of light-dark().
  const resolve = (colour: string): string => {
    element.style.color = colour;
    return getComputedStyle(element).color;
  };
  const scale = textScale();
  const grid = { stroke: resolve('var(--line-soft)'), width: 1 };
  const axis = {
    stroke: resolve('var(--text-muted)'),
    font: font(scale),
    grid,
    ticks: { show: false },
  };
  const yAxis: uPlot.Axis = {
    ...axis,
    space: 15 * scale,
    size: Y_AXIS.width * scale,
    values: (_, ticks, _axis, _space, step) =>
      ticks.map((tick) => {
        const number = formats.number(tick.toFixed(digitsOf(step)));
        return number.length + unit.length < Y_AXIS.characters
          ? `${number} ${unit}`.trim()
          : number;
      }),
    ...(nameOf && { splits: () => [] }),
  };
  const xAxis: uPlot.Axis = {
    ...axis,
    space: 104 * scale,
    size: hidesTime ? 0 : 17 + 11 * scale,
    values: hidesTime
      ? () => []
      : isTime
        ? timeLabels
        : (_, ticks) => ticks.map((it) => formats.number(it)),
    ...(nameOf && { grid: { show: false } }),
  };
  const tints = Array.from({ length: COLOURS }, (_, style) => resolve(colourOf(style)));
  const bands = nameOf && {
    nameOf,
    isFault,
    fault: { fill: resolve('var(--bad-solid)'), text: '#fff' },
    font: (ratio: number) => font(ratio * scale),
    text: resolve('var(--text)'),
    // Zero is mostly "off" or "no flag".
    colourOf: (value: number) =>
      value === 0
        ? axis.stroke
        : (tints[BAND_COLOURS[Math.abs(value) % BAND_COLOURS.length] ?? 0] ?? axis.stroke),
  };
  return {
    width: element.clientWidth,
    height: element.clientHeight,
    padding: [nameOf ? 7 : 10, 36 * scale, hidesTime ? (nameOf ? 7 : 10) : 0, 0],
    legend: { show: false },
    cursor: {
      y: false,
      points: { show: false },
      drag: { setScale: false },
      bind: { dblclick: () => null },
    },
    scales: { x: { time: isTime, range: span }, y: unit === '%' ? { range: percentRange } : {} },
    axes: [xAxis, yAxis],
    hooks: bands ? { draw: [(chart) => paintBands(chart, bands)] } : {},
    series: [
      {},
      ...styles.map((style) => ({
        stroke: tints[style % COLOURS],
        dash: dashOf(style),
        // Canvas has a fast path for lines of one pixel, which many lines need.
        width: styles.length > 3 ? 1 / devicePixelRatio : 1.5,
        points: { size: 5, filter: lonePoints },
        ...(nameOf && { paths: () => null, points: { show: false } }),
      })),
    ],
  };
}

/** A steady 100 % would get an axis up to 200 %. */
function percentRange(_: uPlot, low: number | null, high: number | null): uPlot.Range.MinMax {
  if (low === null || high === null || (low === high && low >= 0 && low <= 100)) return [0, 100];
  return uPlot.rangeNum(low, high, 0.1, true);
}

/** A value with a gap on both sides makes no line, so it gets a dot. */
function lonePoints({ data }: uPlot, series: number, showsAll: boolean): number[] | null {
  const points = data[series] ?? [];
  const lone: number[] = [];
  let [count, last] = [0, 0];
  for (let at = 0; at <= points.length && !showsAll; at++) {
    if (typeof points[at] === 'number') [count, last] = [count + 1, at];
    else if (points[at] === null || at === points.length) {
      if (count === 1) lone.push(last);
      count = 0;
    }
  }
  return lone.length > 0 ? lone : null;
}

function digitsOf(step: number): number {
  return Math.min(
    Number(step.toPrecision(3)).toFixed(12).replace(/0+$/, '').split('.')[1]?.length ?? 0,
    12,
  );
}

function timeLabels(
  _: uPlot,
  ticks: number[],
  _axis: number,
  _space: number,
  step: number,
): string[] {
  return ticks.map((tick) => {
    const date = new Date(tick * 1000);
    const day = formats.time(date, { month: 'short', day: 'numeric' });
    if (step >= 28 * 86_400) return formats.time(date, { dateStyle: 'medium' });
    if (step >= 86_400) return day;
    if (step >= 3600) return `${day} ${formatClock(date, 'minute')}`;
    return formatClock(date, step < 1 ? 'millisecond' : 'second');
  });
}
