import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadVoice } from '../../main/studio/host/load-voice';
import type { StepRecord } from '../../shared/provision';
import { detailsOf, shortened, textMark, withShortValues } from '../../shared/provision-readings';
import { stepTitle } from '../../shared/provision-step-title';
import { string } from '../../shared/value';

const german = await loadVoice({ language: 'de', locale: 'de-DE' });

test.each([
  ['52.930267', '52.93'],
  ['[52.930267, 48.12345]', '[52.93, 48.12]'],
  ['56.00012', '56.0001'],
  ['47.999996', '47.999996'],
])('a reading of %s V, between 48 and 56, shows as %s', (value, shown) => {
  const reading = { path: 'rPack_V', value, unit: 'V', min: '48', max: '56' };
  expect(shortened(reading).value).toBe(shown);
  expect(shortened({ ...reading, isText: true }).value).toBe(value);
});

test('a shortened reading stays on its side of a limit, and of what it should equal', () => {
  const side = (a?: string, b?: string) => Math.sign(Number(a) - Number(b));
  const near = fc.tuple(fc.double({ min: -999, max: 999, noNaN: true }), fc.nat(8), fc.nat(7));
  fc.assert(
    fc.property(near, ([number, figures, fewer]) => {
      const value = String(Number(number.toPrecision(figures + 1)));
      const other = String(Number(number.toPrecision(fewer + 1)));
      const reading = { path: 'rPack_A', value };
      expect(side(shortened({ ...reading, max: other }).value, other)).toBe(side(value, other));
      const both = shortened({ ...reading, equals: other });
      expect(side(both.value, both.equals)).toBe(side(value, other));
    }),
    { numRuns: 3000 },
  );
});

test("in German, a step's numbers get a comma, and its texts stay as they are", () => {
  const step: StepRecord = {
    ...{ title: '', kind: 'prompt', line: 1, status: 'failed' },
    notes: ['Set 3.2 V', 'lot: 2.1'],
    measurements: [
      { path: 'rBuild', value: '2.1', equals: '2.2', ...textMark(string('2.1')), passed: false },
      { path: 'rPack_A', value: '66.666664', unit: 'A', max: '60.5', passed: false },
    ],
    writes: [
      { path: 'sLot', value: '2.50', isText: true, status: 'written' },
      { path: 'sDiff_V', value: '0.010000001', status: 'written' },
    ],
  };
  expect(detailsOf(withShortValues(step), german)).toEqual([
    'rBuild: 2.1 (Soll: „2.2“)',
    'rPack_A: 66,7 A (Soll: höchstens 60,5 A)',
    'sLot: 2.50 (geschrieben)',
    'sDiff_V: 0,01 (geschrieben)',
    'Set 3.2 V',
    'lot: 2.1',
  ]);
  expect(german.say('rBuild is "2.1", and should be "2.2".')).toBe(
    'rBuild ist „2.1“, soll aber „2.2“ sein.',
  );
});

test.each([
  ['run', 'Run cmd', 'cmd ausführen'],
  ['prompt', 'Ask for customer', 'customer abfragen'],
  ['instrument', 'Read reference from dmm', 'reference von dmm lesen'],
  ['compute', 'Compute raw / 1.5', 'raw / 1.5 berechnen'],
  ['pause', 'Pause 0.5 s', '0,5 s Pause'],
  ['expect', 'Expect A/b, A/c and 2 more', 'A/b, A/c und 2 weitere prüfen'],
  ['expect', 'Check the type', 'Typ prüfen'],
  ['measure', 'Battery voltage', 'Batteriespannung'],
  ['measure', 'Run time', 'Run time'],
  ['measure', 'Measure twice', 'Measure twice'],
  ['prompt', 'Ask for the lot', 'Ask for the lot'],
  ['set', 'Restore a.csv', 'Restore a.csv'],
])('a %s step titled "%s" reads "%s" in German', (kind, title, shown) => {
  expect(stepTitle({ kind, title }, german.title)).toBe(shown);
});
