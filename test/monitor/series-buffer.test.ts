import { expect, test } from 'vitest';
import { SeriesBuffer } from '../../renderer/monitor/series-buffer';

function bufferOf(values: number[], capacity = 100): SeriesBuffer {
  const buffer = new SeriesBuffer(capacity);
  values.forEach((value, index) => buffer.add(index + 1, value));
  return buffer;
}

test('a reduced line keeps its spikes in order, and breaks only at a gap', () => {
  const buffer = bufferOf([1, 9, 2, 2, 5, 5, NaN, 5, 3, 0, 8, 4]);
  expect(buffer.reduce(0, 4, 4)).toEqual([1, 9, 5, null, 0, 8, undefined, undefined]);
});

test('the oldest values give way, but not in a frozen copy', () => {
  const buffer = bufferOf([10, 20, 30], 3);
  const frozen = buffer.frozen();
  buffer.add(4, 40);
  expect([buffer.at(1.5), buffer.at(2.5), buffer.at(9)]).toEqual([undefined, 20, 40]);
  expect([frozen.at(1.5), frozen.at(9)]).toEqual([10, 30]);
});
