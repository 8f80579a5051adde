import { mkdir, rename } from 'node:fs/promises';
import { join, parse } from 'node:path';
import {
  backupFileName,
  type Backup,
  type PlanEntry,
  type RestoreResult,
} from '../../shared/backup';
import { byPath } from '../../shared/collections';
import type { JobOptions, Outcome } from '../../shared/outcome';
import type { Connection } from '../connection/connection';
import { dataFolder } from '../files/data-folder';
import { explainFileError } from '../files/file-errors';
import { isFile } from '../files/is-file';
import type { PreparedRestore } from './plan';
import { emptyBackup, toBackupItems } from './snapshot';
import { saveBackup } from './write-backup';

/** Carries out a plan. Nothing is written before the values it replaces are on disk. */
export async function applyRestore(
  connection: Connection,
  { plan, wishes }: PreparedRestore,
  options: JobOptions & { undoFile?: string } = {},
): Promise<RestoreResult> {
  let undoFile: string | undefined;
  // A plan with nothing to write is carried out without consent, so it must stay that way.
  const writes = plan.entries.some(({ action }) => action === 'write');
  const allowed = writes ? wishes : wishes.map((wish) => ({ ...wish, checkOnly: true }));
  const result = await connection.device.write(allowed, {
    ...options,
    beforeWriting: async (items) => {
      const undo = emptyBackup(connection.device.identity);
      undo.items = toBackupItems(items.map((item) => connection.describe(item)));
      undo.unread = items.flatMap(({ path, value, problem }) =>
        value ? [] : [{ path, reason: problem ?? 'The item is write-only.' }],
      );
      undoFile = await saveUndo(undo, options.undoFile);
    },
  });
  const written = byPath(result.outcomes);
  const outcomes = plan.entries.flatMap(
    (entry) => written.get(entry.path) ?? unsentOutcome(entry) ?? [],
  );
  return { ...result, outcomes, undoFile };
}

function unsentOutcome({ path, action, wanted, current, reason }: PlanEntry): Outcome | undefined {
  if (action === 'missing')
    return { path, wanted, status: 'missing', reason: 'The device has no such item.' };
  if (action !== 'blocked' && action !== 'rounded') return undefined;
  const advice = action === 'rounded' ? ' It is written only if you accept rounded values.' : '';
  return {
    path,
    wanted,
    before: current,
    after: current,
    status: 'refused',
    reason: `${reason}${advice}`,
  };
}

/** An earlier undo backup may be the only way back, so it is never overwritten. */
async function saveUndo(undo: Backup, chosen: string | undefined): Promise<string> {
  const folder = join(dataFolder(), 'undo');
  const file = chosen ?? (await freeName(join(folder, backupFileName(undo))));
  try {
    if (!chosen) await mkdir(folder, { recursive: true });
    else if (await isFile(chosen)) await rename(chosen, await freeName(chosen));
  } catch (error) {
    throw explainFileError('write', file, error);
  }
  await saveBackup(file, undo);
  return file;
}

async function freeName(file: string): Promise<string> {
  const { dir, name, ext } = parse(file);
  let candidate = file;
  for (let number = 1; await isFile(candidate); number++) {
    candidate = join(dir, `${name}.${number}${ext}`);
  }
  return candidate;
}
