import type { RecordColumn } from '../../shared/contract/models';
import { soughtText } from '../../shared/record-text';
import { isNumber, type Value } from '../../shared/value';
import { formatExact, formatMeaning, formatShort } from '../values/display';
import { plainLabel } from '../values/plain-words';

type Row = (Value | undefined)[];

interface Arrangement {
  columns: RecordColumn[];
  rows: Row[];
  filter: string;
  sort?: { column: string; descending: boolean };
}

export function cellText(column: RecordColumn, value: Value | undefined): string {
  return value ? (formatMeaning(column, value) ?? formatShort(value, column.unit)) : '';
}

/** Kept, since each key that is typed searches all rows again. */
const texts = new WeakMap<Row, string>();

function textOf(row: Row, columns: RecordColumn[]): string {
  const text =
    texts.get(row) ??
    columns
      .map((column, at) => cellText(column, row[at]))
      .join('\n')
      .toLowerCase();
  texts.set(row, text);
  return text;
}

/** The numbers of the loaded records that pass the filter, in the order to show them. */
export function arrangeRows({ columns, rows, filter, sort }: Arrangement): number[] {
  const wanted = soughtText(filter);
  const order: number[] = [];
  rows.forEach((row, index) => {
    if (!wanted || textOf(row, columns).includes(wanted)) order.push(index);
  });
  if (!sort) return order;
  const at = columns.findIndex(({ name }) => name === sort.column);
  const sign = sort.descending ? -1 : 1;
  return order.sort((a, b) => sign * (at < 0 ? a - b : compare(rows[a]?.[at], rows[b]?.[at])));
}

/** Numbers by size, before all else by its text. */
function compare(a: Value | undefined, b: Value | undefined): number {
  const [x, y] = [numberOf(a), numberOf(b)];
  if (Number.isNaN(x) !== Number.isNaN(y)) return Number.isNaN(x) ? 1 : -1;
  if (Number.isNaN(x)) return (a ? formatExact(a) : '').localeCompare(b ? formatExact(b) : '');
  if (x === y && a?.type === 'int' && b?.type === 'int' && !Number.isSafeInteger(x)) {
    return Number(BigInt(a.text) - BigInt(b.text));
  }
  return x < y ? -1 : Number(x > y);
}

export function numberOf(value: Value | undefined): number {
  return value && isNumber(value) ? Number(value.text) : NaN;
}

/** "Module · Voltage 2" for `Module/rVoltage_V[2]`. */
export function headingOf(column: RecordColumn): string {
  const [name, title] = [column.name, plainLabel(column.title)];
  const parents = name.split('/').slice(0, -1);
  const index = /\[(\d+)\]$/.exec(name)?.[1];
  return [...parents, index ? `${title} ${index}` : title].join(' · ');
}
