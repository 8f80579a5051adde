import { t } from '@lingui/core/macro';
import type { ReactNode } from 'react';
import type { KeyValue, Status } from '../../shared/status/status';
import { showRow } from '../devices/devices-store';
import { formats, translated } from '../language/language';
import { signed } from '../values/display';
import { plainTitle } from '../values/plain-words';
import { trends, type Moment } from './status-store';

const LEAST_SPAN_MS = 20_000;
/** A longer pause between two readings is drawn as a gap. */
const GAP_MS = 15_000;
/** The least height of a trend, so that noise does not look like a swing. */
const LEAST_RANGE = { charge: 4, temperature: 4 };

export function KeyTiles({ deviceId, status }: { deviceId: string; status: Status }): ReactNode {
  const moments = trends.use(deviceId, (it) => it.moments);
  const { values, faults } = status;
  const columns = values.length > 6 ? Math.ceil(values.length / 2) : Math.max(values.length, 3);
  return (
    <ul className="key-tiles" aria-label={t`Key values`} style={{ '--columns': columns } as object}>
      {values.map((value) => (
        <li key={value.path}>
          <button
            type="button"
            className="panel key-tile"
            title={`${titleOf(value)}: ${value.path}`}
            data-faulty={faults.some((it) => it.measurement === value.path) || undefined}
            onClick={() => showRow(deviceId, value.path)}
          >
            <span className="key-title truncated">
              {shortTitle({ ...value, title: titleOf(value) })}
            </span>
            <span className="key-value" data-long={value.text.length > 8 || undefined}>
              {value.range?.map((end) => formats.number(end)).join(' – ') ?? translated(value.text)}{' '}
              {value.value !== null && <small>{value.unit}</small>}
            </span>
            <Trend value={value} moments={moments} />
          </button>
        </li>
      ))}
    </ul>
  );
}

const titleOf = ({ path, title }: KeyValue): string => plainTitle({ path, title });

/** The unit says what a long title would cut off. */
function shortTitle({ title, kind }: KeyValue): string {
  return kind === 'temperature' && title.length > 20
    ? title.replace(/ temperatures?$/i, '')
    : title;
}

function Trend({ value, moments }: { value: KeyValue; moments: Moment[] }): ReactNode {
  const points = moments.flatMap(({ time, values }) => {
    const number = values[value.path];
    return typeof number === 'number' ? [{ time, number: signed(value, number) }] : [];
  });
  const end = moments.at(-1)?.time ?? 0;
  const span = Math.max(end - (moments[0]?.time ?? 0), LEAST_SPAN_MS);
  const numbers = points.map(({ number }) => number);
  const [low, high] = [Math.min(...numbers), Math.max(...numbers)];
  const least =
    value.kind === 'charge' || value.kind === 'temperature'
      ? LEAST_RANGE[value.kind]
      : Math.max(-low, high) / 50;
  const range = Math.max(high - low, least) || 1;
  const line = points.map(({ time, number }, at) => {
    const x = 100 - (100 * (end - time)) / span;
    const y = 50 - (84 * (number - (low + high) / 2)) / range;
    const starts = time - (points[at - 1]?.time ?? -Infinity) > GAP_MS;
    return `${starts ? 'M' : 'L'}${x.toFixed(2)} ${y.toFixed(2)}${starts ? 'h0' : ''}`;
  });
  const decimals = /\.(\d+)/.exec(value.text)?.[1]?.length ?? 0;
  const [from = '', to = ''] = [low, high].map((it) => formats.number(it.toFixed(decimals)));
  return (
    <>
      <svg className="trend" viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden>
        <path className="trend-floor" d="M0 100H100" />
        <path d={line.join('')} />
        <path className="trend-now" d={line.at(-1)?.replace(/^L(.*)/, 'M$1h0')} />
      </svg>
      <span className="trend-legend">
        <span>
          {span < 55_000
            ? `${Math.round(span / 10_000) * 10} s`
            : `${Math.round(span / 60_000)} min`}
        </span>{' '}
        <span className="truncated">
          {points.length > 0 &&
            from !== to &&
            (Array.isArray(value.value) ? t`top ${from} to ${to}` : t`${from} to ${to}`)}
        </span>
      </span>
    </>
  );
}
