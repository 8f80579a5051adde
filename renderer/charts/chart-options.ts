import type uPlot from 'uplot';
import { formatClock } from '../values/display';

export type Span = [from: number, to: number];

export interface ChartShape {
  lines: { unit: string; style: number }[];
  /** Whether x is in seconds since 1970. */
  isTime: boolean;
}

const COLOURS = 8;
/** Colours repeat with another dash, so that no two lines look alike. */
const DASHES = [[], [6, 4], [2, 3]];
const FONT = '11px "Inter Variable", sans-serif';

export const colourOf = (style: number): string => `var(--series-${style % COLOURS})`;
export const dashOf = (style: number): number[] =>
  DASHES[Math.floor(style / COLOURS) % DASHES.length] ?? [];

export function chartOptions(
  { lines, isTime }: ChartShape,
  element: HTMLElement,
  span: () => Span,
): uPlot.Options {
  // A canvas knows nothing of variables or of light-dark().
  const resolve = (colour: string): string => {
    element.style.color = colour;
    return getComputedStyle(element).color;
  };
  const grid = { stroke: resolve('var(--line-soft)'), width: 1 };
  const axis = { stroke: resolve('var(--text-muted)'), font: FONT, grid, ticks: { show: false } };
  const units = [...new Set(lines.map(({ unit }) => unit))];
  const scaleOf = (unit: string): string => `in ${unit}`;
  // An axis that serves one line among others takes its colour.
  const axisColour = (unit: string): string => {
    const [only, other] = lines.filter((line) => line.unit === unit);
    return only && !other && units.length > 1 ? resolve(colourOf(only.style)) : axis.stroke;
  };
  const yAxes = units.map((unit, index): uPlot.Axis => ({
    ...axis,
    stroke: axisColour(unit),
    scale: scaleOf(unit),
    space: 44,
    side: index % 2 === 0 ? 3 : 1,
    grid: { ...grid, show: index === 0 },
    size: (_, labels: string[] | null) =>
      Math.ceil(Math.max(6, ...(labels ?? []).map(({ length }) => length)) / 2) * 13 + 12,
    values: (_, ticks, _axis, _space, step) =>
      ticks.map((tick) => `${tick.toFixed(digitsOf(step))} ${unit}`.trim()),
  }));
  return {
    width: element.clientWidth,
    height: element.clientHeight,
    padding: [12, units.length > 1 ? 0 : 28, 0, 0],
    legend: { show: false },
    cursor: {
      y: false,
      points: { show: false },
      drag: { setScale: false },
      bind: { dblclick: () => null },
    },
    scales: { x: { time: isTime, range: span } },
    axes: [{ ...axis, size: 28, space: 90, ...(isTime && { values: timeLabels }) }, ...yAxes],
    series: [
      {},
      ...lines.map(({ unit, style }) => ({
        scale: scaleOf(unit),
        stroke: resolve(colourOf(style)),
        dash: dashOf(style),
        // Canvas has a fast path for lines of one pixel, which many lines need.
        width: lines.length > 6 ? 1 / devicePixelRatio : 1.5,
        points: { size: 5 },
      })),
    ],
  };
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
    const day = date.toLocaleDateString(undefined, { month: 'short', day: 'numeric' });
    if (step >= 28 * 86_400) return date.toLocaleDateString();
    if (step >= 86_400) return day;
    return step >= 3600 ? `${day} ${formatClock(date).slice(0, 5)}` : formatClock(date, step < 1);
  });
}
