import { StudioError } from '../../shared/errors';
import { formatValue } from '../../shared/format-value';
import { array, bool, f64, int, string, type Value } from '../../shared/value';
import type { ItemValue } from './types';

export function toNative(value: Value): ItemValue {
  switch (value.type) {
    case 'null':
      return null;
    case 'bool':
    case 'string':
      return value.value;
    case 'int':
      return Number.isSafeInteger(Number(value.text)) ? Number(value.text) : BigInt(value.text);
    case 'f32':
    case 'f64':
    case 'decimal':
      return Number(value.text);
    case 'bytes':
      return new Uint8Array(Buffer.from(value.hex, 'hex'));
    case 'array':
      return value.items.map(toNative);
    case 'map':
      return Object.fromEntries(
        value.entries.map(([key, item]) => [formatValue(key), toNative(item)]),
      );
    case 'tagged':
    case 'simple':
      return formatValue(value);
  }
}

/** Takes anything, as a script in plain JavaScript may pass it. */
export function fromNative(value: unknown, path: string): Value {
  if (typeof value === 'boolean') return bool(value);
  if (typeof value === 'string') return string(value);
  if (typeof value === 'bigint') return int(value);
  if (typeof value === 'number' && Number.isFinite(value))
    return Number.isSafeInteger(value) ? int(value) : f64(value);
  if (value instanceof Uint8Array)
    return { type: 'bytes', hex: Buffer.from(value).toString('hex') };
  if (Array.isArray(value)) return array(Array.from(value, (item) => fromNative(item, path)));
  throw new StudioError(
    'bad-value',
    `${path}: Give a finite number, a bigint, a boolean, a string, bytes or a list. Nothing was written.`,
  );
}
