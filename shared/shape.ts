import type { ItemNode, Parameter } from './tree';
import type { Value } from './value';

/** What an item or parameter accepts, as far as the device reveals it. */
export type Shape =
  | { kind: 'bool' | 'f32' | 'f64' | 'string' | 'bytes' | 'unknown' }
  | { kind: 'int'; min: bigint; max: bigint }
  | { kind: 'decimal'; exponent?: number }
  | { kind: 'array'; element: Shape };

const ANY_INTEGER: Shape = { kind: 'int', min: -(2n ** 63n), max: 2n ** 64n - 1n };
const UNKNOWN: Shape = { kind: 'unknown' };

const DECLARED = new Map<string, Shape>([
  ['bool', { kind: 'bool' }],
  ['f32', { kind: 'f32' }],
  ['f64', { kind: 'f64' }],
  ['decimal', { kind: 'decimal' }],
  ['string', { kind: 'string' }],
  ['buffer', { kind: 'bytes' }],
  ['bytes', { kind: 'bytes' }],
  ['int', ANY_INTEGER],
]);

const PARAMETER_PREFIXES: Record<string, Shape> = {
  n: { kind: 'int', min: 0n, max: 2n ** 64n - 1n },
  i: ANY_INTEGER,
  f: { kind: 'f32' },
  l: { kind: 'bool' },
  b: { kind: 'bytes' },
  u: { kind: 'string' },
};

export function shapeOfType(type: string | undefined): Shape | undefined {
  if (type === undefined) return undefined;
  if (type.endsWith('[]')) {
    const element = shapeOfType(type.slice(0, -2));
    return element && { kind: 'array', element };
  }
  const [, sign, width] = /^([ui])(8|16|32|64)$/.exec(type) ?? [];
  if (width === undefined) return DECLARED.get(type);
  const span = 2n ** BigInt(width);
  const min = sign === 'i' ? -span / 2n : 0n;
  return { kind: 'int', min, max: min + span - 1n };
}

function shapeOfValue(value: Value | undefined): Shape {
  switch (value?.type) {
    case 'bool':
    case 'f32':
    case 'f64':
    case 'string':
    case 'bytes':
      return { kind: value.type };
    case 'int':
      return ANY_INTEGER;
    case 'decimal':
      return { kind: 'decimal', exponent: value.exponent };
    case 'null':
      // Text mode has no other way to show a float that is NaN or infinite.
      return { kind: 'f32' };
    case 'array':
      return { kind: 'array', element: shapeOfValue(value.items[0]) };
    default:
      return UNKNOWN;
  }
}

export function shapeOfItem(item: Pick<ItemNode, 'value' | 'declaredType'>): Shape {
  // Only the value tells a decimal fraction's exponent.
  const showsExponent = item.declaredType?.startsWith('decimal') && item.value;
  return (showsExponent ? undefined : shapeOfType(item.declaredType)) ?? shapeOfValue(item.value);
}

export function shapeOfParameter({ name, declaredType }: Parameter): Shape {
  const prefix = /^[a-z](?=[A-Z])/.exec(name)?.[0] ?? '';
  return shapeOfType(declaredType) ?? PARAMETER_PREFIXES[prefix] ?? UNKNOWN;
}
