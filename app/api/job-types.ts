import type { SourceOptions } from './file-types';
import type {
  Confirmable,
  ConnectOptions,
  Identity,
  ItemValue,
  JobOptions,
  WriteOptions,
  WriteResult,
} from './types';

export type ItemClass = 'setting' | 'per-unit' | 'secret' | 'runtime' | 'read-only';

export interface TreeOptions extends JobOptions {
  /** Only this item or group. `*` and `?` are wildcards. */
  path?: string;
  /** Also gives the values of secrets. */
  secrets?: boolean;
}

export interface TreeEntry {
  path: string;
  kind: 'group' | 'item' | 'function' | 'subset' | 'records';
  title: string;
  /** Why it could not be read, or only in part. */
  problem?: string;
  class?: ItemClass;
  /** What tells the class. `name` is a guess, and `default` stands where nothing tells. */
  classSource?:
    'user' | 'profile' | 'file' | 'device' | 'convention' | 'value' | 'name' | 'default';
  value?: ItemValue;
  unit?: string;
  /** Set if the device rounded the value. */
  digits?: number;
  /** Of a function, if the firmware lists them. */
  parameters?: string[];
  /** Of a subset. */
  members?: string[];
  /** Of records. */
  count?: number;
}

export type CallOptions = Omit<WriteOptions, 'store' | 'restart'> & Confirmable;

export interface CallResult extends Omit<WriteResult, 'ok' | 'outcomes' | 'interruption'> {
  /** False if the function returned a negative number, or has left a limit or a rule broken. */
  ok: boolean;
  result?: ItemValue;
  /** The device has shown that it restarted. */
  restarted?: boolean;
}

export interface ReadRecordsOptions extends JobOptions {
  /** Only the records with this text in a value, decoded where it can be. */
  filter?: string;
  /** Adds times, states and flags in words, as fields like `t_s (decoded)`. */
  decode?: boolean;
}

export interface MonitorOptions extends JobOptions {
  /** Items or groups to poll. Without them, reports are awaited. */
  items?: string[];
  intervalMs?: number;
  /** Ends after this many samples. */
  count?: number;
  seconds?: number;
  /** How long a lost unit is waited for: by default for the rest of `seconds`, or else a minute. */
  waitSeconds?: number;
}

export interface Sample {
  time: Date;
  /** By path, and without secrets. What could not be read is absent. */
  values: Record<string, ItemValue>;
}

export interface RestorePlan {
  /** Of a table: where its values are from, such as `"New unit" (C)`. */
  column?: string;
  entries: {
    path: string;
    action: 'write' | 'same' | 'uncertain' | 'rounded' | 'blocked' | 'excluded' | 'missing';
    class: ItemClass;
    classSource?: TreeEntry['classSource'];
    /** Absent for a secret. */
    wanted?: ItemValue;
    current?: ItemValue;
    reason?: string;
    code?: string;
    /** In a set-up: what the value follows from. */
    why?: string;
  }[];
  onlyOnDevice: string[];
  warnings: string[];
  /** Of those warnings that have one. */
  codes: string[];
  /** Such as "3 to write, 40 already the same." */
  summary: string;
}

export interface UpdateOptions extends JobOptions {
  /** Where to save the settings first, if not in the data folder. The file holds secrets too. */
  backupFile?: string;
  /** @deprecated That backup always holds the secrets. */
  secrets?: boolean;
  /** Goes on even if some settings or secrets cannot be read for that backup. */
  acceptIncomplete?: boolean;
  /** Sends the image to a device that has its version too. */
  reinstall?: boolean;
}

export type UpdateDirection = 'upgrade' | 'downgrade' | 'same' | 'unknown';
export type UpdateHealth = 'ok' | 'fault' | 'unknown';

export interface UpdatePlan {
  device: Identity;
  imageVersion: string;
  /** With `same`, the device would be passed over. */
  direction: UpdateDirection;
  health: UpdateHealth;
  /** The paths of what the backup would lack. */
  unreadable: string[];
  /** What a person should know before agreeing. */
  warnings: string[];
}

export interface UpdateProblem {
  /** Stable, such as `new-fault` or `settings-lost`. */
  code: string;
  text: string;
}

export interface UpdateResult {
  /** The device runs the image's version, is no worse than before, and has lost nothing. */
  ok: boolean;
  problems: UpdateProblem[];
  direction: UpdateDirection;
  /** The device had the version, so nothing was sent or saved. */
  passedOver: boolean;
  before: Identity;
  after: Identity;
  health: { before: UpdateHealth; after: UpdateHealth };
  /** All that the device held before, secrets too. Empty if it was passed over. */
  backupFile: string;
  /** Restore it to bring back what was lost, secrets and calibration too. */
  undoFile?: string;
  /** The paths of what the backup lacks. */
  notCompared: string[];
  changes: {
    path: string;
    kind: 'changed' | 'removed' | 'added';
    before?: ItemValue;
    after?: ItemValue;
  }[];
}

export interface FoundNode extends Partial<Identity> {
  /** For `connect`. */
  address: string;
  busAddress?: string;
  /** Why it could not be identified. */
  problem?: string;
  /** Of a Bluetooth device, in dBm. */
  rssi?: number;
}

export type ScanOptions = Omit<ConnectOptions, 'password'> & JobOptions;

export interface DiffOptions extends SourceOptions {
  /** Items or groups. `*` and `?` are wildcards. */
  only?: string[];
  /** Classes to compare besides settings. */
  include?: ItemClass[];
  /** A file with the paths of renamed or moved items. */
  mappingFile?: string;
}

export interface DiffResult {
  /** Nothing differs, and all could be read. */
  ok: boolean;
  /** One value for each side; undefined where it lacks the item. */
  differences: {
    path: string;
    unit?: string;
    values: (ItemValue | undefined)[];
    /** Of lists that differ in part: for each side, the elements that do, from 1. */
    elements?: number[][];
  }[];
  same: number;
  /** What could be written, was not compared, and differs or may. */
  passedOver: string[];
  /** Those of them that were seen to differ. */
  knownToDiffer: string[];
  warnings: string[];
}

export interface Port {
  /** For `connect` or `scan`. */
  address: string;
  title: string;
  detail: string;
}

export interface BridgeOptions extends ScanOptions {
  /** Without it, clients can only read. */
  allowChanges?: boolean;
  /** Serves passwords and keys too, which all of the broker's users can then read. */
  secrets?: boolean;
  /** Learns of nodes that come and go, and of trouble. */
  onNotice?: (text: string) => void;
}
