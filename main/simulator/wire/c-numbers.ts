import type { IntegerShape } from '../format/data-object';

/** What a C library makes of the start of a text: a word is 0, and no error. */
export interface Parsed<Type> {
  value: Type;
  length: number;
  outOfRange: boolean;
}

const ANY_BASE = /^\s*([+-]?)(0x[0-9a-f]+|0[0-7]*|\d+)/i;
const BASE_TEN = /^\s*([+-]?)(\d+)/;
const FLOAT = /^\s*([+-]?)(0x[0-9a-f]+|inf(?:inity)?|nan|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)/i;
const SMALLEST_NORMAL = 2 ** -1022;

/** strtol or strtoul, for a `long` of the given shape. Base 0 takes hex and octal too. */
export function parseLong(text: string, long: IntegerShape, base: 0 | 10): Parsed<bigint> {
  const [whole = '', sign, figures = '0'] = (base ? BASE_TEN : ANY_BASE).exec(text) ?? [];
  const magnitude = BigInt(base ? figures : figures.replace(/^0(?=\d)/, '0o'));
  const negative = sign === '-';
  const span = 1n << BigInt(long.signed ? long.bits - 1 : long.bits);
  const limit = long.signed && negative ? span : span - 1n;
  const outOfRange = magnitude > limit;
  const value = outOfRange ? limit : magnitude;
  const keepsSign = negative && (long.signed || !outOfRange);
  return { value: keepsSign ? -value : value, length: whole.length, outOfRange };
}

/** strtod. */
export function parseDouble(text: string): Parsed<number> {
  const [whole = '', sign, figures = '0'] = FLOAT.exec(text) ?? [];
  const infinite = /^inf/i.test(figures);
  const magnitude = infinite ? Infinity : Number(figures);
  const underflows = magnitude < SMALLEST_NORMAL && /^[^e]*[1-9]/i.test(figures);
  return {
    value: sign === '-' ? -magnitude : magnitude,
    length: whole.length,
    outOfRange: underflows || (magnitude === Infinity && !infinite),
  };
}

/** printf's `%.*f`, which unlike `toFixed` rounds a tie to even and never uses an exponent. */
export function printFixed(value: number, digits: number): string {
  if (Number.isNaN(value)) return 'nan';
  const sign = value < 0 || Object.is(value, -0) ? '-' : '';
  const magnitude = Math.abs(value);
  if (magnitude === Infinity) return `${sign}inf`;
  if (magnitude >= 1e21) return `${sign}${BigInt(magnitude)}${(0).toFixed(digits).slice(1)}`;
  const exact = magnitude.toFixed(digits + 40);
  const kept = exact.slice(0, -40).replace(/\.$/, '');
  const roundsDown = /^50*$/.test(exact.slice(-40)) && /[02468]$/.test(kept);
  return sign + (roundsDown ? kept : magnitude.toFixed(digits));
}

/** A cast to int32_t as an ARM core does it: it cuts the fraction and saturates. */
function toInt32(value: number): bigint {
  return Number.isNaN(value)
    ? 0n
    : BigInt(Math.trunc(Math.min(Math.max(value, -(2 ** 31)), 2 ** 31 - 1)));
}

/** lroundf: halves go away from zero. */
export function roundToLong(value: number): bigint {
  return toInt32(Math.sign(value) * Math.round(Math.abs(value)));
}

/** Firmware scales in float32 and then cuts, which is how 3.312 becomes 3311e-3. */
export function mantissaFromFloat(value: number, exponent: number): bigint {
  let scaled = Math.fround(value);
  for (let step = 0; step < Math.abs(exponent); step++) {
    scaled = Math.fround(exponent < 0 ? scaled * 10 : scaled / 10);
  }
  return toInt32(scaled);
}

export function rescaleMantissa(mantissa: bigint, from: bigint, to: number): bigint {
  // Past 32 steps either way, nothing is left of a 32-bit mantissa.
  const steps = Math.min(Math.max(Number(from) - to, -32), 32);
  const factor = 10n ** BigInt(Math.abs(steps));
  return BigInt.asIntN(32, steps < 0 ? mantissa / factor : mantissa * factor);
}
