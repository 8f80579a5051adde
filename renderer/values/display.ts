import { formatValue } from '../../shared/format-value';
import { dateOf, flagsOf, labelOf, type Meaningful } from '../../shared/meaning';
import { shapeOfType } from '../../shared/shape';
import type { DescribedItem } from '../../shared/tree';
import { isFloat, type Value } from '../../shared/value';

const READING_FIGURES = 4;
const NARROW_INTEGER = /^[ui](8|16)(\[\])?$/;

/** A measurement, without the noise digits of a float. The width holds still as it moves. */
export function formatReading(value: Value): string {
  if (value.type === 'bool') return value.value ? 'On' : 'Off';
  if (!isFloat(value) || value.digits !== undefined) return formatExact(value);
  const number = Number(value.text);
  const size = Math.abs(number);
  if (!Number.isFinite(number) || size === 0 || size >= 1e15) return value.text;
  if (size < 1e-6) return number.toExponential(READING_FIGURES - 1);
  const wholeFigures = Math.floor(Math.log10(size)) + 1;
  return number.toFixed(Math.max(READING_FIGURES - wholeFigures, 0));
}

/** Every digit, in a form that can be typed back in. */
export function formatExact(value: Value): string {
  return value.type === 'bytes' ? value.hex.replace(/..(?!$)/g, '$& ') : formatValue(value);
}

/** The allowed range, where the metadata or a narrow integer type gives one. */
export function formatRange(item: DescribedItem): string | undefined {
  const type = NARROW_INTEGER.test(item.declaredType ?? '') ? item.declaredType : undefined;
  const shape = shapeOfType(type?.replace('[]', ''));
  const bounds = shape?.kind === 'int' ? shape : undefined;
  const min = item.min ?? bounds?.min ?? (/^u\d/.test(item.declaredType ?? '') ? 0 : undefined);
  const max = item.max ?? bounds?.max;
  if (min === undefined) return max === undefined ? undefined : `${max} or less`;
  return max === undefined ? `${min} or more` : `${min} to ${max}`;
}

/** Where the limits of `formatRange` come from. */
export function rangeSource({
  origins,
  min,
  max,
  declaredType,
}: DescribedItem): string | undefined {
  const type = declaredType && `type ${declaredType}`;
  const low =
    min === undefined
      ? /^u\d|^i(8|16)/.test(declaredType ?? '')
        ? type
        : undefined
      : origins?.min;
  const high =
    max === undefined ? (NARROW_INTEGER.test(declaredType ?? '') ? type : undefined) : origins?.max;
  return low && high && low !== high ? `min: ${low}, max: ${high}` : (low ?? high);
}

/** The label, the set bits or the date that a number stands for, if any. */
export function formatMeaning(item: Meaningful, value: Value | undefined): string | undefined {
  const flags = flagsOf(item, value);
  if (flags) return flags.join(', ') || 'None';
  const date = dateOf(item, value);
  return date ? `${formatDay(date)} ${formatClock(date)}` : labelOf(item, value);
}

const pad = (number: number, width = 2): string => String(number).padStart(width, '0');

function formatDay(date: Date): string {
  return `${date.getFullYear()}-${pad(date.getMonth() + 1)}-${pad(date.getDate())}`;
}

/** Local time, in a form that lines up and sorts. */
export function formatClock(date: Date, withMilliseconds = false): string {
  const clock = `${pad(date.getHours())}:${pad(date.getMinutes())}:${pad(date.getSeconds())}`;
  return withMilliseconds ? `${clock}.${pad(date.getMilliseconds(), 3)}` : clock;
}

export function formatMoment(iso: string): string {
  const date = new Date(iso);
  if (Number.isNaN(date.getTime())) return iso;
  return date.toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}
