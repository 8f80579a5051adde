import { t } from '@lingui/core/macro';
import { useEffect, useEffectEvent, useMemo, useRef, useState, type ReactNode } from 'react';
import { Chart, type ChartHandle } from '../charts/chart';
import type { Span } from '../charts/chart-options';
import { withMarks, type Mark } from '../charts/marks';
import { formats } from '../language/language';
import { formatClock, signed } from '../values/display';
import { Legend } from './legend';
import { formatPoint, stack, type Line } from './lines';
import { withWholeGaps } from './series-buffer';
import './monitor.css';

const DRAW_MS = 100;
const PIXELS_PER_STEP = 3;
/** Steps outside the left edge, so that a slow line enters from it. */
const LEAD = 0.1;

interface Props {
  lines: Line[];
  span: () => Span;
  /** Says what time the values are of, while the pointer is elsewhere. */
  moment: string;
  /** That time, unless it is the latest. */
  restsAt?: number;
  /** Set where the lines have only some of their values. */
  isCoarse?: boolean;
  isMoving: boolean;
  marks?: Mark[];
  /** With no span, back to the whole. */
  onZoom: (span: Span | undefined) => void;
}

/** A chart for each unit, list and state, over one time axis and with one cursor. */
export function StackedCharts({ lines, span, isMoving, onZoom, ...shown }: Props): ReactNode {
  const { moment, restsAt, isCoarse, marks = [] } = shown;
  const charts = useRef(new Map<string, ChartHandle>());
  const section = useRef<HTMLElement>(null);
  const cursor = useRef<number>(undefined);
  const [aloneKey, setAlone] = useState<string>();
  const stacked = useMemo(
    () =>
      stack(lines).map(([id, all]) => {
        const alone = all.filter(({ key }) => key === aloneKey);
        return { id, all, drawn: alone.length > 0 ? alone : all };
      }),
    [lines, aloneKey],
  );

  // A chart keeps the options that it was made with.
  const marked = useRef({ marks, labelled: '' });
  const labelled = (stacked.find(({ all }) => !all[0]?.nameOf) ?? stacked[0])?.id ?? '';
  useEffect(() => void (marked.current = { marks, labelled }));

  // Written straight into the page, ten times a second.
  const showValues = (): void => {
    const time = cursor.current;
    const texts = [
      time === undefined ? moment : formatTime(new Date(time * 1000), isCoarse),
      ...stacked.flatMap(({ all }) =>
        all.map((line) => {
          const at = time ?? restsAt;
          return formatPoint(
            line,
            line.buffer().at(at ?? Infinity) ?? (at === undefined ? at : NaN),
          );
        }),
      ),
    ];
    section.current?.querySelectorAll('[data-live]').forEach((cell, index) => {
      if (cell.textContent !== texts[index]) cell.textContent = texts[index] ?? '';
    });
  };
  const draw = (only?: string): void => {
    const [from, to] = span();
    for (const { id, drawn } of stacked) {
      const chart = charts.current.get(id);
      if (id === (only ?? id)) chart?.draw(pointsOf(drawn, [from, to], chart.width()), [from, to]);
    }
    showValues();
  };
  const redraw = useEffectEvent(() => draw());
  useEffect(() => redraw());
  useEffect(() => {
    const timer = isMoving ? setInterval(() => document.hidden || redraw(), DRAW_MS) : undefined;
    return () => clearInterval(timer);
  }, [isMoving]);

  return (
    <section className="panel stacked-charts" aria-label={t`Chart`} ref={section}>
      <small className="chart-moment" data-live />
      {marks.length > 0 && (
        <ol className="unseen" aria-label={t`Marks on the time axis`}>
          {marks.map(({ time, label }, at) => (
            <li key={at}>{`${formatClock(new Date(time * 1000))} ${label}`}</li>
          ))}
        </ol>
      )}
      {stacked.map(({ id, all, drawn }, at) => (
        <div
          key={id}
          className="stacked-chart"
          data-state={all[0]?.nameOf ? '' : undefined}
          style={{ '--lines': all.length } as object}
        >
          <Chart
            ref={(chart) =>
              void (chart ? charts.current.set(id, chart) : charts.current.delete(id))
            }
            label={t`Chart of ${drawn.map(({ title }) => title).join(', ')}`}
            isTime
            hidesTime={at < stacked.length - 1}
            unit={drawn[0]?.unit ?? ''}
            styles={drawn.map(({ style }) => style)}
            nameOf={drawn[0]?.nameOf}
            isFault={drawn[0]?.isFault}
            adapt={(options, element) =>
              withMarks(options, element, () => ({
                all: marked.current.marks,
                isLabelled: marked.current.labelled === id,
              }))
            }
            onReady={() => draw(id)}
            onZoom={onZoom}
            onCursor={(time, left) => {
              cursor.current = time;
              for (const [other, chart] of charts.current) if (other !== id) chart.point(left);
              showValues();
            }}
          />
          <Legend lines={all} aloneKey={aloneKey} onAlone={setAlone} />
        </div>
      ))}
    </section>
  );
}

function formatTime(date: Date, isCoarse = false): string {
  const isToday = date.toDateString() === new Date().toDateString();
  const clock = formatClock(date, isCoarse ? 'minute' : 'millisecond');
  if (isToday) return isCoarse ? t`Near ${clock}` : t`At ${clock}`;
  const day = formats.time(date, { dateStyle: 'medium' });
  return isCoarse ? t`Near ${clock} on ${day}` : t`At ${clock} on ${day}`;
}

function pointsOf(
  lines: Line[],
  [from, to]: Span,
  width: number,
): Parameters<ChartHandle['draw']>[0] {
  const visible = Math.max(Math.round(width / PIXELS_PER_STEP), 1);
  const step = (to - from) / visible;
  // Steps that keep their place in time keep a moving line from shimmering.
  const start = Math.floor(from / step - visible * LEAD) * step;
  const steps = Math.ceil((to - start) / step);
  const times = Array.from({ length: 2 * steps }, (_, index) => start + ((index + 0.5) * step) / 2);
  // A value at the very edge must count for the scale, although its step reaches past that.
  const placed = times.map((time) =>
    time < from - step ? time : Math.min(Math.max(time, from), to),
  );
  const points = lines.map((line) => {
    const { buffer, nameOf } = line;
    const reduced = buffer().reduce(start, step, steps);
    // A state holds until the next, however long ago it came.
    const before = nameOf ? buffer().at(start) : undefined;
    if (reduced[0] === undefined && !Number.isNaN(before)) reduced[0] = before;
    if (nameOf) return reduced;
    return withWholeGaps(line.isNegated ? reduced.map((it) => signed(line, it)) : reduced);
  });
  return [placed, ...points];
}
