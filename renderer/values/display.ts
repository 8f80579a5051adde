import { formatValue } from '../../shared/format-value';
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
