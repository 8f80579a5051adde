import { join } from 'node:path';
import { BrowserWindow, dialog, ipcMain } from 'electron';
import { Studio } from '../../main/studio/studio';
import { IPC_CHANNELS } from '../../shared/contract/transport';
import { filesByDialog } from './dialog-files';

/** Opens the one window. Its page carries the content security policy. */
export function openStudioWindow(): Studio {
  const window = new BrowserWindow({
    width: 1280,
    height: 800,
    minWidth: 960,
    minHeight: 600,
    show: false,
    autoHideMenuBar: true,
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

  const studio = new Studio(filesByDialog(window), (event) => {
    if (!contents.isDestroyed()) contents.send(IPC_CHANNELS.event, event);
  });
  ipcMain.handle(IPC_CHANNELS.request, (event, request: unknown) => {
    if (event.senderFrame !== contents.mainFrame) throw new Error('Unknown sender.');
    return studio.handle(request);
  });

  // The page holds on while edits are staged. Unlike a browser, Electron does not ask by itself.
  contents.on('will-prevent-unload', (event) => {
    const question = { message: 'Discard the staged edits?', buttons: ['Cancel', 'Discard'] };
    if (dialog.showMessageBoxSync(window, question) === 1) event.preventDefault();
  });
  window.once('ready-to-show', () => window.show());
  void window.loadFile(join(import.meta.dirname, '../renderer/index.html'));
  return studio;
}
