import type { Device } from '../core/device';
import { callUnasked } from '../core/functions';
import { descend, type DataObject, type Stored } from '../format/data-object';
import { Crash } from '../harm';
import { parseLong } from '../wire/c-numbers';
import { UINT32 } from '../wire/cbor-cursor';
import type { Generation } from './generations';

/** What every part of the legacy library works with. */
export interface Library {
  device: Device;
  generation: Generation;
  responseBuffer: number;
}

export interface Endpoint {
  object: DataObject;
  index?: number;
}

/** The root is no object in these versions, so no path leads to it. */
export function findPath({ root }: Device, path: string): Endpoint | undefined {
  const [, parent = '', index] = /^(.*)\/(\d[^/]*)$/.exec(path) ?? [];
  const records = descend(root, parent);
  if (index && records?.kind === 'records') {
    return { object: records, index: Number(parseLong(index, UINT32, 0).value) };
  }
  const object = descend(root, path.replace(/\/$/, ''));
  return object && { object };
}

/** The library names only the nearest group, so a deeper path loses its start. */
export function shortPath({ name, parent }: DataObject): string {
  return parent?.parent ? `${parent.name}/${name}` : name;
}

/** The index is never checked. */
export function readRecord(
  device: Device,
  records: DataObject,
  index: number,
): [DataObject, Stored][] {
  if (index >= records.max) device.observer.harmed('It reads memory outside the records.');
  return device.record(records, index);
}

/** After an update, the library calls whatever its endpoint points to. */
export function finishUpdate(device: Device, endpoint: DataObject): void {
  if (endpoint.kind === 'function') callUnasked(device, endpoint);
  else if (endpoint.kind !== 'group' && endpoint.kind !== 'subset') {
    throw new Crash('An update that is addressed to a value jumps into its data.');
  }
  device.finishUpdate();
}
