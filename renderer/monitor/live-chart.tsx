import { X } from 'lucide-react';
import { useEffect, useEffectEvent, useRef, type ReactNode } from 'react';
import { f64, int } from '../../shared/value';
import { Chart, type ChartHandle } from '../charts/chart';
import { colourOf, dashOf } from '../charts/chart-options';
import { IconButton } from '../ui/button';
import { formatClock, formatMeaning, formatReading } from '../values/display';
import { pause, resume, setWatched, shownBuffer, shownSpan, useMonitor } from './monitor-store';
import type { Labelled } from './use-labels';

const DRAW_MS = 100;
const PIXELS_PER_STEP = 3;
/** Steps outside the left edge, so that a slow line enters from it. */
const LEAD = 0.1;

export function LiveChart({ lines }: { lines: Labelled[] }): ReactNode {
  const chart = useRef<ChartHandle>(null);
  const legend = useRef<HTMLDivElement>(null);
  const cursor = useRef<number>(undefined);
  const paused = useMonitor((state) => state.paused);
  const zoom = useMonitor((state) => state.zoom);
  const seconds = useMonitor((state) => state.seconds);

  // Written straight into the page, ten times a second.
  const showValues = (): void => {
    const time = cursor.current;
    const texts = [
      time === undefined
        ? paused
          ? 'Paused'
          : 'Now'
        : `At ${formatClock(new Date(time * 1000), true)}`,
      ...lines.map((line) => formatPoint(line, shownBuffer(line.series).at(time ?? Infinity))),
    ];
    legend.current?.querySelectorAll('[data-live]').forEach((cell, index) => {
      if (cell.textContent !== texts[index]) cell.textContent = texts[index] ?? '';
    });
  };
  const draw = (): void => {
    const [from, to] = shownSpan();
    const visible = Math.max(Math.round((chart.current?.width() ?? 0) / PIXELS_PER_STEP), 1);
    const step = (to - from) / visible;
    // Steps that keep their place in time keep a moving line from shimmering.
    const start = Math.floor(from / step - visible * LEAD) * step;
    const steps = Math.ceil((to - start) / step);
    const times = Array.from(
      { length: 2 * steps },
      (_, index) => start + ((index + 0.5) * step) / 2,
    );
    const points = lines.map(({ series }) => shownBuffer(series).reduce(start, step, steps));
    chart.current?.draw([times, ...points], [from, to]);
    showValues();
  };
  const redraw = useEffectEvent(draw);
  useEffect(() => {
    redraw();
    const timer = paused ? undefined : setInterval(() => document.hidden || redraw(), DRAW_MS);
    return () => clearInterval(timer);
  }, [paused, zoom, seconds, lines]);

  return (
    <section className="panel live-chart" aria-label="Chart">
      <Chart
        ref={chart}
        label={`Chart of ${lines.map(({ title }) => title).join(', ')}`}
        isTime
        lines={lines.map(({ unit, series }) => ({ unit, style: series.style }))}
        onReady={draw}
        onZoom={(span) => (span ? pause(span) : resume())}
        onCursor={(time) => {
          cursor.current = time;
          showValues();
        }}
      />
      <div className="legend" ref={legend}>
        <small data-live />
        <ul aria-label="Values">
          {lines.map(({ series: { key, style, deviceId, path }, title, origin }) => (
            <li key={key}>
              <svg className="swatch" aria-hidden>
                <line
                  x1="0"
                  x2="16"
                  y1="2"
                  y2="2"
                  stroke={colourOf(style)}
                  strokeDasharray={dashOf(style).join()}
                />
              </svg>
              <span className="legend-name" title={path}>
                <span className="truncated">{title}</span>{' '}
                <small className="truncated">{origin}</small>
              </span>
              <strong className="truncated" data-live />
              <IconButton
                label={`Stop watching ${title}`}
                icon={X}
                onPress={() => setWatched(deviceId, [path], false)}
              />
            </li>
          ))}
        </ul>
      </div>
    </section>
  );
}

function formatPoint({ item, unit }: Labelled, point: number | undefined): string {
  if (point === undefined) return 'waiting';
  if (Number.isNaN(point)) return 'no value';
  if (item?.value?.type === 'bool') return point ? 'On' : 'Off';
  const value =
    item?.value?.type === 'int' && Number.isInteger(point) ? int(BigInt(point)) : f64(point);
  return (item?.choices && formatMeaning(item, value)) ?? `${formatReading(value)} ${unit}`.trim();
}
