import type { PlanEntry, RestoreResult } from '../../shared/backup';
import { byPath } from '../../shared/collections';
import type { JobOptions, Outcome } from '../../shared/outcome';
import type { Connection } from '../connection/connection';
import type { PreparedRestore } from './plan';
import { saveSafetyCopy } from './safety-copy';
import { emptyBackup, toBackupItems } from './snapshot';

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
      undoFile = await saveSafetyCopy(undo, 'undo', options.undoFile);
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
