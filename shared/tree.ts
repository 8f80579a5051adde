import type { Value } from './value';

export const DIALECT_IDS = ['v0.3', 'v0.4', 'v0.5', 'v0.6', 'plusplus'] as const;
export type DialectId = (typeof DIALECT_IDS)[number];

export const ITEM_CLASSES = ['setting', 'per-unit', 'secret', 'runtime', 'read-only'] as const;
export type ItemClass = (typeof ITEM_CLASSES)[number];

/**
 * What tells an item's class. `profile` stands for a metadata file too, `file` for a backup, and `value`
 * for a password that was read in it. `name` is a guess, and `default` stands where nothing tells.
 */
export type ClassSource =
  'user' | 'profile' | 'file' | 'device' | 'convention' | 'value' | 'name' | 'default';

export interface Classed {
  class: ItemClass;
  classSource?: ClassSource;
}

interface NodeBase {
  /** Names from the root, joined by slashes. The root itself is the empty path. */
  path: string;
  id?: number;
  /** Why the node's value or its children could not be read, or only in part. */
  problem?: string;
}

export interface GroupNode extends NodeBase {
  kind: 'group';
  /** A ThingSet++ struct: it looks like a group, but is read and written as one value. */
  struct?: boolean;
  /** For a struct: whether its members may be written. */
  writable?: boolean;
}

export interface ItemNode extends NodeBase {
  kind: 'item';
  value?: Value;
  /** The type that the device names, such as `u8` or `f32[]`. Most firmware names none. */
  declaredType?: string;
  /** Whether any role may write the item, where the device tells. */
  writable?: boolean;
  writeOnly?: boolean;
  /** Of a node that only reports: when the value came. Null if a broker had retained it. */
  heardAt?: number | null;
}

/** Once its function is described, it has what metadata says of it. */
export interface Parameter extends Partial<NodeInfo> {
  name: string;
  declaredType?: string;
}

export interface FunctionNode extends NodeBase {
  kind: 'function';
  /** Absent if the firmware does not list them on this link. */
  parameters?: Parameter[];
}

export interface SubsetNode extends NodeBase {
  kind: 'subset';
  members?: string[];
}

export interface RecordsNode extends NodeBase {
  kind: 'records';
  count: number;
}

export type TreeNode = GroupNode | ItemNode | FunctionNode | SubsetNode | RecordsNode;

export const STEP_ROUNDINGS = ['nearest', 'down', 'toward-zero'] as const;

/** The values that a device can hold: `from` plus the multiples of `size`, or only `values`. */
export interface Step {
  size?: number;
  from?: number;
  values?: number[];
  rounds?: (typeof STEP_ROUNDINGS)[number];
  /** Whether a whole number is cut from its step, not rounded: 1999 for 1999.8. */
  dropsFraction?: boolean;
}

/** `none`: it changes nothing that lasts. `stops`: the unit answers no more until someone goes there. */
export const EFFECTS = ['none', 'changes', 'stores', 'restarts', 'stops'] as const;
export type Effect = (typeof EFFECTS)[number];

/** What is known about a node beyond its value. */
export interface NodeInfo {
  title: string;
  unit?: string;
  min?: string;
  max?: string;
  /** The most bytes that a text may have. No device tells it. */
  maxLength?: number;
  /** Where each limit comes from, in words for the user. */
  origins?: { min?: string; max?: string };
  /** Why every change to it is refused, whatever the value. */
  unsafe?: string;
  /** What to know before a change to it. */
  caution?: string;
  /** Set where they were read rounded, and stand on their safe side: by so much at most. */
  limitDoubt?: number;
  /** Beyond these, a value is allowed, but warned of. */
  softMin?: string;
  softMax?: string;
  step?: Step;
  /** How far what the device holds may be from what was written. */
  tolerance?: number;
  /** Of a number that firmware shows as a whole one, and names no type for. */
  isFloat?: boolean;
  description?: string;
  /** The maker's default, as it would be typed. */
  defaultText?: string;
  needsRestart?: boolean;
  /** An enum: the only values that the item takes. */
  choices?: { value: string; label: string }[];
  flags?: { bit: number; label: string }[];
  /** The firmware counts it below 0, as the panels' power, so it is shown with the other sign. */
  isNegated?: boolean;
  /** How often reading it is of use. */
  refreshHz?: number;
  /** What a function does. A switch that has one is an action too. */
  effect?: Effect;
  /** Whether a change can cut a remote unit off. What a group says holds for all in it. */
  cutsOff?: boolean;
}

/** The kinds of metadata document that a device can have, one of each. `built-in` is its profile. */
export type MetadataSlot = 'device' | 'built-in' | 'url' | 'file';

export type DescribedItem = ItemNode & NodeInfo & Classed;
export type DescribedNode = DescribedItem | (Exclude<TreeNode, ItemNode> & NodeInfo);

export interface Identity {
  dialect: DialectId;
  nodeId?: string;
  name?: string;
  manufacturer?: string;
  type?: string;
  firmware?: string;
}

export const ROOT: GroupNode = { kind: 'group', path: '', id: 0 };

export const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);
export const parentOf = (path: string): string => path.slice(0, Math.max(path.lastIndexOf('/'), 0));
export const childPath = (parent: string, name: string): string =>
  parent ? `${parent}/${name}` : name;
export const isWithin = (path: string, ancestor: string): boolean =>
  ancestor === '' || path === ancestor || path.startsWith(`${ancestor}/`);

export function isItem<Node extends TreeNode>(node: Node): node is Node & ItemNode {
  return node.kind === 'item';
}

/** The classes whose items a device keeps over a restart. */
export const STORED_CLASSES: readonly ItemClass[] = ['setting', 'per-unit', 'secret'];
