import { describe, expect, test } from 'vitest';
import { caseOfLog } from '../../main/diagnose/case';
import { chartOf } from '../../main/diagnose/chart';
import { knowledgeByNames, knowledgeByPaths, subjectOf } from '../../main/diagnose/describe';
import { diagnose } from '../../main/diagnose/diagnose';
import { withJournal, withLogged } from '../../main/diagnose/past-limits';
import type { Recorded } from '../../main/diagnose/subject';
import { thinned } from '../../main/diagnose/thin';
import { circuitCell } from '../../main/simulator/pack/cell';
import type { Diagnosis } from '../../shared/diagnosis';
import { plotsOf } from '../../shared/pack-chart';
import { PLANTED, night, subjectFor, type Night } from './nights';
import { particleCell } from './other-cell';
import { score } from './score';

const CELLS = 'Meas/rCellVoltages_V';
const CURRENT = 'Meas/rPackCurrent_A';
const FLAGS = 'Meas/rErrorFlags';
const LIMITS = new Map([
  ['Conf/sCellUndervoltage_V', 2.8],
  ['Conf/sCellOvervoltage_V', 3.65],
  ['Conf/sDisOvercurrent_A', 50],
  ['Conf/sNominalCapacity_Ah', 100],
]);

const named = ({ findings }: Diagnosis): string[] =>
  findings.map(({ code, cell }) => [code, cell].join(' ').trim());
const run = (log: Pick<Night, 'items' | 'settings'>) => diagnose(log.items, subjectFor(log));
const changed = (log: Night, change: (item: Recorded) => Recorded | []): Night => ({
  ...log,
  items: log.items.flatMap(change),
});

/** A sample a second, of whatever the row gives. */
function logOf(
  seconds: number,
  rowAt: (second: number) => { cells: number[]; amps: number; flags?: number },
): Pick<Night, 'items' | 'settings'> {
  const rows = Array.from({ length: seconds }, (_, second) => rowAt(second));
  const times = rows.map((_, second) => Date.UTC(2026, 0, 1) + second * 1000);
  const items = [
    ...(rows[0]?.cells ?? []).map((_, at) => ({
      path: `${CELLS}[${at + 1}]`,
      values: rows.map(({ cells }) => cells[at] ?? null),
    })),
    { path: CURRENT, values: rows.map(({ amps }) => amps) },
    { path: FLAGS, values: rows.map(({ flags = 0 }) => flags) },
  ];
  return { items: items.map((item) => ({ ...item, times })), settings: LIMITS };
}

/** Four times, 30 A take cell 7 under its limit, and the unit switches off. */
const fourTrips = (): ReturnType<typeof logOf> =>
  logOf(1200, (second) => {
    const phase = second % 300;
    const amps =
      phase >= 203 && phase < 260
        ? 0
        : phase >= 200 && phase < 203
          ? -30
          : phase % 40 < 20
            ? -5
            : -15;
    const cells = Array.from(
      { length: 8 },
      (_, at) => 3.29 + at / 3000 + amps * (at === 6 ? 0.0182 : 0.007),
    );
    return { cells, amps, flags: amps === 0 ? 1 : 0 };
  });

test.each([
  ['the simulator', circuitCell, 1000],
  ['a particle model', particleCell, 1008],
])(
  'each planted fault is named in nights of %s, and no sound pack is blamed',
  { timeout: 120_000 },
  async (_, model, from) => {
    expect(await score(from, PLANTED.length, { model })).toMatchObject({
      missed: [],
      wrongCell: [],
      blamed: [],
    });
  },
);

describe('a cell with a high resistance', () => {
  test('is named with its trips and their load', async () => {
    const { findings, trips } = await run(fourTrips());
    expect(findings).toMatchObject([
      {
        code: 'cell-resistance',
        cell: 7,
        text: 'Cell 7 has 2.6 times the resistance of the others. It caused all 4 trips, each under more than 29 A.',
        trips: [0, 1, 2, 3],
      },
    ]);
    expect(trips[0]).toEqual({
      time: '2026-01-01T00:03:23.000Z',
      until: '2026-01-01T00:04:20.000Z',
      text: 'Cell undervoltage',
      cell: 7,
      detail:
        'Cell 7 at 2.746 V, the others at about 3.081 V. Discharging with 30 A. The limit is 2.8 V.',
    });
  });

  test('has its trips found from the readings, where no fault is logged', async () => {
    const log = fourTrips();
    const { trips, findings } = await run({
      ...log,
      items: log.items.filter(({ path }) => path !== FLAGS),
    });
    expect(trips.map(({ inferred, cell }) => [inferred, cell])).toEqual(Array(4).fill([true, 7]));
    expect(findings[0]?.trips).toHaveLength(4);
  });

  test('is only the likely cause of a trip that no sample caught', async () => {
    const log = fourTrips();
    const kept = (list: ArrayLike<number | null>): number[] =>
      Array.from(list, Number).filter((_, at) => at % 10 === 5);
    const items = log.items.map(({ path, times, values }) => ({
      path,
      times: kept(times),
      values: kept(values),
    }));
    expect((await run({ ...log, items })).findings[0]?.text).toMatch(
      /It is the likely cause of all 4 trips\.$/,
    );
  });

  const log = night(3, { planted: 'cell-resistance', interval: 10 });
  test.each([
    [
      'a shunt that is wired in reverse',
      (item: Recorded) => ({ ...item, values: Array.from(item.values, (it) => -Number(it)) }),
    ],
    [
      'a current that is sampled 3 s later',
      (item: Recorded) => ({ ...item, times: Array.from(item.times, (it) => it + 3000) }),
    ],
  ])('is found with %s', async (_, change) => {
    expect(
      named(await run(changed(log, (item) => (item.path === CURRENT ? change(item) : item)))),
    ).toContain(`cell-resistance ${log.cell}`);
  });

  test('is not guessed at without the current', async () => {
    const diagnosis = await run(changed(log, (item) => (item.path === CURRENT ? [] : item)));
    expect(diagnosis.findings.filter(({ cell }) => cell)).toEqual([]);
    expect(diagnosis.unknown.join()).toContain('The current is not recorded');
  });

  test('is not called out of balance under a load that never steps', async () => {
    const diagnosis = await run(
      logOf(7200, (second) => ({
        amps: -30,
        cells: [0, 0, -0.05, 0].map((it) => 3.27 - second / 200_000 + it),
      })),
    );
    expect(diagnosis.findings).toEqual([]);
    expect(diagnosis.unknown.join()).toContain('The resistance of the cells does not show');
  });
});

describe('a sound cell is not blamed', () => {
  test('for an input that reads 12 mV off', async () => {
    const log = night(5, { chemistry: 'lfp', interval: 20 });
    const offset = (item: Recorded): Recorded => ({
      ...item,
      values: Array.from(item.values, (it) => Number(it) - 0.012),
    });
    expect(
      (
        await run(changed(log, (item) => (item.path === `${CELLS}[2]` ? offset(item) : item)))
      ).findings.filter(({ cell }) => cell),
    ).toEqual([]);
  });

  test('for single wrong samples, or for rows of zeros', async () => {
    const log = night(6, { interval: 20 });
    const spoil = (item: Recorded): Recorded => ({
      ...item,
      values: Array.from(item.values, (it, at) =>
        at % 211 === 0
          ? 0
          : at % 97 === 0 && item.path.endsWith('[1]')
            ? ([0, 65.535, 2][at % 3] ?? 0)
            : it,
      ),
    });
    expect(
      (
        await run(changed(log, (item) => (item.path.startsWith(CELLS) ? spoil(item) : item)))
      ).findings.filter(({ cell }) => cell),
    ).toEqual([]);
  });

  test('for being the first of cells that all run empty', async () => {
    const { findings } = await run(
      logOf(600, (second) => ({
        amps: second < 500 ? -10 : 0,
        flags: second < 500 ? 0 : 1,
        cells: [0, 0.03, 0.04, 0.05].map((it) => 3 + it - Math.min(second, 500) / 2450),
      })),
    );
    expect(findings).toMatchObject([{ code: 'ran-empty', trips: [0] }]);
  });

  test('where half of the cells stand apart', async () => {
    const log = logOf(60, () => ({
      amps: 0,
      cells: [4.21, 4.22, 4.22, 4.23, 4.05, 4.05, 4.04, 4.05],
    }));
    expect(named(await run(log))).toEqual(['cell-imbalance']);
  });
});

describe('an input near 0 V', () => {
  const withLast = async (volts: (second: number) => number, flags: (second: number) => number) =>
    await run(
      logOf(100, (second) => ({
        amps: 0,
        flags: flags(second),
        cells: [3.3, 3.301, 3.299, 3.3, volts(second)],
      })),
    );

  test('is said to be unused or dead, where nothing tells which', async () => {
    const { findings, unknown } = await withLast(
      () => 0,
      () => 0,
    );
    expect(findings).toEqual([]);
    expect(unknown[0]).toMatch(/^Input 5 shows no cell\..*has 4 cells/);
  });

  test('is a failed cell if it had a voltage, or if the unit reports it', async () => {
    expect(
      named(
        await withLast(
          (second) => (second < 50 ? 3.3 : 0),
          (second) => Number(second > 52),
        ),
      ),
    ).toEqual(['cell-failed 5']);
    expect(
      named(
        await withLast(
          () => 0.3,
          () => 1,
        ),
      ),
    ).toEqual(['cell-failed 5']);
  });
});

describe('trips', () => {
  const cells = [3.3, 3.301, 3.299, 3.3];

  test('a fault that was there from the start is not explained by the present readings', async () => {
    const { trips } = await run(logOf(60, () => ({ cells, amps: 0, flags: 4 })));
    expect(trips).toMatchObject([
      { text: 'Short circuit', detail: 'It began while nothing was recorded.' },
    ]);
  });

  test('one that the readings do not bear out gets no cause', async () => {
    const diagnosis = await run(
      logOf(60, (second) => ({ cells, amps: second < 30 ? -2 : 0, flags: Number(second >= 30) })),
    );
    expect(named(diagnosis)).toEqual(['unexplained-trip']);
  });

  test('the fault item alone is enough for an overload', async () => {
    const log = logOf(60, (second) => ({ cells, amps: 0, flags: second >= 30 ? 8 : 0 }));
    expect(named(await run({ ...log, items: log.items.slice(-1) }))).toEqual(['overload']);
  });

  test.each([0, 1, 2])('%i samples say nothing', async (seconds) => {
    const diagnosis = await run(logOf(seconds, () => ({ cells, amps: -5 })));
    expect(diagnosis).toMatchObject({ samples: seconds, findings: [] });
    expect(JSON.stringify(diagnosis)).not.toMatch(/NaN|Infinity|null|undefined/);
  });

  test('thinning keeps the samples around each', async () => {
    const log = fourTrips();
    const items = thinned(log.items, subjectFor(log), 10_000);
    expect(items[0]?.times.length).toBeLessThan(450);
    expect((await run({ ...log, items })).trips.map(({ detail }) => detail)).toEqual(
      (await run(log)).trips.map(({ detail }) => detail),
    );
  });
});

describe('a limit that was changed after the trips', () => {
  const PATH = 'Conf/sCellUndervoltage_V';
  const log = logOf(60, (second) => ({
    cells: [3.1, 3.101, 3.102, 3.1].map((it) => it + Math.max(0, 29 - second) / 1000),
    amps: second < 30 ? -2 : 0,
    flags: Number(second >= 30),
  }));
  const times = Array.from(log.items[0]!.times);
  const today = async () => ({
    ...(await knowledgeByPaths(log.items.map(({ path }) => path))),
    valueAt: (path: string) => LIMITS.get(path),
  });
  const entry = (second: number, limit: number) => ({
    ...{ time: new Date(times[second]! + 40).toISOString(), kind: 'fault' as const, text: '' },
    values: { [PATH]: limit },
  });

  test.each([
    [
      'a log',
      async () =>
        withLogged(await today(), [
          { path: PATH, times, values: times.map((_, at) => (at < 50 ? 3.1 : 2.8)) },
        ]),
    ],
    ['the journal', async () => withJournal(await today(), [entry(0, 2.5), entry(30, 3.1)])],
  ])('is taken as it was, from %s', async (_, knowledge) => {
    const subject = subjectOf(await knowledge());
    const { findings, trips } = await diagnose(log.items, subject);
    expect(findings).toMatchObject([
      {
        code: 'limit-too-tight',
        text: expect.stringContaining('was too tight: 3.1 V'),
        advice: expect.stringContaining('changed to 2.8 V since'),
      },
    ]);
    expect(trips[0]?.detail).toContain('The limit was 3.1 V.');
    for (const [from, to] of [
      [20, 40],
      [0, 32],
      [29, times.length - 1],
    ]) {
      const { limits } = chartOf(log.items, subject, times[from!]!, times[to!]!, trips);
      expect(limits.map(({ value }) => value)).toContain(3.1);
    }
  });
});

describe('without a backup', () => {
  test('the names of the items choose the profile, and that is said', async () => {
    const { items } = fourTrips();
    const { diagnosis } = await caseOfLog(
      items,
      await knowledgeByPaths(items.map(({ path }) => path)),
    );
    expect(named(diagnosis)).toEqual(['cell-resistance 7']);
    expect(diagnosis.unknown.join()).toMatch(
      /limits are not known.*taken for that of a "Libre Solar BMS/,
    );
  });

  test('a product with no profile is read by names that leave no doubt, in its own units', async () => {
    const items = fourTrips().items.map(({ path, times, values }) => ({
      path: path
        .replace(CELLS, 'Pack/rCells_mV')
        .replace(CURRENT, 'Pack/rCurrent_mA')
        .replace(FLAGS, 'rFlags'),
      times,
      values: Array.from(values, (it) => Math.round(Number(it) * 1000)),
    }));
    const paths = items.map(({ path }) => path);
    expect(named(await diagnose(items, subjectOf(knowledgeByNames(paths))))).toEqual([
      'cell-resistance 7',
    ]);
    expect(subjectOf(knowledgeByNames([...paths, 'Pack/rOtherCurrent_A'])).current).toBeUndefined();
  });
});

test('the chart keeps the dip, breaks at a gap, and leaves far limits off its scale', () => {
  const log = logOf(9000, (second) => ({
    amps: -5,
    cells: [3.3, 3.3, second === 4321 ? 2.79 : 3.3],
  }));
  const kept = (list: ArrayLike<number | null>): number[] =>
    Array.from(list, Number).filter((_, at) => at < 6000 || at > 7000);
  const items = log.items.map(({ path, times, values }) => ({
    path,
    times: kept(times),
    values: kept(values),
  }));
  const from = Date.UTC(2026, 0, 1);
  const chart = chartOf(items, subjectFor(log), from, from + 9_000_000);
  expect(chart.times.length).toBeLessThan(1700);
  expect(chart.cells[2]?.volts).toContain(2.79);
  expect(chart.amps?.filter((it) => it === null)).toHaveLength(1);
  const [cells, current] = plotsOf(chart, [3], false);
  expect(cells?.limits.map(({ value }) => value)).toContain(2.8);
  expect(current).toMatchObject({ limits: [], beyond: [{ value: -50 }] });
});

test.each([
  ['its only rest', -4],
  ['the latest rest', 0],
])('a cell that stood far apart at %s is never called in order', async (_, amps) => {
  const pack = (volts: number, seventh = volts) =>
    Array.from({ length: 16 }, (_, at) => (at === 6 ? seventh : volts));
  const { findings, sound, unknown } = await run(
    logOf(330, (second) => {
      if (second < 200) return { cells: pack(amps ? 3.3 : 3.21), amps };
      if (second < 204) return { cells: pack(3.15, 2.857), amps: -45 };
      if (second < 207) return { cells: pack(3.1, 2.507), amps: -45 };
      if (second < 255) return { cells: pack(3.2, 2.526), amps: 0, flags: 1 };
      return { cells: pack(3.3), amps: -4 };
    }),
  );
  expect(sound.join()).not.toMatch(/balance/);
  expect([...findings.flatMap(({ evidence }) => evidence), ...unknown].join()).toMatch(/674 mV/);
});
