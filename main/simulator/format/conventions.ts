import type { DialectId } from '../../../shared/tree';
import type { DataObject } from './data-object';

/** What a dialect can hold, and what its names imply where a model says nothing. */
export interface Conventions {
  lacksTypes: string[];
  isWritable(item: DataObject): boolean;
  isStored(item: DataObject): boolean;
  /** Objects that no role may read, unless the model says otherwise. */
  isUnreadable(object: DataObject): boolean;
  returnTypes: string[] | 'any';
  reservedIds: number[];
  saves: 'on-write' | 'on-call';
}

const inGroup =
  (...groups: string[]) =>
  ({ path }: DataObject): boolean =>
    groups.some((group) => path.startsWith(`${group}/`));

const BY_GROUP: Conventions = {
  lacksTypes: ['u8', 'i8', 'f64', 'decimal', 'bytes', 'records', 'struct', 'bool[]'],
  isWritable: inGroup('conf', 'cal', 'rec', 'input', 'pub', '.pub'),
  isStored: inGroup('conf', 'cal', 'rec'),
  isUnreadable: () => false,
  returnTypes: [],
  reservedIds: [],
  saves: 'on-write',
};

const BY_PREFIX: Conventions = {
  ...BY_GROUP,
  lacksTypes: ['f64', 'struct'],
  isWritable: ({ name }) => /^[swp][A-Z]|^t_s$/.test(name),
  isStored: ({ name }) => /^[sp][A-Z]/.test(name),
  returnTypes: ['i32'],
};

export const CONVENTIONS: Record<DialectId, Conventions> = {
  'v0.3': BY_GROUP,
  'v0.4': BY_GROUP,
  'v0.5': {
    ...BY_PREFIX,
    isUnreadable: ({ parent }) => parent?.kind === 'records',
    reservedIds: [0x16, 0x17],
  },
  'v0.6': { ...BY_PREFIX, reservedIds: [0x17, 0x19] },
  plusplus: {
    ...BY_PREFIX,
    lacksTypes: ['decimal'],
    isUnreadable: ({ kind }) => kind === 'function',
    returnTypes: 'any',
    reservedIds: [0x19],
    saves: 'on-call',
  },
};

export const NODE_ID_PATHS = ['pNodeID', 'cNodeID', 'NodeID', 'info/DeviceID'];

/** The IDs that the specification fixes. */
export const FIXED_IDS = new Map<string, number>([
  ['t_s', 0x10],
  ['cMetadataURL', 0x18],
  ...NODE_ID_PATHS.map((path): [string, number] => [path, 0x1d]),
]);
