import { join } from 'node:path';
import { StudioError } from '../../../shared/errors';
import type { UnitRecord } from '../../../shared/provision';
import { dataFolder } from '../../files/data-folder';
import { FolderStore } from './folder-store';
import type { StoreOptions, UnitStore } from './store';

/** Opens a folder or a `postgres://` address; with neither, a folder beside the undo backups. */
export async function openStore(
  place: string | undefined,
  options?: StoreOptions,
): Promise<UnitStore> {
  if (place === undefined) return FolderStore.open(join(dataFolder(), 'units'), options);
  if (/^postgres(ql)?:\/\//i.test(place))
    return (await import('./postgres-store')).PostgresStore.open(place, options);
  // A mistyped address must not become a folder, with a count of its own.
  if (place.trim() === '' || /^\s*[a-z][a-z0-9+]+:|\bpassword=/i.test(place))
    throw new StudioError(
      'usage',
      'A store is a folder, or an address that starts with postgres://.',
    );
  return FolderStore.open(place, options);
}

/** The runs of the unit with this serial number or node ID, the newest first. */
export async function findRecords(store: UnitStore, text: string): Promise<UnitRecord[]> {
  const claim = await store.claimOf('serials', text);
  return (await store.recordsOf(claim?.nodeId ?? text)).reverse();
}

/** The newest first, back to a time or up to a count. */
export async function latestRecords(
  store: UnitStore,
  { since, most = Infinity }: { since?: Date; most?: number },
): Promise<UnitRecord[]> {
  const records: UnitRecord[] = [];
  for await (const record of store.list()) {
    if ((since && new Date(record.started) < since) || records.push(record) >= most) break;
  }
  return records;
}
