import { join } from 'node:path';
import { BrowserWindow, dialog, ipcMain } from 'electron';
import type { Emit } from '../../main/studio/handlers';
import { Studio } from '../../main/studio/studio';
import { IPC_CHANNELS } from '../../shared/contract/transport';
import { filesByDialog } from './dialog-files';
import { installMenu } from './menu';
import { lastPlace, rememberPlace } from './window-place';

/** Opens the one window. Its page carries the content security policy. */
export function openStudioWindow(): Studio {
  const place = lastPlace();
  const window = new BrowserWindow({
    width: 1280,
    height: 800,
    ...place.bounds,
    minWidth: 960,
    minHeight: 600,
    show: false,
    webPreferences: {
      preload: join(import.meta.dirname, '../preload/index.cjs'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  const contents = window.webContents;
  contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  contents.on('will-navigate', (event) => event.preventDefault());
  contents.session.setPermissionRequestHandler((_contents, _permission, grant) => grant(false));

  const emit: Emit = (event) => {
    if (!contents.isDestroyed()) contents.send(IPC_CHANNELS.event, event);
  };
  const studio = new Studio(filesByDialog(window), emit);
  installMenu((id) => emit({ name: 'command', payload: id }));
  ipcMain.handle(IPC_CHANNELS.request, (event, request: unknown) => {
    if (event.senderFrame !== contents.mainFrame) throw new Error('Unknown sender.');
    return studio.handle(request);
  });

  // The page holds on while edits are staged. Unlike a browser, Electron does not ask by itself.
  contents.on('will-prevent-unload', (event) => {
    const question = { message: 'Discard the staged edits?', buttons: ['Cancel', 'Discard'] };
    if (dialog.showMessageBoxSync(window, question) === 1) event.preventDefault();
  });
  window.once('ready-to-show', () => {
    if (place.maximized) window.maximize();
    window.show();
  });
  window.on('close', () => rememberPlace(window));
  void window.loadFile(join(import.meta.dirname, '../renderer/index.html'));
  return studio;
}
