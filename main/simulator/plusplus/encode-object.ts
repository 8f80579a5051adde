import type { Device } from '../core/device';
import { holdsValue, listOf, type DataObject, type Stored } from '../format/data-object';
import type { Encoder } from './encoders';
import { childrenOf } from './tree';

/** Functions and their parameters have no value, and so are invisible to a GET. */
export const isEncodable = (object: DataObject): boolean =>
  object.kind === 'group' || (holdsValue(object) && object.parent?.kind !== 'function');

export const encodableIn = (parent: DataObject): DataObject[] =>
  childrenOf(parent)?.filter(isEncodable) ?? [];

export function encodeEntry(
  device: Device,
  encoder: Encoder,
  object: DataObject,
  byName = false,
): boolean {
  return (
    encoder.key(object, byName) &&
    encoder.afterKey() &&
    encodeObject(device, encoder, object) &&
    encoder.afterValue()
  );
}

export function encodeObject(device: Device, encoder: Encoder, object: DataObject): boolean {
  if (object.kind !== 'group') return encodeValue(encoder, object, device.get(object));
  const children = encodableIn(object);
  return (
    encoder.open('map', children.length) &&
    children.every((child) => encodeEntry(device, encoder, child)) &&
    encoder.close('map', children.length)
  );
}

function encodeValue(encoder: Encoder, object: DataObject, value: Stored): boolean {
  if (object.kind === 'item') return encoder.scalar(object, value);
  if (object.kind === 'struct') return encodeFields(encoder, object, value);
  const entries = listOf(value);
  const opened = encoder.open('list', entries.length);
  // All entries are tried, even after one has failed.
  const fitted = entries.map(
    (entry) =>
      (object.kind === 'array'
        ? encoder.scalar(object, entry)
        : encodeFields(encoder, object, entry)) && encoder.afterValue(),
  );
  return opened && !fitted.includes(false) && encoder.close('list', entries.length);
}

/** A field that finds no room is not noticed. */
export function encodeFields(encoder: Encoder, { children }: DataObject, values?: Stored): boolean {
  if (!encoder.open('map', children.length)) return false;
  for (const [index, field] of children.entries()) {
    encoder.key(field);
    encoder.afterKey();
    encodeValue(encoder, field, listOf(values)[index] ?? field.initial);
    encoder.afterValue();
  }
  return encoder.close('map', children.length);
}
