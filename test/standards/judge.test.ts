import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { exportAs } from '../../main/backup/export';
import { formatBackup } from '../../main/files/backup-format/write-backup';
import { toXlsx } from '../../main/files/sheets/write-xlsx';
import { nearestWithin, sideOf } from '../../main/standards/range';
import { formatValue } from '../../shared/format-value';
import { nearestHeld } from '../../shared/profile/steps';
import { describeDeparture } from '../../shared/standard';
import { array, f32, f64, int, string, type Value } from '../../shared/value';
import { OVER, judgeBy, unitOf } from './support';

const rounded = (text: string): Value => ({
  type: 'f32',
  text,
  digits: text.split('.')[1]!.length,
});

describe('a range', () => {
  const files = {
    'min and max alone': `path,min,max\n${OVER},3.5,3.65`,
    'beside fixed values': `path,value,min,max\nConf/sCellCount,16,,\n${OVER},,3.5,3.65`,
    'beside remarks': `Parameter;Minimum;Maximum;Why\nsCellOvervoltage_V;3,5;3,65;LFP cells`,
    'open at one end': `path,max\n${OVER},3.65`,
    'in millivolts': `path,Min (mV),Max (mV)\n${OVER},3500,3650`,
    'beside defaults': `path,default,min,max\n${OVER},4.2,3.5,3.65 V`,
    'in a workbook': toXlsx([
      ['path', 'min', 'max'],
      [OVER, '3.5', '3.65'],
    ]),
    'in JSON': `{"Conf": {"sCellCount": 16, "sCellOvervoltage_V": {"min": 3.5, "max": "3650 mV"}}}`,
  };
  it.each(Object.entries(files))('%s', async (_, file) => {
    expect((await judgeBy(file, await unitOf('bms', { [OVER]: 3.65 }))).verdict.state).toBe(
      'meets',
    );
    const { verdict, targets } = await judgeBy(file, await unitOf('bms', { [OVER]: 3.651 }));
    expect(verdict.departures).toMatchObject([{ path: OVER, code: 'out-of-range' }]);
    expect(formatValue(targets.find(({ path }) => path === OVER)!.value)).toBe('3.65');
  });

  it.each([
    [`path,min,max\n${OVER},3.7,3.6`, 'min is above its max'],
    [`path,value,min,max\n${OVER},3.8,3.5,3.7`, 'outside its own range'],
    [`path,min,max\n${OVER},,\nConf/sCellCount,1,2`, 'Row 2: It has no range'],
    [`path,value,min,max\n${OVER},,,`, 'The value is empty'],
    [`path,min,max\n${OVER},3.5,high`, 'See cell C2'],
    [`path,min,max\n${OVER},3.5,3.6 A`, 'not a number in V'],
    [`path,min,max\n${OVER},3,5,3,65`, 'Several columns'],
    ['path,min,max\nDevice/sLabel,1,2', 'Only a number has a range'],
    [`path,min,minimum\n${OVER},3,3`, 'two "min" columns'],
    [`path,max\n${OVER},3.6\n${OVER},3.7`, 'given twice'],
    ['{}', 'no settings'],
  ])('is refused by name: %s', async (file, message) => {
    await expect(judgeBy(file, await unitOf('bms'))).rejects.toThrow(message);
  });

  it("does not count beside a value, where it may be the product's limits", async () => {
    const { verdict } = await judgeBy(
      `path,value,min,max\n${OVER},3.65,2,4.5`,
      await unitOf('bms', { [OVER]: 4.2 }),
    );
    expect(verdict).toMatchObject({
      state: 'departs',
      notes: [expect.stringContaining('the value counts')],
    });
  });

  it("names a setting as the unit's pages do", async () => {
    const { verdict } = await judgeBy('path,max\nConf/sChgLimit_A,50', await unitOf('bms'));
    expect(verdict.departures).toMatchObject([{ title: 'Charge Limit' }]);
  });

  it('holds for each element of a list, and names those that depart', async () => {
    const unit = await unitOf('bms', { 'Conf/sSensorCells': array([1, 6, 17].map(int)) });
    const { verdict, targets } = await judgeBy('path,min,max\nConf/sSensorCells,1,16', unit);
    expect(describeDeparture(verdict.departures[0]!)).toBe(
      'Sensor Cells is 17 (no. 3), and should be 1 to 16.',
    );
    expect(formatValue(targets[0]!.value)).toBe('[1, 6, 16]');
  });

  it('takes no NaN, and tells large whole numbers apart', () => {
    expect(sideOf(f32(NaN), { max: int(1) })).toBe('none');
    expect(sideOf(int(2n ** 53n + 1n), { max: int(2n ** 53n) })).toBe('above');
  });

  it('is repaired to a value that the chip holds within it, whenever there is one', async () => {
    const { items } = await unitOf('libresolar-bms');
    const stepped = items.filter((it) => it.step && it.min && it.max);
    const share = fc.integer({ min: 0, max: 1000 });
    fc.assert(
      fc.property(fc.constantFrom(...stepped), share, share, (item, a, b) => {
        const at = (part: number) =>
          Number((+item.min! + ((+item.max! - +item.min!) * part) / 1000).toPrecision(4));
        const [from, to] = [at(Math.min(a, b)), at(Math.max(a, b))];
        const range = { min: f64(from), max: f64(to) };
        const target = nearestWithin(item, range);
        if (target) expect(sideOf(nearestHeld(item, target), range, item)).toBe('within');
        else if (item.step!.values)
          expect(item.step!.values.filter((it) => it >= from && it <= to)).toEqual([]);
        else expect(to - from).toBeLessThan(item.step!.size! + (item.value.type === 'int' ? 1 : 0));
      }),
    );
  });
});

describe('a value', () => {
  it('is met by the nearest that the chip can hold, and not by the next', async () => {
    const states = [3.6432, 3.6938].map(async (volts) => {
      const unit = await unitOf('libresolar-bms', { [OVER]: volts });
      return (await judgeBy(`path,value\n${OVER},3.65`, unit)).verdict.state;
    });
    expect(await Promise.all(states)).toEqual(['meets', 'departs']);
  });

  it.each([
    [`${OVER},3.65,,`, '3.7', 'unsure'],
    [`${OVER},,3.5,3.65`, '3.7', 'unsure'],
    [`${OVER},,3.5,3.65`, '3.8', 'departs'],
    [`${OVER},,3.5,3.75`, '3.6', 'meets'],
  ])('%s, read rounded as %s, is %s', async (row, shown, state) => {
    const unit = await unitOf('bms', { [OVER]: rounded(shown) });
    expect((await judgeBy(`path,value,min,max\n${row}`, unit)).verdict.state).toBe(state);
  });

  it('that was not read is not known, and one that the unit lacks departs', async () => {
    const whole = await unitOf('bms');
    const lacking = { ...whole, items: whole.items.filter(({ path }) => path !== OVER) };
    const file = `path,value\n${OVER},3.65\nConf/sCellCount,16`;
    expect((await judgeBy(file, lacking)).verdict.departures).toMatchObject([{ code: 'missing' }]);
    const unread = { ...lacking, unread: [{ path: OVER, reason: 'No answer.' }] };
    expect((await judgeBy(file, unread)).verdict).toMatchObject({
      state: 'unsure',
      unsure: [{ code: 'unread' }],
    });
  });

  it('under a misspelt path, or of no setting, never passes', async () => {
    const unit = await unitOf('bms');
    const { departures } = (await judgeBy('path,value\nConf/sCellOvervoltag_V,3.65', unit)).verdict;
    expect(departures).toMatchObject([
      { code: 'missing', obstacle: expect.stringContaining(OVER) },
    ]);
    expect((await judgeBy('path,value\nMeas/rState,3', unit)).verdict.state).toBe('unsure');
  });

  it('is shown with the figures that tell it from what is asked', async () => {
    const unit = await unitOf('libresolar-bms', { 'Conf/sChgOvercurrent_A': 53.333332 });
    const { verdict } = await judgeBy('path,max\nConf/sChgOvercurrent_A,53.3', unit);
    expect(verdict.departures).toMatchObject([{ is: '53.33 A', should: 'at most 53.3 A' }]);
  });

  it('of a secret is neither compared nor shown', async () => {
    const file = 'path,value\nNetworking/sWiFiPassword,hunter2\nConf/sCellCount,15';
    const judged = await judgeBy(file, await unitOf('bms'));
    expect(judged.verdict.checked).toBe(1);
    expect(JSON.stringify(judged)).not.toContain('hunter2');
  });
});

describe('a whole unit as the standard', () => {
  it.each(['bms', 'charger', 'libresolar-bms', 'libresolar-cc-v20'])(
    'is met by %s itself, in each format',
    async (model) => {
      const unit = await unitOf(model);
      for (const format of ['backup', 'csv', 'xlsx', 'json'] as const)
        expect([
          format,
          (await judgeBy(exportAs(unit, format).content, unit)).verdict.state,
        ]).toEqual([format, 'meets']);
    },
  );

  it('leaves each unit its label and calibration, and other products alone', async () => {
    const file = formatBackup(await unitOf('bms'));
    const own = { 'Device/sLabel': string('Cellar'), 'Cal/pCurrentOffset_mA': int(7) };
    const { verdict, targets } = await judgeBy(file, await unitOf('bms', { ...own, [OVER]: 4.2 }));
    expect(verdict.departures.map(describeDeparture)).toEqual([
      'Cell Overvoltage is 4.2 V, and should be 3.65 V.',
    ]);
    expect(targets.filter(({ path }) => path in own)).toEqual([]);
    expect((await judgeBy(file, await unitOf('charger'))).verdict.state).toBe('unconcerned');
  });
});

it('judges a calibration by its range, and never repairs it', async () => {
  const { verdict, targets } = await judgeBy(
    'path,min,max\nCal/pCurrentOffset_mA,-20,20',
    await unitOf('bms'),
  );
  expect([verdict.state, targets]).toEqual(['departs', []]);
});

it.each([
  ['Charger/sChgVoltage_V', 'libresolar-cc-v21', 'conf/Topping_V'],
  ['conf/Topping_V', 'libresolar-cc', 'Charger/sChgVoltage_V'],
])('holds %s against the firmware of %s', async (stated, model, path) => {
  const { verdict, targets } = await judgeBy(
    `path,min,max\n${stated},13.9,14.1`,
    await unitOf(model),
  );
  expect(verdict.departures).toMatchObject([{ path, code: 'out-of-range' }]);
  expect(targets.map((it) => [it.path, formatValue(it.value)])).toEqual([[path, '14.1']]);
});
