import { randomUUID } from 'node:crypto';
import { withoutSecret } from '../../shared/outcome';
import { basename } from 'node:path';
import { backupFileName, type Backup } from '../../shared/backup';
import type { OpenedBackup, SavedBackup } from '../../shared/contract/models';
import { StudioError } from '../../shared/errors';
import type { ItemClass } from '../../shared/tree';
import { roundedDigits } from '../../shared/value';
import { planRestore, type PreparedRestore } from '../backup/plan';
import { loadBackup, parseBackup } from '../backup/read-backup';
import { applyRestore } from '../backup/restore';
import { SECRET_LEFT_OUT, takeSnapshot } from '../backup/snapshot';
import { formatBackup } from '../backup/write-backup';
import type { Connection } from '../connection/connection';
import { decodeText } from '../files/read-text';
import { concealEntry } from './conceal';
import type { Devices } from './devices';
import type { Handlers, HostFiles } from './handlers';

type Names = 'saveBackup' | 'openBackup' | 'readBackupValues' | 'planRestore' | 'applyRestore';

const MAX_HELD_BACKUPS = 32;

interface PendingPlan {
  planId: string;
  prepared: PreparedRestore;
  secrets: Set<string>;
}

export function backupHandlers(devices: Devices, files: HostFiles): Handlers<Names> {
  const backups = new Map<string, Backup>();
  // Kept by connection, so that no plan survives a reconnect, perhaps to another unit.
  const plans = new WeakMap<Connection, PendingPlan>();

  const hold = (backup: Backup, file: string): OpenedBackup => {
    const id = randomUUID();
    backups.set(id, backup);
    for (const old of [...backups.keys()].slice(0, -MAX_HELD_BACKUPS)) backups.delete(old);
    return { id, name: basename(file), created: backup.created };
  };

  const held = (id: string): Backup => {
    const backup = backups.get(id);
    if (backup) return backup;
    throw new StudioError('usage', 'The backup is no longer open. Open it again.');
  };

  return {
    readBackupValues: ({ deviceId, backupId }) => {
      const { isSecret } = devices.get(deviceId).connection.metadata;
      return held(backupId)
        .items.filter((item) => item.class !== 'secret' && !isSecret(item.path))
        .map(({ path, value }) => ({ path, value }));
    },

    saveBackup: async ({ deviceId, ...choices }, options) => {
      const backup = await devices
        .get(deviceId)
        .use(options, (connection, job) => takeSnapshot(connection, { ...choices, ...job }));
      const contents = contentsOf(backup);
      const delivery = await files.save({
        name: backupFileName(backup),
        text: formatBackup(backup),
        secret: contents.secrets.included > 0,
      });
      return delivery && { delivery, ...contents };
    },

    openBackup: async ({ upload }) => {
      if (upload) {
        const text = decodeText(Buffer.from(upload.base64, 'base64'), upload.name);
        return hold(parseBackup(text, upload.name), upload.name);
      }
      const file = await files.choose?.('backup');
      return file === undefined ? undefined : hold(await loadBackup(file), file);
    },

    planRestore: ({ deviceId, backupId, ...choices }, options) =>
      devices.get(deviceId).use(options, async (connection, job) => {
        const backup = held(backupId);
        plans.delete(connection);
        const prepared = await planRestore(connection, backup, { ...choices, ...job });
        const secrets = new Set(
          [...backup.items, ...prepared.plan.entries]
            .filter((item) => item.class === 'secret')
            .map(({ path }) => path),
        );
        const planId = randomUUID();
        plans.set(connection, { planId, prepared, secrets });
        const entries = prepared.plan.entries.map((entry) =>
          secrets.has(entry.path) ? concealEntry(entry) : entry,
        );
        return { planId, plan: { ...prepared.plan, entries } };
      }),

    applyRestore: ({ deviceId, planId }, options) =>
      devices.get(deviceId).use(options, async (connection, job) => {
        const pending = plans.get(connection);
        if (pending?.planId !== planId) {
          throw new StudioError(
            'usage',
            'This plan is out of date, so nothing was written. Compare again.',
          );
        }
        plans.delete(connection);
        const result = await applyRestore(connection, pending.prepared, job);
        const outcomes = result.outcomes.map((outcome) =>
          pending.secrets.has(outcome.path) ? withoutSecret(outcome) : outcome,
        );
        const { undoFile } = result;
        const undo = undoFile ? hold(await loadBackup(undoFile), undoFile) : undefined;
        return { ...result, outcomes, undo };
      }),
  };
}

function contentsOf({ items, records, unread }: Backup): Omit<SavedBackup, 'delivery'> {
  const count = (wanted: ItemClass): number => items.filter((item) => item.class === wanted).length;
  const failed = unread.filter(({ reason }) => reason !== SECRET_LEFT_OUT);
  return {
    items: items.length,
    settings: count('setting'),
    records: records.reduce((sum, { rows }) => sum + rows.length, 0),
    rounded: items.filter(
      (item) => item.class !== 'read-only' && roundedDigits(item.value) !== undefined,
    ).length,
    secrets: { included: count('secret'), leftOut: unread.length - failed.length },
    unread: failed,
  };
}
