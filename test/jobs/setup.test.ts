import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { planCall } from '../../main/change/plan-call';
import { planValues } from '../../main/change/set-values';
import { openRestore, planRestore } from '../../main/jobs/restore';
import { confirming, planSetup } from '../../main/jobs/setup';
import { parseProfile } from '../../main/metadata/profiles/profile-file';
import { formatShort } from '../../shared/format-value';
import { hasSucceeded } from '../../shared/outcome';
import { codesOf, explain } from '../../shared/reasons';
import type { Battery } from '../../shared/setup/battery';
import { readBattery } from '../../shared/setup/read-battery';
import { array, f32 } from '../../shared/value';
import { held, makeNode, wire } from '../support/bench';
import { inTurn } from '../support/jobs';

const still = (value: unknown) => ({ value, moves: null });
const LFP: Battery = { chemistry: 'lfp', cells: 16, capacity: 280 };

async function unitOf(model: string, objects: object) {
  const node = await makeNode({ extends: model, objects });
  const connection = await wire(node);
  const plan = (battery: Battery) => inTurn(connection, (turn) => planSetup(turn, battery));
  const setUp = (battery: Battery) =>
    inTurn(connection, async (turn) => {
      const planned = await planSetup(turn, battery);
      return confirming(planned, planned.doubts).run(turn, { settleMs: 0 });
    });
  const number = (path: string) => Number(Number(held(node, path)).toFixed(4));
  return { node, connection, plan, setUp, number };
}

function bmsOn(cells: number[], model = 'libresolar-bms', total = cells.reduce((a, b) => a + b)) {
  const children = {
    rCellVoltages_V: still([...cells, ...Array<number>(16 - cells.length).fill(0)]),
    ...{
      rPackVoltage_V: still(total),
      rStackVoltage_V: { type: 'f32', value: total, moves: { swing: 0, seconds: 1 } },
      rPackCurrent_A: still(0),
    },
  };
  return unitOf(model, { Meas: { children } });
}
const all = (volts: number, count = 16) => Array<number>(count).fill(volts);

function chargerOn(volts: number, model = 'libresolar-cc', type?: string) {
  return unitOf(
    model,
    model === 'libresolar-cc'
      ? {
          Battery: { children: { rVoltage_V: still(volts), rCurrent_A: still(0) } },
          Device: { children: type ? { cType: { value: type, size: 20 } } : {} },
        }
      : { output: { children: { Bat_V: still(volts), Bat_A: still(0) } } },
  );
}

test('shows what is right already without the noise of a float', async () => {
  const { node, plan } = await bmsOn(all(3.3));
  node.poke('Conf/sBalMinVoltage_V', f32(3.3000002));
  const { entries } = (await plan(LFP)).plan;
  const { action, current, wanted } = entries.find((it) => it.path === 'Conf/sBalMinVoltage_V')!;
  expect([action, formatShort(current!, 'V', wanted)]).toEqual(['same', '3.3']);
});

describe.each(['libresolar-bms', 'libresolar-bms-v23'])('%s', (model) => {
  test.each([
    ['lfp', 3.3, 280, [3.6432, 2.53, 100, model.endsWith('v23') ? 133.3333 : 200]],
    ['nmc', 3.9, 50, [4.2504, 3.036, 46.6667, 66.6667]],
    ['lto', 2.3, 40, [2.8336, 1.9228, 40, 66.6667]],
  ])('holds the limits for %s after a restart', async (chemistry, volts, capacity, limits) => {
    const { node, plan, setUp, number } = await bmsOn(all(volts, 14), model);
    const battery = { chemistry, cells: 14, capacity };
    const { doubts, plan: before } = await plan(battery);
    expect(doubts).toEqual([]);
    expect(before.entries.filter(({ why }) => !why || why.includes('{'))).toEqual([]);
    expect(hasSucceeded(await setUp(battery))).toBe(true);
    node.reset();
    const names = [
      'CellOvervoltage_V',
      'CellUndervoltage_V',
      'DisOvercurrent_A',
      'ShortCircuitLimit_A',
    ];
    expect(names.map((name) => number(`Conf/s${name}`))).toEqual(limits);
    expect(number('Conf/sNominalCapacity_Ah')).toBe(capacity);
    expect(node.peek('Conf/sChgMinTemp_degC')).toEqual(f32(0));
    expect((await plan(battery)).plan.entries.filter((it) => it.action !== 'same')).toEqual([]);
  });
});

describe.each([
  ['libresolar-cc', 'Charger/sChgVoltage_V', 'Charger/sFloatChgEnable', 'Battery/rNumBatteries'],
  ['libresolar-cc-v21', 'conf/Topping_V', 'conf/TrickleEn', 'output/NumBatteries'],
  ['libresolar-cc-v20', 'conf/Topping_V', 'conf/TrickleEn', 'output/NumBatteries'],
])('%s', (model, charge, floats, count) => {
  test.each([
    ['flooded', 6, 12.5, 14.4, 1],
    ['agm', 12, 25.4, 14.4, 2],
    ['gel', 12, 25.4, 14.1, 2],
    ['lfp', 8, 26.4, 14.2, 2],
    ['nmc', 3, 11.5, 12.6, 1],
    ['nmc', 7, 27, 14.6, 2],
    ['lto', 10, 23.6, 13.5, 2],
  ])('restarts set up for %s, %i cells', async (chemistry, cells, volts, each, batteries) => {
    const { node, setUp, number } = await chargerOn(volts, model);
    expect(hasSucceeded(await setUp({ chemistry, cells, capacity: 100 }))).toBe(true);
    node.reset();
    expect([number(charge), number(count)]).toEqual([each, batteries]);
    expect(held(node, floats)).toBe(String(cells % 6 === 0));
  });
});

test('mends a charger that was given the figures of 24 V', async () => {
  const { node, setUp, number } = await chargerOn(25.4);
  const doubled = {
    ...{ 'Charger/sChgVoltage_V': 28.8, 'Charger/sRechgVoltage_V': 26.4 },
    ...{ 'Charger/sFloatChgVoltage_V': 27.6, 'Charger/sAbsMinVoltage_V': 19.2 },
    ...{ 'Load/sDisconnectVoltage_V': 23.4, 'Load/sReconnectVoltage_V': 25.2 },
  };
  for (const [path, volts] of Object.entries(doubled)) node.poke(path, f32(volts));
  expect(hasSucceeded(await setUp({ chemistry: 'agm', cells: 12, capacity: 100 }))).toBe(true);
  node.reset();
  expect(Object.keys(doubled).map(number)).toEqual([14.4, 13.2, 13.8, 9.6, 11.7, 12.6]);
});

test.each(['flooded', 'agm', 'gel'])(
  'cold %s stays below what cuts the load',
  async (chemistry) => {
    const { setUp, number } = await chargerOn(12.6);
    await setUp({ chemistry, cells: 6, capacity: 50, minChargeTemp: -20 });
    const compensation = number('Charger/sTempCompensation_mV_K');
    expect(compensation).toBeLessThan(-0.003);
    expect(number('Charger/sChgVoltage_V') - 45 * compensation).toBeLessThan(14.7);
    expect(number('Charger/sChgCurrentLimit_A')).toBe(10);
  },
);

test('is undone like a restore', async () => {
  const { connection, setUp, number } = await chargerOn(11.5);
  const { undoFile } = await setUp({ chemistry: 'nmc', cells: 3, capacity: 20 });
  const { source, choices } = await openRestore(undoFile!, {});
  const undone = await inTurn(connection, async (turn) =>
    (await planRestore(turn, source, choices)).run(turn, { settleMs: 0 }),
  );
  expect(hasSucceeded(undone)).toBe(true);
  expect(number('Charger/sChgVoltage_V')).toBe(14.4);
});

test.each<[number[], Partial<Battery>, RegExp]>([
  [all(3.3), { cells: 15 }, /measures 16 cells, not 15/],
  [all(3.3), { cells: 32 }, /16 cells at most/],
  [all(3.3).with(6, 0), {}, /measures 15 cells, not 16.*no voltage: 7\./],
  [all(3.9), {}, /A cell of LFP has 2 to 3.65 V. It would fit NMC/],
  [all(3.3), { chemistry: 'lto' }, /It would fit LFP/],
  [all(2.2), { chemistry: 'nmc' }, /It would fit LTO/],
  [all(3.3), { chemistry: 'constructor' }, /Choose one of lfp, nmc, lto/],
  [all(3.3), { chargeCurrent: 5 }, /should be 5 A, but this BMS cannot be set below 13.33 A/],
  [all(3.3), { minChargeTemp: 10, maxChargeTemp: 25 }, /as a whole.*at least 20 °C above/],
])('a BMS refuses what cannot be: %#', async (cells, battery, message) => {
  await expect((await bmsOn(cells)).plan({ ...LFP, ...battery })).rejects.toThrow(message);
});

test.each<[number, string, number, RegExp, string?]>([
  [25.4, 'agm', 6, /It would fit 12 cells of AGM/],
  [13.2, 'lfp', 8, /It would fit 4 cells of LFP/],
  [15.5, 'nmc', 4, /only for 3 or 6 or 7/],
  [0, 'gel', 12, /28.2 V in all, and this charge controller takes 16 V/, 'MPPT 1210 HUS'],
])('a charger at %d V refuses %s, %i cells', async (volts, chemistry, cells, message, type) => {
  const { plan } = await chargerOn(volts, 'libresolar-cc', type);
  await expect(plan({ chemistry, cells, capacity: 50 })).rejects.toThrow(message);
});

test.each<[string, number[], Partial<Battery>, number?]>([
  ['voltage-unusual', all(3.3), { chemistry: 'nmc' }],
  ['voltage-unusual', all(2.4), {}],
  ['cell-stray', all(3.4).with(3, 3.78), {}],
  ['cells-do-not-add-up', all(3.3, 15), { cells: 15 }, 52.8],
  ['limit-too-coarse', all(3.3), { capacity: 5 }],
  ['charges-in-frost', all(3.3), { minChargeTemp: -20 }],
  ['charges-fast', all(3.3), { capacity: 20, chargeCurrent: 100 }],
])('writes nothing while %s is unconfirmed', async (code, cells, battery, total) => {
  const { connection, plan, setUp, number } = await bmsOn(cells, undefined, total);
  const planned = await plan({ ...LFP, ...battery });
  expect([...new Set(codesOf(planned.doubts))]).toEqual([code]);
  await expect(inTurn(connection, planned.run)).rejects.toThrow('Nothing was written');
  expect(number('Conf/sCellOvervoltage_V')).toBe(3.795);
  expect(hasSucceeded(await setUp({ ...LFP, ...battery }))).toBe(true);
});

test('says so where it measures no battery, and checks again before it writes', async () => {
  const { node, connection, plan, number } = await bmsOn(all(0));
  const planned = await plan({ ...LFP, chemistry: 'nmc' });
  expect(codesOf(planned.plan.warnings)).toEqual(['battery-unmeasured']);
  node.poke('Meas/rCellVoltages_V', array(all(3.3).map((it) => f32(it))));
  const { run } = confirming(planned, planned.doubts);
  await expect(inTurn(connection, run)).rejects.toThrow(/also for LFP.*Make the plan again/);
  expect(number('Conf/sCellOvervoltage_V')).toBe(3.795);
});

test("keeps to the data sheet and to the board's rating", async () => {
  const { setUp, number } = await bmsOn(all(3.3));
  await setUp({ ...LFP, chargeCurrent: 59, dischargeCurrent: 280, minChargeTemp: 2.5 });
  const names = ['ChgOvercurrent_A', 'DisOvercurrent_A', 'ChgMinTemp_degC'];
  expect(names.map((name) => number(`Conf/s${name}`))).toEqual([53.3333, 100, 3]);

  const small = await chargerOn(13.2, 'libresolar-cc', 'MPPT 1210 HUS');
  const { plan } = await small.plan({ ...LFP, cells: 4, dischargeCurrent: 50 });
  expect(plan.entries.find(({ path }) => path.includes('CurrentLimit'))?.wanted).toEqual(f32(10));
  expect(codesOf(plan.warnings)).toEqual(['cells-unseen', 'figure-unused']);
});

test.each([
  [3.3, true],
  [3.9, false],
  [0, false],
])('a write and a preset for NMC on cells of %d V are warned of: %s', async (volts, warns) => {
  const { connection } = await bmsOn(all(volts));
  const cautionsAt = async (text: string) =>
    (await planValues(connection, [{ path: 'Conf/sCellOvervoltage_V', text }])).cautions;
  const preset = await planCall(connection, 'Conf/xPresetNMC', ['100']);
  for (const cautions of [await cautionsAt('4.25'), preset.cautions])
    expect(explain(cautions).includes('as those of LFP do')).toBe(warns);
  expect(await cautionsAt('3.85')).toEqual([]);
});

test('reads figures as they were meant', () => {
  expect(readBattery({ chemistry: 'LFP', cells: '4', capacity: '2500 mAh' })).toEqual({
    ...{ chemistry: 'lfp', cells: 4, capacity: 2.5 },
  });
  const bad = [{ cells: '4.5' }, { cells: NaN }, { capacity: '1280 Wh' }, { capacity: '1,280' }];
  for (const figure of [...bad, { capacity: -5 }, { maxChargeTemp: 113 }, { chargeCurrent: '' }])
    expect(() => readBattery({ ...LFP, ...figure })).toThrow(/^(Cells|Capacity|Highest)/);
});

test.each([
  ['"value": "high"', '"value": "hihg"', /"hihg" has no value here for lfp./],
  ['"value": "high"', '"value": "high *"', /ends too early/],
  ['"value": "high"', '"value": "Conf/sDisOvercurrent_A"', /has no value here/],
  ['Above {high}', 'Above {top}', /"top" has no value/],
])('a profile with %s as %s is refused', (good, bad, message) => {
  const text = readFileSync(new URL('../../profiles/libresolar-bms.json', import.meta.url), 'utf8');
  expect(() => parseProfile(text.replace(good, bad), 'bms.json', 'bms')).toThrow(message);
});
