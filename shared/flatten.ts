import { formatValue } from './format-value';
import { childPath } from './tree';
import type { Value } from './value';

/** One column for each leaf of a nested value: `Module/rVoltage_V`, `rCells_V[1]`. */
export function flatten(value: Value, name = ''): [column: string, leaf: Value][] {
  if (value.type === 'map') {
    return value.entries.flatMap(([key, item]) => flatten(item, childPath(name, formatValue(key))));
  }
  if (value.type !== 'array') return [[name, value]];
  return value.items.flatMap((item, index) => flatten(item, `${name}[${index + 1}]`));
}

/** The path that metadata knows a column by. */
export const withoutIndexes = (column: string): string => column.replace(/\[\d+\]/g, '');
