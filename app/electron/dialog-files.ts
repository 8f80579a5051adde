import { extname } from 'node:path';
import { dialog, shell, type BrowserWindow, type FileFilter } from 'electron';
import { badFile } from '../../main/files/file-errors';
import { writeWhole } from '../../main/files/write-whole';
import type { HostFiles } from '../../main/studio/handlers';
import { FILE_KINDS } from '../../shared/contract/models';

const ALL_FILES: FileFilter = { name: 'All files', extensions: ['*'] };

export function filesByDialog(window: BrowserWindow): HostFiles {
  const askWhere = async (name: string): Promise<string | undefined> => {
    const extension = extname(name).slice(1);
    const choice = await dialog.showSaveDialog(window, {
      defaultPath: name,
      filters: [{ name: `${extension.toUpperCase()} files`, extensions: [extension] }, ALL_FILES],
      properties: ['showOverwriteConfirmation', 'createDirectory'],
    });
    return choice.canceled ? undefined : choice.filePath;
  };
  return {
    save: async ({ name, content, secret }) => {
      const path = await askWhere(name);
      if (path === undefined) return undefined;
      await writeWhole(path, content, { secret });
      return { path };
    },
    showFolder: async (folder) => {
      const problem = await shell.openPath(folder);
      if (problem) throw badFile(folder, `The system could not open it (${problem}).`);
    },
    place: async (name) => {
      const path = await askWhere(name);
      return path === undefined ? undefined : { file: path, deliver: () => ({ path }) };
    },
    choose: async (kind) => {
      const filters = [FILE_KINDS[kind], ALL_FILES];
      const choice = await dialog.showOpenDialog(window, { filters, properties: ['openFile'] });
      return choice.filePaths[0];
    },
  };
}
