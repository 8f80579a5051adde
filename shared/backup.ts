import type { WriteResult } from './outcome';
import type { Identity, ItemClass, NodeInfo } from './tree';
import type { Value } from './value';

export interface BackupItem extends NodeInfo {
  path: string;
  id?: number;
  declaredType?: string;
  value: Value;
  class: ItemClass;
}

export interface Backup {
  /** ISO 8601, in UTC. */
  created: string;
  device: Identity;
  items: BackupItem[];
  subsets: { path: string; members: string[] }[];
  records: { path: string; rows: Value[] }[];
  /** What is not in the backup, and why. */
  unread: { path: string; reason: string }[];
}

export interface RestoreOptions {
  /** Items or groups to restore; all if absent. */
  only?: string[];
  /** Classes to write besides settings. */
  include?: ItemClass[];
  acceptRounded?: boolean;
  /** Also write values that agree with the device only as far as its rounding shows. */
  writeUncertain?: boolean;
}

/**
 * `write`: differs, and will be written. `same`: agrees. `uncertain`: agrees as far as the device
 * shows, but the file has more digits. `rounded`: differs, but the file's value is rounded and
 * needs consent. `blocked`: differs, and cannot be written. `excluded`: differs, but its class is
 * not restored. `missing`: only in the file.
 */
export type PlanAction =
  'write' | 'same' | 'uncertain' | 'rounded' | 'blocked' | 'excluded' | 'missing';

export interface PlanEntry extends NodeInfo {
  path: string;
  class: ItemClass;
  action: PlanAction;
  wanted: Value;
  current?: Value;
  reason?: string;
}

export interface RestorePlan {
  source: Identity;
  target: Identity;
  warnings: string[];
  entries: PlanEntry[];
  /** Items that the restore would cover if the file had them. */
  onlyOnDevice: string[];
}

export const MAX_FILE_BYTES = 32 * 2 ** 20;

/** Device text cannot put a path into a file name. */
export function safeFileName(text: string): string {
  return text
    .replace(/[^A-Za-z0-9-]+/g, '-')
    .replace(/^-+|-+$/g, '')
    .slice(0, 40);
}

export function backupFileName({ device, created }: Pick<Backup, 'device' | 'created'>): string {
  const parts = [device.type ?? '', device.nodeId ?? '', created.slice(0, 19).replaceAll(':', '')];
  return `${parts.map(safeFileName).filter(Boolean).join('_')}.json`;
}

export interface RestoreResult extends WriteResult {
  /** Where the replaced values are. Absent if nothing had to be written. */
  undoFile?: string;
}
