import type { PackChart, Trip } from '../../shared/diagnosis';
import { at, median, sampleOf } from './numbers';
import { asItWas } from './past-limits';
import type { Recorded, Subject } from './subject';
import { follows, traceOf, type Trace } from './trace';

const BUCKETS = 400;

/** Whole samples, so that each moment stays true: of each bucket, those with the extremes. */
function rowsOf(trace: Trace, from: number, to: number): number[] {
  const { times, cells, amps } = trace;
  const buckets = new Map<number, { scores: number[]; rows: number[] }>();
  const edges: number[] = [];
  times.forEach((time, index) => {
    const volts = cells.map((cell) => at(cell.volts, index));
    const isBlank = (row: number): boolean => Number.isNaN(at(cells[0]?.volts ?? amps, row));
    if (
      !follows(trace, index) ||
      !follows(trace, index + 1) ||
      isBlank(index) !== isBlank(index - 1)
    )
      edges.push(index);
    const key = Math.floor(((time - from) / (to - from)) * BUCKETS);
    const bucket = buckets.get(key) ?? { scores: [], rows: [index] };
    buckets.set(key, bucket);
    [-Math.min(...volts), Math.max(...volts), at(amps, index), -at(amps, index)].forEach(
      (score, place) => {
        if (!(score > (bucket.scores[place] ?? -Infinity))) return;
        bucket.scores[place] = score;
        bucket.rows[place] = index;
      },
    );
  });
  if (times.length <= 4 * BUCKETS) return [...times.keys()];
  return [...new Set([...edges, ...[...buckets.values()].flatMap(({ rows }) => rows)])].sort(
    (a, b) => a - b,
  );
}

/** The limits may have changed meanwhile. It has those of its last trip, or else of its end. */
export function chartOf(
  items: Recorded[],
  subject: Subject,
  from: number,
  to: number,
  trips: Trip[] = [],
): PackChart {
  const trace = traceOf(items, subject);
  // A row of -1 breaks the lines at a gap.
  const rows = rowsOf(trace, from, to).flatMap((row, place) =>
    place > 0 && !follows(trace, row) ? [-1, row] : [row],
  );
  const line = (values: Float32Array): (number | null)[] =>
    rows.map((row) =>
      Number.isFinite(at(values, row)) ? Number(at(values, row).toFixed(4)) : null,
    );
  const failed = trace.empty.filter(({ volts }) => median(sampleOf(volts)) > 0.1);
  const tripped = trips
    .map(({ time }) => Date.parse(time))
    .findLast((it) => it >= from && it <= to);
  const held = subject.protections.map((it) => asItWas(it, tripped ?? to));
  const limits = held.flatMap(
    ({ limit, quantity, measurement, while: way }): PackChart['limits'] => {
      if (!limit) return [];
      const { title, value } = limit;
      if (quantity === 'cells') return [{ of: 'volts', value, title }];
      if (measurement === subject.temperature) return [{ of: 'celsius', value, title }];
      return measurement === subject.current
        ? [{ of: 'amps', value: way === 'charging' ? value : -value, title }]
        : [];
    },
  );
  return {
    from,
    to,
    times: rows.map((row, place) =>
      row < 0 ? at(trace.times, at(rows, place - 1)) + 1 : at(trace.times, row),
    ),
    cells: [...trace.cells, ...failed]
      .sort((a, b) => a.number - b.number)
      .map(({ number, volts }) => ({ number, volts: line(volts) })),
    amps: trace.amps && line(trace.amps),
    coldest: trace.coldest && line(trace.coldest),
    warmest: trace.warmest && line(trace.warmest),
    limits,
  };
}
