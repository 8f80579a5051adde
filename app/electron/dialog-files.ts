import { dialog, type BrowserWindow } from 'electron';
import { writeWhole } from '../../main/files/write-whole';
import type { HostFiles } from '../../main/studio/handlers';

const filters = [
  { name: 'Backups', extensions: ['json'] },
  { name: 'All files', extensions: ['*'] },
];

export function filesByDialog(window: BrowserWindow): HostFiles {
  return {
    save: async ({ name, text, secret }) => {
      const choice = await dialog.showSaveDialog(window, {
        defaultPath: name,
        filters,
        properties: ['showOverwriteConfirmation', 'createDirectory'],
      });
      if (choice.canceled) return undefined;
      await writeWhole(choice.filePath, text, { secret });
      return { path: choice.filePath };
    },
    choose: async () =>
      (await dialog.showOpenDialog(window, { filters, properties: ['openFile'] })).filePaths[0],
  };
}
