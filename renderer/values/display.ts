// Values as the reader's locale writes them. A number that is shown can be typed back.
import { t } from '@lingui/core/macro';
import * as english from '../../shared/format-value';
import { listWithCommas } from '../../shared/language/formats';
import * as meaning from '../../shared/meaning';
import { shapeOfType } from '../../shared/shape';
import type { DescribedItem } from '../../shared/tree';
import { isFloat, isNumber, type Value } from '../../shared/value';
import { formats, translated } from '../language/language';
import { plainLabel } from './plain-words';

const READING_FIGURES = 4;
const NARROW_INTEGER = /^[ui](8|16)(\[\])?$/;

/** Only numbers are localised: a device's text may look like one. */
function localised(value: Value, text: string): string {
  if (value.type === 'null') return t`no value`;
  if (isNumber(value)) return formats.number(text);
  if (value.type !== 'array' || !formats.hasDecimalComma || !value.items.every(isNumber))
    return text;
  return listWithCommas(text);
}

/** Every digit. */
export const formatExact = (value: Value): string => localised(value, english.formatExact(value));

/** Without a float's noise, but with the figures that tell it from the `others`. */
export function formatShort(value: Value, unit?: string, ...others: english.Beside): string {
  return localised(value, english.formatShort(value, unit, ...others));
}

/** `formatShort` with its unit, and a switch as On or Off. */
export function formatQuantity(value: Value, unit?: string, ...others: english.Beside): string {
  if (value.type === 'bool') return formatReading(value);
  return english.suffixed(formatShort(value, unit, ...others), unit);
}

/** A measurement, without the noise digits of a float. The width holds still as it moves. */
export function formatReading(value: Value): string {
  if (value.type === 'bool') return value.value ? t`On` : t`Off`;
  // Firmware that negates a current gives -0 at night.
  if (isFloat(value) && Number(value.text) === 0) return formatExact(value).replace(/^-/, '');
  if (!isFloat(value) || value.digits !== undefined) return formatExact(value);
  const number = Number(value.text);
  const size = Math.abs(number);
  if (!Number.isFinite(number) || size >= 1e15) return formatExact(value);
  if (size < 1e-6) return formats.number(number.toExponential(READING_FIGURES - 1));
  const wholeFigures = Math.floor(Math.log10(size)) + 1;
  return formats.number(number.toFixed(Math.max(READING_FIGURES - wholeFigures, 0)));
}

export const signed = <Point>(
  { isNegated }: { isNegated?: boolean },
  point: Point,
): Point | number => (isNegated && typeof point === 'number' ? 0 - point : point);

/** A state's label, the names of the bits that are set, or the date that a number stands for. */
export function formatMeaning(
  item: meaning.Meaningful,
  value: Value | undefined,
): string | undefined {
  const date = meaning.dateOf(item, value);
  if (date) return formatMoment(date, true);
  const flags = meaning.flagsOf(item, value);
  if (flags) return flags.map(plainLabel).join(', ') || t`None`;
  const label = meaning.labelOf(item, value);
  return label && plainLabel(label);
}

/** The allowed range, where the metadata or a narrow integer type gives one. */
export function formatRange(
  item: Pick<DescribedItem, 'min' | 'max' | 'declaredType'>,
): string | undefined {
  const type = NARROW_INTEGER.test(item.declaredType ?? '') ? item.declaredType : undefined;
  const shape = shapeOfType(type?.replace('[]', ''));
  const bounds = shape?.kind === 'int' ? shape : undefined;
  const [min, max] = [
    item.min ?? bounds?.min ?? (/^u\d/.test(item.declaredType ?? '') ? 0 : undefined),
    item.max ?? bounds?.max,
  ].map((limit) => (limit === undefined ? undefined : formats.number(String(limit))));
  if (min === undefined) return max === undefined ? undefined : t`${max} or less`;
  return max === undefined ? t`${min} or more` : t`${min} to ${max}`;
}

/** Where the limits of `formatRange` come from. `ofType` stands for one that only the type sets. */
export function rangeSource(item: DescribedItem, ofType?: string): string | undefined {
  const { origins, min, max, declaredType = '' } = item;
  const type = ofType ?? t`type ${declaredType}`;
  const sourceOf = (limit?: string, origin?: string, isBounded?: boolean): string | undefined =>
    limit !== undefined ? translated(origin) : isBounded ? type : undefined;
  const low = sourceOf(min, origins?.min, /^u\d|^i(8|16)/.test(declaredType));
  const high = sourceOf(max, origins?.max, NARROW_INTEGER.test(declaredType));
  return low && high && low !== high ? t`min: ${low}, max: ${high}` : (low ?? high);
}

export function formatMoment(time: string | number | Date, withSeconds = false): string {
  const date = new Date(time);
  if (Number.isNaN(date.getTime())) return String(time);
  return formats.time(date, { dateStyle: 'medium', timeStyle: withSeconds ? 'medium' : 'short' });
}

/** The time of day, always of one length, so that it lines up in a list and along an axis. */
export function formatClock(
  date: Date,
  to: 'minute' | 'second' | 'millisecond' = 'second',
): string {
  return formats.time(date, {
    hour: '2-digit',
    minute: '2-digit',
    second: to === 'minute' ? undefined : '2-digit',
    fractionalSecondDigits: to === 'millisecond' ? 3 : undefined,
  });
}
