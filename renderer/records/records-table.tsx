import { t } from '@lingui/core/macro';
import { ArrowDown, ArrowUp } from 'lucide-react';
import { useMemo, type CSSProperties, type ReactNode } from 'react';
import type { RecordColumn } from '../../shared/contract/models';
import type { Value } from '../../shared/value';
import { Table, type Heading } from '../ui/table';
import { formatExact } from '../values/display';
import { cellText, headingOf } from './arrange-rows';
import type { RecordLayout } from './record-layout';
import { arrange, noteSight, type Records } from './records-store';

const FITTING_LENGTH = { text: 19, time: 26, number: 10 };
const INDEX = '#';

interface Props {
  deviceId: string;
  table: Records;
  /** Without one, all records in the device's order, loaded or not. */
  order: number[] | undefined;
  layout: RecordLayout;
}

export function RecordsTable({ deviceId, table, order, layout }: Props): ReactNode {
  const { columns, rows, sort, path = '' } = table;
  const { kinds, pairsInLine, rowHeight, mostRows } = layout;
  const count = Math.min(table.count ?? 0, mostRows);
  const shown = useMemo(
    () => order?.slice(0, count) ?? Array.from({ length: count }, (_, index) => index),
    [order, count],
  );
  const names = [t`No.`, ...columns.map(headingOf)];
  const units = [
    undefined,
    ...columns.map((it, at) => (kinds[at] === 'time' ? undefined : it.unit)),
  ];
  const valuesOf = (index: number): ReactNode[] => [
    index,
    ...columns.map((column, at) =>
      rows[index] ? cellOf(column, rows[index][at], FITTING_LENGTH[kinds[at] ?? 'text']) : '·',
    ),
  ];
  const pairsOf = (index: number): ReactNode[] =>
    valuesOf(index).map((value, at) => (
      <>
        <small className="truncated" aria-hidden>
          {units[at] ? `${names[at]} (${units[at]})` : names[at]}
        </small>
        {value}
      </>
    ));
  const heading = (name: string, text: string, className = 'number', unit?: string): Heading => {
    const sorted = sort?.column === name ? sort : undefined;
    const next = sorted?.descending
      ? undefined
      : { column: name, descending: sorted !== undefined };
    const content = (
      <button type="button" title={name} onClick={() => arrange(deviceId, { sort: next })}>
        <span className="truncated">{text}</span> {unit && <small>({unit})</small>}
        {sorted && (sorted.descending ? <ArrowDown /> : <ArrowUp />)}
      </button>
    );
    return {
      content,
      className,
      sorted: sorted && (sorted.descending ? 'descending' : 'ascending'),
    };
  };
  return (
    <Table
      key={rowHeight}
      label={path}
      className={
        pairsInLine ? 'panel records-table scrolls blocks' : 'panel records-table scrolls fixed'
      }
      style={{ '--pairs': pairsInLine } as CSSProperties}
      headings={[
        heading(INDEX, t`No.`),
        ...columns.map((column, at) =>
          heading(column.name, headingOf(column), kinds[at], units[at + 1]),
        ),
      ]}
      rows={shown}
      rowHeight={rowHeight}
      cellsOf={pairsInLine ? pairsOf : valuesOf}
      onSight={(indexes) => noteSight(deviceId, indexes)}
    />
  );
}

/** Clipping every cell would halve the pace of scrolling. */
function cellOf(column: RecordColumn, value: Value | undefined, fitting: number): ReactNode {
  const [text, exact] = [cellText(column, value), value && formatExact(value)];
  const [isLong, isExact] = [text.length > fitting, !exact || exact === text];
  if (isExact && !isLong) return text;
  return (
    <div className={isLong ? 'truncated' : undefined} title={isExact ? text : `${text} (${exact})`}>
      {text}
    </div>
  );
}
