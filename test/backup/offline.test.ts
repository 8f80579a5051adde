import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { describe, expect, it } from 'vitest';
import { compareBackups } from '../../main/backup/compare';
import { comparisonHtml, comparisonTable } from '../../main/backup/compare-report';
import { Library } from '../../main/backup/library';
import { listBackups } from '../../main/jobs/library/units';
import { suggestMatches } from '../../main/backup/mapping';
import { editBackup, treeOf } from '../../main/backup/offline';
import { planRestore } from '../../main/backup/plan';
import { withProfile } from '../../main/backup/with-profile';
import { loadBackup, parseBackup } from '../../main/files/backup-format/read-backup';
import { applyChange } from '../../main/change/apply';
import { takeSnapshot } from '../../main/backup/snapshot';
import { formatBackup } from '../../main/files/backup-format/write-backup';
import type { Connection } from '../../main/connection/connection';
import { toCsv } from '../../main/files/csv';
import { decodeImage, openImage } from '../../main/image/decode';
import type { Backup, BackupItem, RestoreOptions } from '../../shared/backup';
import { formatValue } from '../../shared/format-value';
import { DIALECT_IDS } from '../../shared/tree';
import { f32, int, string } from '../../shared/value';
import { held, makeNode, scratchFolder, statuses, wire, type Wiring } from '../support/bench';

const LIMIT = 'Conf/sCellOvervoltage_V';
const snapshot = async (model = 'v0.6', wiring?: Wiring) =>
  takeSnapshot(await wire(await makeNode(model), wiring));
const edited = (backup: Backup, path: string, value: BackupItem['value']) =>
  editBackup(backup, [{ path, value }]).backup;

async function restore(connection: Connection, backup: Backup, options?: RestoreOptions) {
  const prepared = await planRestore(
    connection,
    parseBackup(formatBackup(backup), 'b.json'),
    options,
  );
  return {
    plan: prepared.plan,
    ...(await applyChange(prepared.change, { undoFile: join(scratchFolder(), 'undo.json') })),
  };
}

describe('a restore', () => {
  it.each([
    ['v0.6', 'mLive_', 'Meas/rPower_W', 't_s'],
    ['v0.3', 'pub/serial/IDs', 'output/Bat_degC', 'output/Bat_A'],
  ])(
    'brings back the members of a %s subset, and its undo backup the old ones',
    async (dialect, path, added, removed) => {
      const connection = await wire(await makeNode(dialect));
      const membersIn = (backup: Backup) =>
        backup.subsets.find((subset) => subset.path === path)!.members.toSorted();
      const before = await takeSnapshot(connection);
      const members = [...membersIn(before).filter((member) => member !== removed), added].sort();
      const result = await restore(connection, { ...before, subsets: [{ path, members }] });
      expect([statuses(result)[path], membersIn(await takeSnapshot(connection))]).toEqual([
        'written',
        members,
      ]);
      await restore(connection, await loadBackup(result.undoFile!));
      expect(membersIn(await takeSnapshot(connection))).toEqual(membersIn(before));
    },
  );

  it('leaves a subset that is not meant to be edited, though the firmware would allow it', async () => {
    const connection = await wire(await makeNode('v0.6'));
    const { plan } = await restore(connection, {
      ...(await takeSnapshot(connection, { secrets: true })),
      subsets: [{ path: 'eAlarm', members: [] }],
    });
    expect(plan.entries.filter(({ action }) => action !== 'same')).toEqual([]);
  });

  it('brings back writable records, and leaves those that are not', async () => {
    const node = await makeNode('plusplus');
    const connection = await wire(node, { framing: 'stream' });
    const before = await takeSnapshot(connection, { records: true });
    const text = formatBackup(before)
      .replace('"power":3500', '"power":4000')
      .replace('"temperature":21', '"temperature":99');
    const modules = held(node, 'Modules');
    const result = await restore(connection, parseBackup(text, 'b.json'));
    expect(statuses(result)).toMatchObject({ 'Schedule/0': 'unchanged', 'Schedule/1': 'written' });
    expect([held(node, 'Schedule'), held(node, 'Modules')]).toEqual([
      expect.stringContaining('power: 4000'),
      modules,
    ]);
    await restore(connection, await loadBackup(result.undoFile!));
    expect(held(node, 'Schedule')).toContain('power: 3500');
  });
});

describe('across firmware versions', () => {
  const item = (path: string, id?: number): BackupItem => ({
    path,
    id,
    title: '',
    class: 'setting',
    value: f32(1),
  });

  it.each([
    ['Conf/sFloat_V', 'Charger/sFloat_V', true],
    ['Conf/sChgVoltage_V', 'Conf/sChargeVoltage_V', true],
    ['conf/LoadDisconnect_V', 'Load/sDisconnectVoltage_V', false],
    ['conf/ChgMax_degC', 'Charger/sChgMaxTemp_degC', true],
    ['Conf/sCellOvervoltageReset_V', 'Conf/sCellUndervoltageReset_V', false],
    ['Conf/sChgMaxTemp_degC', 'Conf/sDisMaxTemp_degC', false],
    ['Live/sPeriod_s', 'Live/sPeriod_ms', false],
  ])('%s is suggested for %s: %s', (from, to, suggested) => {
    expect(suggestMatches([item(from)], [item(to)]).map((match) => match.to)).toEqual(
      suggested ? [to] : [],
    );
  });

  it('goes by the ID where the name has changed, and guesses at no tie', () => {
    expect(
      suggestMatches([item('A/sTopping_V', 7)], [item('A/sBoost_V', 7), item('A/sOther_V', 8)]),
    ).toMatchObject([{ to: 'A/sBoost_V' }]);
    expect(suggestMatches([item('A/sLimit_V')], [item('B/sLimit_V'), item('C/sLimit_V')])).toEqual(
      [],
    );
  });

  it('applies a match only when told to, and never across units', async () => {
    const node = await makeNode('v0.6');
    const connection = await wire(node);
    const text = formatBackup(await takeSnapshot(connection)).replace(
      /"Conf\/sCapacity_Ah"(.*?)280/,
      '"Battery/sCapacity_Ah"$1100',
    );
    const old = parseBackup(
      text.replace(/sPeriod_ms"(.*?)1000(.*?)"ms"/, 'sPeriod_s"$15$2"s"'),
      'old.json',
    );
    const { plan } = await restore(connection, old);
    expect([plan.suggestions, node.writes]).toMatchObject([
      [{ from: 'Battery/sCapacity_Ah', to: 'Conf/sCapacity_Ah' }],
      [],
    ]);
    const mapping = {
      'Battery/sCapacity_Ah': 'Conf/sCapacity_Ah',
      '_Reporting/mLive_/sPeriod_s': '_Reporting/mLive_/sPeriod_ms',
    };
    expect(statuses(await restore(connection, old, { mapping }))).toMatchObject({
      'Conf/sCapacity_Ah': 'written',
      '_Reporting/mLive_/sPeriod_ms': 'refused',
    });
    expect([held(node, 'Conf/sCapacity_Ah'), node.writes]).toEqual(['100', ['Conf/sCapacity_Ah']]);
  });
});

describe('comparing', () => {
  it('sees no difference in rounding, but one that a rounded side would bridge', async () => {
    const [exact, rounded] = [
      await snapshot('bms'),
      await snapshot('bms', { framing: 'shell', mode: 'text' }),
    ];
    const differing = (...backups: Backup[]) =>
      compareBackups(backups, ['setting'])
        .rows.filter(({ differs }) => differs)
        .map(({ path }) => path);
    expect(differing(exact, rounded)).toEqual([]);
    expect(differing(rounded, exact, edited(exact, LIMIT, f32(3.7)))).toEqual([LIMIT]);
    expect(
      differing(exact, { ...exact, items: exact.items.filter(({ path }) => path !== LIMIT) }),
    ).toEqual([LIMIT]);
  });

  it("keeps a device's text as text in the reports, and secrets out of them", async () => {
    const plain = await takeSnapshot(await wire(await makeNode('v0.6')), { secrets: true });
    const backups = [
      plain,
      edited(edited(plain, 'Device/sLabel', string('=<b>&')), 'Cal/sInstallerPin', int(9876)),
    ];
    const rows = compareBackups(backups, ['setting', 'secret']).rows.filter(
      ({ differs }) => differs,
    );
    const sides = backups.map((backup) => ({ label: '@<i>', backup }));
    const [csv, html] = [toCsv(comparisonTable(sides, rows)), comparisonHtml(sides, rows, [])];
    expect(csv).toContain("'@<i>,differs\r\nDevice/sLabel,Label,,Garage rack 1,'=<b>&,yes");
    expect(html).toContain('=&#60;b&#62;&#38;');
    expect(html).not.toMatch(/<[bi]>/);
    expect(csv + html).not.toMatch(/9876|4711/);
  });
});

describe('the library', () => {
  it('keeps a backup unless nothing but measurements and counters has changed', async () => {
    const library = new Library(scratchFolder());
    const first = await snapshot();
    const sequence = [
      first,
      first,
      edited(first, 'Stats/pCycles', int(1)),
      edited(first, LIMIT, f32(3.6)),
      first,
      edited(first, 'Cal/pGainError_ppm', int(1)),
    ];
    const kept = [];
    for (const backup of sequence) kept.push(await library.keep(backup));
    expect(kept.map(Boolean)).toEqual([true, false, false, true, true, true]);
    expect((await library.filesOf(first.device)).map(({ name }) => name)).toEqual(
      kept.filter(Boolean).reverse(),
    );
  });

  it('is plain files, which may be renamed, annotated or broken', async () => {
    const library = new Library(scratchFolder());
    renameSync(
      await library.fileOf((await library.keep(await snapshot()))!),
      join(library.folder, 'mine.json'),
    );
    writeFileSync(join(library.folder, 'broken.json'), '{');
    await library.annotate('mine.json', 'Before the "swap"');
    expect((await listBackups(library, {})).entries).toMatchObject([
      { name: 'mine.json', note: 'Before the "swap"' },
    ]);
    expect((await library.shelves()).damaged).toMatchObject([
      { name: 'broken.json', problem: expect.stringMatching(/Invalid JSON/) },
    ]);
    await expect(library.load('../outside.json')).rejects.toMatchObject({ code: 'missing' });
  });
});

it('edits a backup under its limits, and makes a retyped rounded value exact', async () => {
  const backup = parseBackup(
    formatBackup(await snapshot('bms', { framing: 'shell', mode: 'text' })),
    'b.json',
  );
  backup.items.find(({ path }) => path === 'Conf/sCapacity_Ah')!.max = '300';
  const edits = {
    [LIMIT]: f32(3.65),
    'Conf/sCapacity_Ah': f32(301),
    'Conf/sCellCount': int(300),
    'Meas/rState': int(1),
    Nope: int(1),
  };
  const result = editBackup(
    backup,
    Object.entries(edits).map(([path, value]) => ({ path, value })),
  );
  expect(Object.values(statuses(result))).toEqual([
    'written',
    'refused',
    'refused',
    'refused',
    'missing',
  ]);
  expect(result.backup.items.find(({ path }) => path === LIMIT)!.value).toEqual(f32(3.65));
  expect(formatValue(backup.items.find(({ path }) => path === LIMIT)!.value)).toBe('3.7');
});

it('writes backups that meet the JSON Schema, which turns a wrong one away', async () => {
  const validate = new Ajv().compile(
    JSON.parse(readFileSync(new URL('../../docs/backup.schema.json', import.meta.url), 'utf8')),
  );
  const backups = [
    decodeImage(
      openImage(readFileSync(new URL('../fixtures/wire/v0.6-eeprom.bin', import.meta.url)), 'f'),
    ),
  ];
  for (const model of [...DIALECT_IDS, 'bms']) {
    for (const mode of [undefined, 'text'] as const) {
      const backup = await takeSnapshot(
        await wire(await makeNode(model), { framing: 'message', mode }),
        { records: true, secrets: true },
      );
      backups.push({ ...backup, note: 'a', occasion: 'b' });
    }
  }
  for (const backup of backups)
    expect([validate(JSON.parse(formatBackup(backup))), validate.errors]).toEqual([true, null]);
  expect(validate(JSON.parse(formatBackup(backups[1]!).replace('"setting"', '"conf"')))).toBe(
    false,
  );
});

it("titles a file's groups as its profile does", async () => {
  const file = parseBackup(formatBackup(await snapshot('libresolar-bms')), 'b.json');
  const titleIn = (backup: Backup) => treeOf(backup).find(({ path }) => path === 'Conf')?.title;
  expect([file, await withProfile(file)].map(titleIn)).toEqual(['Conf', 'Protection and battery']);
});
