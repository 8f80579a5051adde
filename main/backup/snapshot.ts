import type { Backup, BackupItem } from '../../shared/backup';
import { StudioError, hasCode } from '../../shared/errors';
import type { JobOptions } from '../../shared/outcome';
import type { DescribedItem, DescribedNode, Identity } from '../../shared/tree';
import type { Connection } from '../connection/connection';

export interface SnapshotOptions extends JobOptions {
  /** Only the members of this subset. */
  subset?: string;
  secrets?: boolean;
  records?: boolean;
  /** Keeps what connecting has just read, rather than reading it again. */
  justConnected?: boolean;
}

export const SECRET_LEFT_OUT = 'A secret, left out unless asked for.';

/** Reads the whole device. Changes nothing. */
export async function takeSnapshot(
  connection: Connection,
  options: SnapshotOptions = {},
): Promise<Backup> {
  const { device } = connection;
  if (!options.justConnected) device.tree.forget();
  const all = await connection.discover(options);
  const nodes = options.subset === undefined ? all : membersOf(options.subset, all);
  const backup = emptyBackup(device.identity);
  for (const node of nodes) {
    const { path, problem } = node;
    if (problem) backup.unread.push({ path, reason: problem });
    if (node.kind === 'subset' && node.members)
      backup.subsets.push({ path, members: node.members });
    if (node.kind === 'item' && node.value) {
      if (node.class !== 'secret' || options.secrets) backup.items.push(...toBackupItems([node]));
      else backup.unread.push({ path, reason: SECRET_LEFT_OUT });
    }
    if (node.kind === 'records' && options.records) {
      try {
        backup.records.push({ path, rows: await device.records.readAll(node, options) });
      } catch (error) {
        if (!hasCode(error, 'refused', 'unsupported', 'bad-reply')) throw error;
        backup.unread.push({ path, reason: error.message });
      }
    }
  }
  // Had the unit been swapped meanwhile, this would be a mix of two.
  await device.confirmIdentity();
  return backup;
}

export function emptyBackup(device: Identity): Backup {
  const created = new Date().toISOString().replace(/\.\d+Z$/, 'Z');
  return { created, device, items: [], subsets: [], records: [], unread: [] };
}

/** Leaves out the items that have no value. */
export function toBackupItems(items: DescribedItem[]): BackupItem[] {
  return items.flatMap(({ path, id, declaredType, value, title, unit, min, max, ...item }) =>
    value ? [{ path, id, declaredType, value, class: item.class, title, unit, min, max }] : [],
  );
}

function membersOf(name: string, nodes: DescribedNode[]): DescribedNode[] {
  const subsets = nodes.filter((node) => node.kind === 'subset');
  const subset =
    subsets.find(({ path }) => path === name) ??
    subsets.find(({ path }) => path.endsWith(`/${name}`));
  if (!subset) {
    const offered = subsets.map(({ path }) => path).join(', ') || 'none';
    throw new StudioError('usage', `The device has no subset ${name}. It has: ${offered}.`);
  }
  if (!subset.members) {
    throw new StudioError(
      'unsupported',
      `The members of ${name} cannot be read. ${subset.problem}`,
    );
  }
  const members = new Set(subset.members);
  const known = new Set(nodes.map(({ path }) => path));
  const unlisted = subset.members.filter((path) => !known.has(path));
  return [
    ...nodes.filter((node) => node === subset || members.has(node.path)),
    ...unlisted.map((path): DescribedNode => ({
      path,
      kind: 'item',
      title: path,
      class: 'read-only',
      problem: 'The device does not list this member. It may be write-only.',
    })),
  ];
}
