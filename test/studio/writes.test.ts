import { appendFile, readFile, readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { setValues } from '../../main/change/set-values';
import { openConnection } from '../../main/connection/connection';
import bms from '../../main/simulator/models/bms.json';
import type { DeviceInfo } from '../../shared/contract/models';
import { f32 } from '../../shared/value';
import { startStudio, temporaryHome, type TestStudio } from './support';

const SETTINGS_ONLY = { include: [], acceptRounded: false, writeUncertain: false };

let home: string;
let app: TestStudio;
let deviceId: string;

beforeEach(async () => {
  home = await temporaryHome();
  app = startStudio();
});

async function open(address: string): Promise<void> {
  deviceId = (await app.client.call('connect', { address })).id;
  await app.client.call('readTree', { deviceId });
}

const write = (values: Record<string, string>, more = {}) =>
  app.client.call('writeValues', {
    deviceId,
    edits: Object.entries(values).map(([path, text]) => ({ path, text })),
    ...more,
  });

const info = async (): Promise<DeviceInfo> => (await app.client.call('listDevices', {}))[0]!;

async function planUndo(skip?: string[]) {
  const { writes } = await app.client.call('readHistory', { deviceId });
  const { id: backupId } = await app.client.call('holdUndo', { deviceId, time: writes[0]!.time });
  return app.client.call('planRestore', { deviceId, backupId, ...SETTINGS_ONLY, skip });
}

test('one undo brings back items, members and what the device moved', async () => {
  await open('sim:libresolar-bms');
  const state = async () =>
    (await app.client.call('readTree', { deviceId })).flatMap((node): unknown[] => {
      if (node.kind === 'subset') return [node.members?.toSorted()];
      return node.kind === 'item' && node.class === 'setting' ? [node.value] : [];
    });
  const before = await state();
  const members = [{ path: 'mLive', add: ['Conf/sCellOvervoltage_V'], remove: [] }];
  const result = await write({ 'Conf/sCellOvervoltage_V': '3.45' }, { members });
  expect(result.outcomes.map(({ status }) => status)).toEqual(['written', 'written']);
  expect(result.moved).toMatchObject([{ path: 'Conf/sCellOvervoltageReset_V' }]);

  const skipping = await planUndo(['mLive']);
  expect(skipping.plan.entries.map(({ action }) => action)).toEqual(['write', 'write', 'excluded']);
  await app.client.call('applyRestore', { deviceId, planId: (await planUndo()).planId });
  expect(await state()).toEqual(before);
});

test('the history outlasts the studio and a torn line, and holds no secret', async () => {
  await open('sim:bms');
  await app.client.call('logIn', { deviceId, token: 'expert123' });
  await write({ 'Networking/sWiFiPassword': 'hunter22' });
  const [name = ''] = await readdir(join(home, 'history'));
  await appendFile(join(home, 'history', name), '\n{"time":"20');
  await write({ 'Conf/sCapacity_Ah': '300.1' });
  await app.studio.close();
  expect(await readFile(join(home, 'history', name), 'utf8')).not.toContain('hunter22');

  app = startStudio();
  const { entries } = await app.client.call('listLibrary', {});
  expect(entries.map(({ occasion }) => occasion)).toEqual([
    'After a write of Networking/sWiFiPassword and 1 more',
    'On connecting',
  ]);
  await open('sim:bms');
  expect(await app.client.call('readHistory', { deviceId })).toMatchObject({
    damaged: 1,
    writes: [
      { changes: [{ before: f32(280), after: f32(300.1) }] },
      { changes: [{ class: 'secret' }] },
    ],
  });
});

test('a value stays unstored for as long as the firmware logs a failure', async () => {
  const storage = { fails: true, logIfFails: 'E: EEPROM write error -5' };
  await writeFile(join(home, 'worn.json'), JSON.stringify({ ...bms, storage }));
  await open(`sim:${join(home, 'worn.json')}`);
  await write({ 'Conf/sCapacity_Ah': '300' });
  expect(await app.client.call('storeValues', { deviceId })).toMatchObject({ state: 'failed' });
  expect(
    await app.client.call('callFunction', { deviceId, path: 'Device/xStore', args: [] }),
  ).toMatchObject({ storing: { state: 'failed' } });
  expect((await info()).standing?.unstored).toMatchObject([{ items: [{ title: 'Capacity' }] }]);
});

test('a preset replaces a written value, which is no loss', async () => {
  await open('sim:libresolar-bms');
  await write({ 'Conf/sCellOvervoltage_V': '3.6', 'Conf/sNominalCapacity_Ah': '80' });
  await app.client.call('callFunction', { deviceId, path: 'Conf/xPresetLFP', args: ['80'] });
  await app.client.call('readTree', { deviceId });
  expect((await info()).standing).toMatchObject({
    lost: [],
    watched: ['Conf/sNominalCapacity_Ah'],
  });
});

test('says on connecting that an earlier write was not stored, and stores it', async () => {
  const connection = await openConnection('sim:bms');
  await setValues(connection, [{ path: 'Conf/sCapacity_Ah', text: '300' }], { store: false });
  await connection.close();
  await open('sim:bms');
  expect((await info()).standing?.unstored).toMatchObject([{ canStore: true }]);
  await app.client.call('storeValues', { deviceId });
  expect((await info()).standing).toBeUndefined();
});

test('exports a subset as an image of the layout and version that the profile gives', async () => {
  await open('sim:libresolar-bms');
  const { layout, dataVersion } = await app.client.call('describeImage', { sourceId: deviceId });
  expect([layout, dataVersion]).toEqual(['nvs-partition', 2]);
  const choices = { sourceId: deviceId, layout, asIntelHex: true, secrets: false };
  await app.client.call('exportImage', { ...choices, selection: { subset: 'mLive' } });
  const base64 = Buffer.from(app.saved[0]!).toString('base64');
  const file = await app.client.call('openFile', { upload: { name: 'a.hex', base64 } });
  const live = (await app.client.call('readTree', { deviceId })).find((it) => it.path === 'mLive');
  expect(file?.file.layout).toBe(layout);
  expect(file?.nodes.filter(({ kind }) => kind === 'item')).toHaveLength(
    (live as { members: string[] }).members.length,
  );
});
