import type { Device } from '../core/device';
import { emptyGroup, isField, listOf, type DataObject } from '../format/data-object';
import { ROLES, type Role } from '../format/schema';

export const METADATA = emptyGroup(0x19, '_Metadata');

export interface Endpoint {
  object: DataObject;
  index?: number;
}

/** Subsets are bit masks here, not objects. */
const isVisible = (object: DataObject): boolean => object.kind !== 'subset' && !isField(object);

/** Undefined for what can have no children. Parameters come in reverse; fields are hidden. */
export function childrenOf({ kind, children }: DataObject): DataObject[] | undefined {
  if (kind === 'function') return children.toReversed();
  return kind === 'group' || kind === 'records' ? children.filter(isVisible) : undefined;
}

export function findById(device: Device, id: number): DataObject | undefined {
  const object = [device.root, METADATA].find((overlay) => overlay.id === id) ?? device.byId(id);
  return object && isVisible(object) ? object : undefined;
}

export function findByName(device: Device, parent: DataObject, path: string): Endpoint | undefined {
  if (parent.kind === 'records' && /^\d/.test(path)) {
    // Whatever follows the index is ignored.
    const index = parseInt(path, 10);
    return index < listOf(device.get(parent)).length ? { object: parent, index } : undefined;
  }
  if (path === parent.name) return { object: parent };
  const [name, ...rest] = path.split('/');
  const child = childrenOf(parent)?.find((candidate) => candidate.name === name);
  if (!child || rest.length === 0) return child && { object: child };
  return childrenOf(child) && findByName(device, child, rest.join('/'));
}

export function typeName({ kind, type, spec, children }: DataObject): string {
  if (kind === 'array') return `${type}[]`;
  if (kind === 'records') return 'record[]';
  if (kind === 'function') return `(${children.map(typeName).join(',')})->(${spec.returns ?? ''})`;
  return kind === 'struct' || type === 'bytes' || spec.enum ? 'record' : (type ?? kind);
}

export function accessBits({ read, write }: DataObject): number {
  const bits = (roles: readonly Role[]): number =>
    roles.reduce((mask, role) => mask | (1 << ROLES.indexOf(role)), 0);
  return bits(read) | (bits(write) << 4);
}
