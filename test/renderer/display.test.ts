import { expect, test } from 'vitest';
import '../support/page-language';
import { checkEdit, textToSend } from '../../renderer/configure/edit';
import { formatRange, formatReading } from '../../renderer/values/display';
import { parseInput } from '../../shared/parse-input';
import { shapeOfItem } from '../../shared/shape';
import type { DescribedItem } from '../../shared/tree';
import { array, f32, f64, int, type Value } from '../../shared/value';

const ITEM: DescribedItem = { kind: 'item', path: 'sValue', title: 'Value', class: 'setting' };

test.each<[Value, string]>([
  [f32(13.270838), '13.27'],
  [f32(3.3), '3.300'],
  [f32(-0.0061723), '-0.006172'],
  [f64(1234567.891), '1234568'],
  [f32(-0), '0'],
  [f32(NaN), 'NaN'],
  [{ type: 'f32', text: '3.7', digits: 1 }, '3.7'],
  [int(9007199254740993n), '9007199254740993'],
])('the reading %j shows as %s', (value, text) => {
  expect(formatReading(value)).toBe(text);
});

test.each<[Partial<DescribedItem>, string | undefined]>([
  [{ declaredType: 'i8[]' }, '-128 to 127'],
  [{ declaredType: 'u8', max: '16' }, '0 to 16'],
  [{ declaredType: 'u32' }, '0 or more'],
  [{ declaredType: 'f32' }, undefined],
])('the range of %j is %s', (facts, text) => {
  expect(formatRange({ ...ITEM, ...facts })).toBe(text);
});

test('a decimal comma does not split the element of a list', () => {
  const item = { ...ITEM, value: array([f32(1)]) };
  const text = textToSend(item, ['1,5'], checkEdit(item, ['1,5']).value!);
  expect(parseInput(text, shapeOfItem(item))).toMatchObject({ items: [{ text: '1.5' }] });
});
