import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { StudioClient } from '../../shared/contract/client';
import type { Transport } from '../../shared/contract/transport';
import { temporaryHome } from '../studio/support';

// The real module would start a download. This one joins the two ends of IPC in one process.
const fake = await vi.hoisted(async () => {
  const { EventEmitter } = await import('node:events');
  const handlers = new Map<string, (event: object, request: unknown) => unknown>();
  const mainFrame = {};
  const ipcRenderer = Object.assign(new EventEmitter(), {
    invoke: async (channel: string, request: unknown) =>
      structuredClone(await handlers.get(channel)?.({ senderFrame: mainFrame }, request)),
  });
  const webContents = Object.assign(new EventEmitter(), {
    mainFrame,
    session: { setPermissionRequestHandler: vi.fn() },
    setWindowOpenHandler: vi.fn(),
    isDestroyed: () => false,
    send: (channel: string, event: unknown) => ipcRenderer.emit(channel, {}, event),
  });
  const electron = {
    app: Object.assign(new EventEmitter(), { whenReady: async () => {}, exit: vi.fn() }),
    BrowserWindow: vi.fn(function (options: object) {
      const place = {
        getNormalBounds: () => ({ x: 2000, y: 10, width: 1000, height: 700 }),
        isMaximized: () => false,
      };
      return Object.assign(new EventEmitter(), { options, webContents, loadFile: vi.fn() }, place);
    }),
    contextBridge: { exposeInMainWorld: vi.fn() },
    dialog: { showSaveDialog: vi.fn(), showOpenDialog: vi.fn(), showMessageBoxSync: vi.fn() },
    ipcMain: { handle: handlers.set.bind(handlers) },
    ipcRenderer,
    Menu: { buildFromTemplate: (template: unknown) => template, setApplicationMenu: vi.fn() },
    screen: { getDisplayMatching: vi.fn() },
  };
  return { electron, handlers, webContents };
});
vi.mock('electron', () => fake.electron);

const { app, BrowserWindow, contextBridge, dialog, Menu, screen } = fake.electron;
let home: string;
let bridge: Transport;
let client: StudioClient;

async function quit(): Promise<void> {
  app.emit('will-quit', { preventDefault: () => {} });
  await vi.waitFor(() => expect(app.exit).toHaveBeenCalled());
}

beforeEach(async () => {
  home = await temporaryHome();
  vi.clearAllMocks();
  vi.resetModules();
  fake.webContents.removeAllListeners();
  fake.electron.ipcRenderer.removeAllListeners();
  await import('../../app/electron/index');
  await import('../../app/electron/preload');
  bridge = contextBridge.exposeInMainWorld.mock.lastCall?.[1] as Transport;
  client = new StudioClient(bridge);
  onTestFinished(quit);
});

test('the page is isolated, and gets two functions', () => {
  expect(BrowserWindow.mock.lastCall?.[0]).toMatchObject({
    webPreferences: { contextIsolation: true, sandbox: true, nodeIntegration: false },
  });
  expect(Object.keys(bridge)).toEqual(['request', 'onEvent']);
});

test('navigation, new windows and permissions are denied', () => {
  const [preventDefault, grant] = [vi.fn(), vi.fn()];
  fake.webContents.emit('will-navigate', { preventDefault });
  fake.webContents.session.setPermissionRequestHandler.mock.lastCall?.[0]({}, 'media', grant);
  expect(preventDefault).toHaveBeenCalled();
  expect(grant).toHaveBeenCalledWith(false);
  expect(fake.webContents.setWindowOpenHandler.mock.lastCall?.[0]()).toEqual({ action: 'deny' });
});

test('a request from another frame is refused', () => {
  const request = { name: 'listDevices', input: {} };
  const handle = fake.handlers.get('studio:request');
  expect(() => handle?.({ senderFrame: {} }, request)).toThrow('Unknown sender');
});

test('backups go to and come from the files that the user picks', async () => {
  const { id: deviceId } = await client.call('connect', { address: 'sim:bms' });
  const save = () => client.call('saveBackup', { deviceId, secrets: false, records: false });
  dialog.showSaveDialog.mockResolvedValueOnce({ canceled: true, filePath: '' });
  expect(await save()).toBeUndefined();

  const filePath = join(home, 'picked.json');
  dialog.showSaveDialog.mockResolvedValueOnce({ canceled: false, filePath });
  dialog.showOpenDialog.mockResolvedValueOnce({ filePaths: [filePath] });
  await save();
  expect(await readdir(home)).toEqual(['picked.json']);
  expect(await client.call('openBackup', {})).toMatchObject({ name: 'picked.json' });
});

test.each([
  ['Cancel', 0],
  ['Discard', 1],
])('with edits staged, %s decides whether the window closes', (answer, closes) => {
  const preventDefault = vi.fn();
  dialog.showMessageBoxSync.mockImplementationOnce((_, { buttons }) => buttons.indexOf(answer));
  fake.webContents.emit('will-prevent-unload', { preventDefault });
  expect(preventDefault).toHaveBeenCalledTimes(closes);
});

test('quitting closes the devices, and the page hears of it', async () => {
  const { id: deviceId } = await client.call('connect', { address: 'sim:bms' });
  const closed = vi.fn();
  client.on('deviceClosed', closed);
  await quit();
  expect(closed).toHaveBeenCalledWith({ deviceId });
});

test('the menu has the shortcuts, and passes its commands to the page', () => {
  type Item = { accelerator?: string; click(): void; submenu?: Item[] };
  const items = (Menu.setApplicationMenu.mock.lastCall?.[0] as Item[]).flatMap(
    (it) => it.submenu ?? [],
  );
  const heard = vi.fn();
  client.on('command', heard);
  items.find(({ accelerator }) => accelerator === 'CmdOrCtrl+K')?.click();
  expect(heard).toHaveBeenCalledWith('find');
});

test.each([
  [1920, { x: 2000, y: 10, width: 1000, height: 700 }],
  [0, { width: 1000, height: 700 }],
])('with a screen at x = %i, the window comes back as %j', async (x, bounds) => {
  BrowserWindow.mock.results[0]?.value.emit('close');
  screen.getDisplayMatching.mockReturnValue({ workArea: { x, y: 0, width: 1920, height: 1080 } });
  const { lastPlace } = await import('../../app/electron/window-place');
  expect(lastPlace().bounds).toEqual(bounds);
});
