import { describe, expect, test, beforeAll } from 'vitest';
import { startLanguage } from '../../renderer/language/language';
import { asShown, holdsNumbers, withPoint } from '../../renderer/provision/recipe-numbers';
import { string } from '../../shared/value';

describe('with a decimal comma', () => {
  beforeAll(() => startLanguage(['de-DE']));

  test.each([
    ['3.650', '3,650'],
    ['-0.5 V', '-0,5 V'],
    ['1.5e-3', '1,5e-3'],
    ['3300 mV', '3300 mV'],
    ['[3.2, 3.3]', '[3,2; 3,3]'],
    ['[3, 2]', '[3; 2]'],
    ['[3.2]', '[3,2;]'],
    ['{reference}', '{reference}'],
  ])("a recipe's %s shows as %s, and is taken back", (kept, shown) => {
    expect(asShown(kept)).toBe(shown);
    expect(withPoint(shown)).toBe(kept);
  });

  test('a point is taken unless it may stand between thousands', () => {
    expect(withPoint('3.65')).toBe('3.65');
    expect(() => withPoint('3.650 mV')).toThrow('could mean 3.65 or 3650');
  });

  test.each(['[3,2]', '[3,2,3,3]'])('%s is asked about', (typed) => {
    expect(() => withPoint(typed)).toThrow('could separate values or decimals');
  });
});

describe('with a decimal point', () => {
  beforeAll(() => startLanguage(['en-US']));

  test('a comma becomes a point unless it may stand between thousands', () => {
    expect(withPoint('3,65')).toBe('3.65');
    expect(withPoint('3.650')).toBe('3.650');
    expect(withPoint('[3,2]')).toBe('[3,2]');
    expect(() => withPoint('3,650')).toThrow('could mean 3.65 or 3650');
  });
});

test('a version is no number', () => {
  const path = 'Device/cFirmwareVersion';
  const item = {
    kind: 'item',
    path,
    title: '',
    class: 'read-only',
    value: string('23.0'),
  } as const;
  expect(holdsNumbers(path, item)).toBe(false);
  expect(holdsNumbers(path, undefined)).toBe(false);
  expect(holdsNumbers('Conf/sCellLimit_V', undefined)).toBe(true);
});
