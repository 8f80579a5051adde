import type { RestorePlan, RestoreResult } from '../backup';
import type { LinkState, LoginState } from '../outcome';
import type { DescribedItem, DescribedNode, Identity } from '../tree';

export const THEMES = ['system', 'light', 'dark'] as const;
export type Theme = (typeof THEMES)[number];

export interface DeviceInfo {
  id: string;
  address: string;
  identity: Identity;
  /** Goes up when a reconnect finds a unit whose node ID does not prove it to be the same. */
  unitNumber: number;
  dialectLabel: string;
  link: LinkState;
  linkProblem?: string;
  role: LoginState;
  readsExactly: boolean;
  resizesArrays: boolean;
}

/** `concealed`: the item has a value, but it is a secret and stays in the main process. */
export type StudioItem = DescribedItem & { concealed?: boolean };
export type StudioNode = StudioItem | Exclude<DescribedNode, { kind: 'item' }>;

export interface NodeBehind {
  nodeId: string;
  address: string;
}

/** Where a host put a file: in the place that the user chose, or behind a link to download. */
export type Delivery = { path: string } | { name: string; downloadUrl: string };

export interface SavedBackup {
  delivery: Delivery;
  items: number;
  settings: number;
  records: number;
  rounded: number;
  secrets: { included: number; leftOut: number };
  unread: { path: string; reason: string }[];
}

/** A backup that the main process holds. Its values stay there. */
export interface OpenedBackup {
  id: string;
  name: string;
  created: string;
}

export interface PlannedRestore {
  planId: string;
  plan: RestorePlan;
}

export type FinishedRestore = RestoreResult & { undo?: OpenedBackup };

export function deviceName({ name, type, nodeId }: Identity): string {
  return name || type || nodeId || 'Unnamed device';
}
