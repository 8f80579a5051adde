import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test, vi } from 'vitest';
import { toCertificate } from '../../main/provision/reports/certificate';
import { loadVoice } from '../../main/studio/host/load-voice';
import { unitRecordSchema, type UnitRecord } from '../../shared/provision';
import { translateEvent, translateList } from '../../shared/status/translate-event';
import { fixture } from '../provision/support/line';
import { startStudio, temporaryHome } from '../studio/support';

const GERMAN = { language: 'de', locale: 'de-DE' };
/** A user's words that the catalogue has too, with a figure and a date that a locale would change. */
const OWN = 'The battery ran empty. 3.2 V on 2026-01-02';

let home: string;

beforeEach(async () => {
  home = await temporaryHome();
  vi.stubEnv('TZ', 'Europe/Berlin');
});

/** A line for each heading, paragraph and row, with a bar between the cells. */
const linesOf = (html = ''): string[] =>
  html
    .replace(/<style>.*?<\/style>|<small>[^<]*<\/small>(?=<\/th>)/gs, '')
    .replace(/<\/t[dh]><t[dh][^>]*>/g, ' | ')
    .replace(/<\/(tr|h\d|p|strong|small|span)>/g, '\n')
    .replace(/<[^>]+>/g, '')
    .split('\n');

async function openUnit(model: object) {
  const file = join(home, 'unit.json');
  writeFileSync(file, JSON.stringify(model));
  const { client, saved } = startStudio();
  const { id: deviceId } = await client.call('connect', { address: `sim:${file}` });
  await client.call('readTree', { deviceId });
  return { client, saved, deviceId };
}

test("the service report is German, but for the user's and the unit's own words", async () => {
  const children = {
    rErrorFlags: { value: 2 },
    rCellVoltages_V: { value: [3.3, 3.904, 3.31], moves: null },
  };
  const { client, saved, deviceId } = await openUnit({
    extends: 'libresolar-bms',
    objects: { Meas: { children }, pNodeName: { value: 'Settings' } },
  });
  const edits = [{ path: 'Conf/sNominalCapacity_Ah', text: '60.5' }];
  await client.call('writeValues', { deviceId, edits });
  const notes = { deviceId, technician: 'State', note: OWN };
  await client.call('saveServiceReport', { ...notes, speech: GERMAN });
  await client.call('saveServiceReport', notes);
  const [german, english] = saved.map(linesOf);

  expect(saved[0]).toContain('<html lang="de">');
  expect(saved[0]).toMatch(/\d\d\.\d\d\.\d{4}, \d\d:\d\d \(Europe\/Berlin\)/);
  expect(german).toEqual(
    expect.arrayContaining([
      '1 aktiver Fehler',
      'Zellüberspannung. Zelle 2 liegt bei 3,904 V; der Grenzwert ist 3,795 V.',
      'Batteriekapazität | 50 Ah | 60,5 Ah | Conf/sNominalCapacity_Ah',
      'Kurzschlussstrom | 66,7 A | sShortCircuitLimit_A',
      'Balancing-Schwelle | 0,01 V | sBalTargetVoltageDiff_V',
      'Knotenname | Settings | pNodeName',
      'Techniker | State',
      OWN,
    ]),
  );
  expect(german.join('\n')).toMatch(
    /^Strom\n+Kurzschlussstrom .*^Temperatur\n+Höchste Entladetemp/ms,
  );
  expect(english).toEqual(
    expect.arrayContaining([
      '1 active fault',
      'Short-circuit current | 66.7 A | sShortCircuitLimit_A',
    ]),
  );
});

test("a charge controller's report has its faults in German, and no negative solar power", async () => {
  const { client, saved, deviceId } = await openUnit({
    extends: 'libresolar-cc',
    objects: {
      Device: { children: { rErrorFlags: { value: 1 } } },
      Solar: { children: { rPower_W: { value: -83, moves: null } } },
    },
  });
  await client.call('saveServiceReport', { deviceId, speech: GERMAN });
  expect(linesOf(saved[0])).toContain('Solarleistung | 83 W');
  expect(saved[0]).toContain('<p>Unterspannung der Batterie');
});

test("a report takes a profile's own German, and a backup keeps its English", async () => {
  const { client, saved, deviceId } = await openUnit({ extends: 'libresolar-bms' });
  const title = { en: 'Size of the bank', de: 'Größe der Bank' };
  const base64 = Buffer.from(JSON.stringify({ 'Conf/sNominalCapacity_Ah': { title } })).toString(
    'base64',
  );
  await client.call('loadMetadata', { deviceId, upload: { name: 'own.json', base64 } });
  await client.call('saveServiceReport', { deviceId, speech: GERMAN });
  expect(linesOf(saved[0])).toContain('Größe der Bank | 50 Ah | sNominalCapacity_Ah');
  await client.call('saveBackup', { deviceId, secrets: false, records: false });
  expect(saved[1]).toContain(title.en);
  expect(saved[1]).not.toContain(title.de);
});

test('a comparison is German, and shows values that count as equal alike', async () => {
  const { client, saved, deviceId } = await openUnit({ extends: 'libresolar-bms' });
  const { id: older } = await client.call('connect', { address: 'sim:libresolar-bms-v23' });
  const { id } = await client.call('compare', { sourceIds: [deviceId, older], include: [] });
  const request = { comparisonId: id, format: 'html', all: true, speech: GERMAN } as const;
  await client.call('exportComparison', request);
  expect(linesOf(saved[0])).toEqual(
    expect.arrayContaining([
      'Balancing-Schwelle | 0,01 V | 0,01 V',
      'Live-Werte senden | Ein | Ein',
    ]),
  );
});

test("the certificate is German, but for the user's and the unit's own words", async () => {
  const stored = unitRecordSchema.parse(
    JSON.parse(readFileSync(fixture('unit-record-v1.json'), 'utf8')),
  );
  const [named, measuring] = [stored.steps[0]!, stored.steps[7]!];
  const amps = { path: 'Meas/rPack_A', unit: 'A', value: '66.666664', min: '48.5', passed: true };
  const record: UnitRecord = {
    ...stored,
    operator: 'Station',
    scan: OWN,
    steps: [
      { ...named, title: 'Settings', measurements: [] },
      {
        ...measuring,
        measurements: [
          { ...amps, max: '70.25' },
          { ...amps, max: '66.68' },
          { path: 'Device/cHardwareVersion', value: '1.2', equals: '1.2', passed: true },
        ],
        writes: [
          { path: 'Conf/sDiff_V', status: 'written', value: '0.010000001' },
          { path: 'Cal/pGain', status: 'written', value: '1.0234567' },
          { path: 'Device/sLabel', status: 'written', value: '2.50' },
        ],
      },
    ],
  };
  expect(linesOf(toCertificate(record, undefined, await loadVoice(GERMAN)))).toEqual(
    expect.arrayContaining([
      'Prüfprotokoll',
      'Beginn | 20.12.2026, 07:57:58 UTC+01:00',
      'Bediener | Station',
      `Etikett | ${OWN}`,
      '1 | Settings | bestanden',
      '2 | Conf/sCellCount messen | bestanden',
      'Meas/rPack_A | 66,7 A | 48,5 bis 70,25 A | bestanden',
      'Meas/rPack_A | 66,67 A | 48,5 bis 66,68 A | bestanden',
      'Device/cHardwareVersion | 1.2 | 1.2 | bestanden',
      'Conf/sDiff_V | 0,01 | geschrieben',
      'Cal/pGain | 1,0234567 | geschrieben',
      'Device/sLabel | 2.50 | geschrieben',
    ]),
  );
  expect(linesOf(toCertificate(record))).toEqual(
    expect.arrayContaining([
      'Started | 2026-12-20 07:57:58 UTC+01:00',
      'Meas/rPack_A | 66.7 A | 48.5 to 70.25 A | passed',
    ]),
  );
});

test("an event is German around a text that the unit's owner wrote", async () => {
  const { say } = await loadVoice(GERMAN);
  const change = `Settings → ${OWN}`;
  const detail = `${change} It came earlier, while nothing was watching.`;
  const event = { kind: 'setting', text: 'Node name changed', detail } as const;
  expect(translateEvent({ ...event, verbatim: [change] }, say)).toMatchObject({
    text: 'Knotenname geändert',
    detail: `${change} Das geschah schon früher, als nichts beobachtet wurde.`,
  });
  expect(say('Cell 5 has about 70% of the capacity of the others.')).toBe(
    'Zelle 5 hat etwa 70 % der Kapazität der anderen.',
  );
});

test('a list of readings with decimal commas is parted by semicolons', async () => {
  const { say } = await loadVoice(GERMAN);
  expect(translateList('70 %, 50.73 V, -46.00 A', say)).toBe('70 %; 50,73 V; -46,00 A');
});
