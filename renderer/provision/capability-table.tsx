import { plural, t } from '@lingui/core/macro';
import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import {
  formatCpk,
  formatDrift,
  formatFigure,
  type Capability,
} from '../../shared/provision-capability';
import { stepTitle } from '../../shared/provision-step-title';
import { formats, translatedWhole } from '../language/language';
import { Table } from '../ui/table';
import { Tag } from '../ui/tag';
import { asShown } from './recipe-numbers';
import { formatTime } from './verdicts';

/** The usual least for a process that is called capable. */
const CAPABLE = 1.33;
const [WIDTH, HEIGHT] = [240, 44];

const figure = (value: number, sigma?: number): string =>
  formats.number(formatFigure(value, sigma));

interface Props {
  capability: Capability;
}

export function CapabilityTable({ capabilities }: { capabilities: Capability[] }): ReactNode {
  return (
    <Table
      label={t`Measurements`}
      className="capabilities fixed"
      headings={[t`Measurement`, t`Cpk`, t`Against its limits`, t`Over time`]}
      rows={capabilities}
      cellsOf={cellsOf}
    />
  );
}

function cellsOf(capability: Capability): ReactNode[] {
  const { step, kind, path, unit = '', count, mean, sigma, cpk, limitsVary } = capability;
  return [
    <div title={path}>
      {stepTitle({ kind, title: step }, translatedWhole)}
      <small>
        {t`Mean ${figure(mean, sigma)} ${unit}`.trim()}
        {sigma !== undefined && ` · σ\u00a0${figure(sigma, sigma)}`} ·{' '}
        {plural(count, { one: '# value', other: '# values' })}
      </small>
      {limitsVary && <small>{t`Earlier runs had other limits.`}</small>}
    </div>,
    <>
      <strong className="cpk">{formats.number(formatCpk(capability))}</strong>
      {cpk !== undefined && cpk < CAPABLE && (
        <Tag
          label={t`Low`}
          icon={TriangleAlert}
          tone="warning"
          hint={t`Below ${formats.number(CAPABLE)}`}
        />
      )}
    </>,
    <Histogram capability={capability} />,
    <Drift capability={capability} />,
  ];
}

function Histogram({ capability: { histogram, min, max, sigma, unit = '' } }: Props): ReactNode {
  const { from, to, below, above } = histogram;
  const bars = [below, ...histogram.counts, above];
  const step = WIDTH / bars.length;
  const tallest = Math.max(...bars);
  const low = formats.number(min ?? formatFigure(from, sigma));
  const high = formats.number(max ?? formatFigure(to, sigma));
  const outside = [below > 0 && t`${below} below`, above > 0 && t`${above} above`]
    .filter(Boolean)
    .join(', ');
  return (
    <figure className="spark">
      <svg
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        preserveAspectRatio="none"
        role="img"
        aria-label={t`Histogram from ${low} to ${high} ${unit}`}
      >
        {bars.map((count, index) => {
          const height = count && Math.max((count / tallest) * (HEIGHT - 2), 2);
          const isOutside = index === 0 || index === bars.length - 1;
          return (
            <rect
              key={index}
              className={isOutside ? 'outside' : undefined}
              x={index * step + 0.5}
              y={HEIGHT - height}
              width={step - 1}
              height={height}
            >
              <title>{plural(count, { one: '# value', other: '# values' })}</title>
            </rect>
          );
        })}
        {min !== undefined && <line x1={step} x2={step} y2={HEIGHT} />}
        {max !== undefined && <line x1={WIDTH - step} x2={WIDTH - step} y2={HEIGHT} />}
      </svg>
      <figcaption>
        <span>{low}</span>
        <strong>{outside}</strong>
        <span>{`${high} ${unit}`}</span>
      </figcaption>
    </figure>
  );
}

function Drift({ capability }: Props): ReactNode {
  const { drift, lowest, highest, driftTotal } = capability;
  const [first, last] = [drift[0], drift.at(-1)];
  if (!first || !last || first === last) return <small>{t`Needs more runs.`}</small>;
  const [start, span] = [Date.parse(first.time), Date.parse(last.time) - Date.parse(first.time)];
  const line = (key: 'mean' | 'lowest' | 'highest'): string[] =>
    drift.map((point, index) => {
      const x = span > 0 ? (Date.parse(point.time) - start) / span : index / (drift.length - 1);
      const y = highest > lowest ? (point[key] - lowest) / (highest - lowest) : 0.5;
      return `${x * WIDTH},${2 + (1 - y) * (HEIGHT - 4)}`;
    });
  const oneDay = new Date(first.time).toDateString() === new Date(last.time).toDateString();
  const brief = (time: string): string =>
    formats.time(
      Date.parse(time),
      oneDay ? { timeStyle: 'short' } : { month: 'short', day: 'numeric' },
    );
  return (
    <figure className="spark">
      <svg
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        preserveAspectRatio="none"
        role="img"
        aria-label={t`The mean from ${formatTime(first.time)} to ${formatTime(last.time)}`}
      >
        <polygon points={[...line('highest'), ...line('lowest').reverse()].join(' ')} />
        <polyline points={line('mean').join(' ')} />
      </svg>
      <figcaption>
        <span>{brief(first.time)}</span>
        {driftTotal !== undefined && (
          <span className="drift">{t`Drift ${asShown(formatDrift(capability))}`}</span>
        )}
        <span>{brief(last.time)}</span>
      </figcaption>
    </figure>
  );
}
