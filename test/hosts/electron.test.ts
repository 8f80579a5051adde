import { copyFile, readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { StudioClient } from '../../shared/contract/client';
import type { Transport } from '../../shared/contract/transport';
import { temporaryHome } from '../studio/support';

// The real module would start a download. This one joins the two ends of IPC in one process.
const fake = await vi.hoisted(async () => {
  const { EventEmitter } = await import('node:events');
  const handlers = new Map<string, (event: object, request: unknown) => unknown>();
  const mainFrame = { origin: 'app://studio' };
  const ipcRenderer = Object.assign(new EventEmitter(), {
    invoke: async (channel: string, request: unknown) =>
      structuredClone(await handlers.get(channel)?.({ senderFrame: mainFrame }, request)),
  });
  const webContents = Object.assign(new EventEmitter(), {
    mainFrame,
    session: { setPermissionRequestHandler: vi.fn(), setPermissionCheckHandler: vi.fn() },
    setWindowOpenHandler: vi.fn(),
    isDestroyed: () => false,
    send: (channel: string, event: unknown) =>
      ipcRenderer.emit(channel, {}, structuredClone(event)),
  });
  const electron = {
    app: Object.assign(new EventEmitter(), {
      isPackaged: true,
      whenReady: async () => {},
      requestSingleInstanceLock: vi.fn(() => true),
      setPath: vi.fn(),
      quit: vi.fn(),
      exit: vi.fn(),
    }),
    BrowserWindow: vi.fn(function (options: object) {
      const place = {
        getNormalBounds: () => ({ x: 2000, y: 10, width: 1000, height: 700 }),
        isMaximized: () => false,
        isMinimized: () => true,
        isDestroyed: () => false,
        restore: vi.fn(),
        focus: vi.fn(),
      };
      return Object.assign(new EventEmitter(), { options, webContents, loadURL: vi.fn() }, place);
    }),
    contextBridge: { exposeInMainWorld: vi.fn() },
    dialog: {
      showSaveDialog: vi.fn(),
      showOpenDialog: vi.fn(),
      showMessageBoxSync: vi.fn(),
      showErrorBox: vi.fn(),
    },
    ipcMain: { handle: handlers.set.bind(handlers) },
    ipcRenderer,
    Menu: { buildFromTemplate: (template: unknown) => template, setApplicationMenu: vi.fn() },
    protocol: { registerSchemesAsPrivileged: vi.fn(), handle: vi.fn() },
    screen: { getDisplayMatching: vi.fn() },
  };
  return { electron, handlers, webContents };
});
vi.mock('electron', () => fake.electron);
// The sources have no built renderer beside them. test/package reads the real one.
vi.mock('../../app/browser/pages', () => ({
  loadPages: async () => new Map([['/', { headers: {}, body: Buffer.from('The page') }]]),
}));

const { app, BrowserWindow, contextBridge, dialog, Menu, protocol, screen } = fake.electron;
const BACKUP = join(import.meta.dirname, '../fixtures/backup-v1.json');
let home: string;
let bridge: Transport;
let client: StudioClient;
let shown: string[];

async function quit(): Promise<void> {
  app.emit('will-quit', { preventDefault: () => {} });
  await vi.waitFor(() => expect(app.exit).toHaveBeenCalled());
}

async function launch(...args: string[]): Promise<void> {
  vi.clearAllMocks();
  vi.resetModules();
  vi.spyOn(process, 'argv', 'get').mockReturnValue(['thingset-studio-app', ...args]);
  app.removeAllListeners();
  fake.webContents.removeAllListeners();
  fake.electron.ipcRenderer.removeAllListeners();
  await import('../../app/electron/preload');
  bridge = contextBridge.exposeInMainWorld.mock.lastCall?.[1] as Transport;
  client = new StudioClient(bridge);
  shown = [];
  client.on('showFile', ({ fileId }) => shown.push(fileId));
  await import('../../app/electron/index');
  await vi.waitUntil(() => BrowserWindow.mock.lastCall ?? app.quit.mock.lastCall);
}

beforeEach(async () => {
  home = await temporaryHome();
  await launch();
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
  expect(fake.webContents.session.setPermissionCheckHandler.mock.lastCall?.[0]()).toBe(false);
  expect(fake.webContents.setWindowOpenHandler.mock.lastCall?.[0]()).toEqual({ action: 'deny' });
});

test('the page comes from a scheme that serves nothing else', async () => {
  const serve = (url: string): Response => protocol.handle.mock.lastCall?.[1]({ url });
  const url = BrowserWindow.mock.results[0]?.value.loadURL.mock.lastCall[0];
  expect(await serve(url).text()).toBe('The page');
  expect(serve(`${url}../main/index.js`).status).toBe(404);
  expect(serve('app://other/').status).toBe(404);
});

test('a request from another frame or origin is refused', () => {
  const request = { name: 'listDevices', input: {} };
  const handle = fake.handlers.get('studio:request');
  const { mainFrame } = fake.webContents;
  for (const senderFrame of [null, { ...mainFrame }])
    expect(() => handle?.({ senderFrame }, request)).toThrow('Unknown sender');
  const { origin } = mainFrame;
  onTestFinished(() => void (mainFrame.origin = origin));
  mainFrame.origin = 'null';
  expect(() => handle?.({ senderFrame: mainFrame }, request)).toThrow('Unknown sender');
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
  expect(dialog.showSaveDialog.mock.lastCall?.[1].defaultPath).toMatch(/^BMS.*\.thingset$/);
  expect(await readdir(home)).toEqual(['electron', 'picked.json']);
  expect(await client.call('openBackup', {})).toMatchObject({ name: 'picked.json' });
  expect(dialog.showOpenDialog.mock.lastCall?.[1].defaultPath).toBe(home);
});

test.each<[string, (path: string) => unknown]>([
  ['an argument', (path) => launch('--no-sandbox', path)],
  ['a URL', (path) => launch(pathToFileURL(path).href)],
  ['a second start', (path) => app.emit('second-instance', {}, [], home, { files: [path] })],
  ['macOS', (path) => app.emit('open-file', { preventDefault: () => {} }, path)],
])('a file from %s is shown, and saves in place', async (_source, give) => {
  const path = join(home, 'old unit.thingset');
  await copyFile(BACKUP, path);
  await give(path);
  const fileId = await vi.waitUntil(() => shown[0], 10_000);
  const written = await client.call('saveFile', { fileId, askWhere: false });
  expect(written?.delivery).toEqual({ path });
  expect(BrowserWindow.mock.results[0]?.value.restore).toHaveBeenCalled();
  expect(dialog.showOpenDialog).not.toHaveBeenCalled();
});

test('a given file that is bad is explained, and the next dialog asks again', async () => {
  const path = join(home, 'cut.thingset');
  await writeFile(path, '{"format":');
  await launch(path);
  await vi.waitUntil(() => dialog.showErrorBox.mock.lastCall, 10_000);
  expect(dialog.showErrorBox.mock.lastCall?.[1]).toContain('cut.thingset');
  dialog.showOpenDialog.mockResolvedValueOnce({ filePaths: [] });
  expect(await client.call('openFile', {})).toBeUndefined();
});

test('a second start hands its file to the first, and opens no window', async () => {
  app.requestSingleInstanceLock.mockReturnValueOnce(false);
  await launch(BACKUP);
  expect(app.requestSingleInstanceLock).toHaveBeenCalledWith({ files: [BACKUP] });
  expect(BrowserWindow).not.toHaveBeenCalled();
  await launch();
});

test('neither a second quit nor a shutdown of Windows cuts the closing short', () => {
  const event = { preventDefault: vi.fn() };
  BrowserWindow.mock.results[0]?.value.emit('query-session-end', event);
  expect(app.quit).toHaveBeenCalled();
  app.emit('will-quit', event);
  app.emit('will-quit', event);
  expect(event.preventDefault).toHaveBeenCalledTimes(3);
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
