import type { Device } from '../core/device';
import { childNamed, emptyGroup, type DataObject } from '../format/data-object';
import { STATUS, refuse } from '../wire/status';

export const PATHS = emptyGroup(0x17, '_Paths');
export const METADATA = emptyGroup(0x19, '_Metadata');

/** The index that `Records/-` stands for. The library takes it for a place in memory. */
export const NEW_RECORD = -2;

export interface Endpoint {
  object: DataObject;
  index?: number;
}

const hasMetadata = (device: Device): boolean => device.model.options.includes('metadata');

export const invalidEndpoint = (status: number = STATUS.notFound): never =>
  refuse(status, 'Invalid endpoint');

export function findChild(
  device: Device,
  parent: DataObject,
  name: string,
): DataObject | undefined {
  const overlay = hasMetadata(device) && name === METADATA.name ? METADATA : undefined;
  return childNamed(parent, name) ?? overlay;
}

export function findPath(device: Device, path: string): Endpoint | undefined {
  const names = path.replace(/\/$/, '').split('/');
  let object = device.root;
  for (const [position, name] of names.entries()) {
    const mayBeIndex = position > 0 && position === names.length - 1 && !path.endsWith('/');
    if (mayBeIndex && name.startsWith('-')) return { object, index: NEW_RECORD };
    if (mayBeIndex && object.kind === 'records' && /^\d+$/.test(name)) {
      return { object, index: Number(name) };
    }
    const child = findChild(device, object, name);
    if (!child) return undefined;
    object = child;
  }
  return { object };
}

export function endpointByPath(device: Device, path: string): Endpoint {
  if (path === '') return { object: device.root };
  if (path.startsWith('/')) invalidEndpoint(STATUS.notAGateway);
  return findPath(device, path) ?? invalidEndpoint();
}

export function endpointById(device: Device, id: number): Endpoint {
  const overlays = [device.root, PATHS, ...(hasMetadata(device) ? [METADATA] : [])];
  const object = overlays.find((overlay) => overlay.id === id) ?? device.byId(id);
  const isPlainField = object?.parent?.kind === 'records' && object.kind !== 'records';
  return object && !isPlainField ? { object } : invalidEndpoint();
}
