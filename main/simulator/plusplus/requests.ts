import type { Device } from '../core/device';
import { callFunction } from '../core/functions';
import { formatOf, listOf, type DataObject, type Stored } from '../format/data-object';
import { Crash } from '../harm';
import { CBOR } from '../wire/cbor-values';
import { STATUS, refuse } from '../wire/status';
import type { Decoded, Key, ValueDecoder } from './decode-value';
import type { BinaryDecoder, Decoder } from './decoders';
import { encodableIn, encodeEntry, encodeFields, encodeObject, isEncodable } from './encode-object';
import type { Encoder } from './encoders';
import {
  METADATA,
  accessBits,
  childrenOf,
  findById,
  findByName,
  typeName,
  type Endpoint,
} from './tree';

const METADATA_KEYS = { name: 0x1an, type: 0x1bn, access: 0x1cn };

/** One request, in either mode. */
export interface Exchange extends Endpoint {
  device: Device;
  usesIds: boolean;
  decoder: Decoder;
  values: ValueDecoder;
  startReply(status: number): Encoder;
  /** The reply to an update that went through. */
  acknowledgement: Buffer;
}

export function get(exchange: Exchange): Buffer {
  const { device, object, index } = exchange;
  const encoder = exchange.startReply(STATUS.content);
  if (object.kind === 'records') {
    const records = listOf(device.get(object));
    if (index === undefined) encoder.scalar(formatOf('u32'), BigInt(records.length));
    else encodeFields(encoder, object, records[index]);
  } else if (object.parent && isEncodable(object)) {
    if (!encodeObject(device, encoder, object)) refuse(STATUS.unsupportedFormat);
  } else {
    if (!childrenOf(object)) refuse(STATUS.unsupportedFormat);
    // For the root, failures are ignored: the reply is cut off and still a success.
    const children = encodableIn(object);
    encoder.open('map', children.length);
    for (const child of children) encodeEntry(device, encoder, child, !exchange.usesIds);
    encoder.close('map', children.length);
  }
  return encoder.content;
}

export function fetch(exchange: Exchange, { cursor }: BinaryDecoder): Buffer {
  const { device, object, decoder } = exchange;
  const encoder = exchange.startReply(STATUS.content);
  if (cursor.simple(CBOR.null)) {
    const children = childrenOf(object) ?? refuse(STATUS.badRequest);
    encoder.open('list', children.length);
    const whole = children.every((child) => encoder.key(child, !exchange.usesIds));
    if (whole) encoder.close('list', children.length);
    return encoder.content;
  }
  if (object !== METADATA || !decoder.enter('list')) refuse(STATUS.badRequest);
  encoder.open('list');
  while (cursor.remaining > 0) {
    const described = findById(device, Number(decoder.scalar(formatOf('u32'))));
    if (!described || !encodeMetadata(encoder, described)) refuse(STATUS.notFound);
  }
  encoder.close('list');
  return encoder.content;
}

function encodeMetadata(encoder: Encoder, object: DataObject): boolean {
  const put = (value: bigint | string): boolean =>
    encoder.scalar(formatOf(typeof value === 'string' ? 'string' : 'u8'), value);
  const { name, type, access } = METADATA_KEYS;
  const entries = [name, object.name, type, typeName(object), access, BigInt(accessBits(object))];
  return encoder.open('map') && entries.every(put) && encoder.close('map');
}

/** Not atomic. If the map itself cannot be read, the reply is the success status alone. */
export function update(exchange: Exchange): Buffer {
  const { device, object, values } = exchange;
  if (!childrenOf(object)) refuse(STATUS.badRequest);
  try {
    if (object.kind === 'records') updateRecord(exchange);
    const complete = values.map((key) => updateChild(exchange, key));
    return complete ? exchange.acknowledgement : refuse(STATUS.changed);
  } finally {
    device.finishUpdate();
  }
}

function updateChild({ device, object, values }: Exchange, { id, name }: Key): true {
  const found =
    id === undefined ? findByName(device, object, name ?? '')?.object : findById(device, id);
  const child = found ?? refuse(STATUS.notFound);
  if (child.write.length === 0) refuse(STATUS.forbidden);
  if (!isEncodable(child)) refuse(STATUS.badRequest);
  if (id !== undefined && name !== undefined) {
    device.observer.harmed(`The value for "${name}" goes to ${child.path}, whose ID came before.`);
  }
  const old = device.get(child);
  const decoded = values.value(child, old);
  store(device, child, old, decoded);
  return decoded.ok || refuse(STATUS.badRequest);
}

/** Neither rights nor types are checked, and the reply is always the status alone. */
function updateRecord({ device, object, index, values, decoder }: Exchange): never {
  if (index === undefined) {
    if (!decoder.enter('map')) refuse(STATUS.badRequest);
    throw new Crash('An update of records without an index writes outside them.');
  }
  const records = listOf(device.get(object));
  const { value, ok } = values.fields(object, records[index] ?? []);
  store(device, object, records, { value: records.with(index, value), ok });
  refuse(STATUS.changed);
}

function store(device: Device, object: DataObject, old: Stored, { value, ok }: Decoded): void {
  if (ok) device.write(object, value);
  else if (value !== old) device.spill(object, value);
}

/** There is no login, so any right to call will do. */
export function exec(exchange: Exchange): Buffer {
  const { device, object, decoder, values } = exchange;
  if (accessBits(object) === 0) refuse(STATUS.forbidden);
  if (object.kind !== 'function' || !decoder.enter('list')) refuse(STATUS.badRequest);
  for (const parameter of object.children) {
    const { value, ok } = values.value(parameter, device.get(parameter));
    device.set(parameter, ok ? value : refuse(STATUS.badRequest));
  }
  if (!decoder.leave('list')) refuse(STATUS.badRequest);
  const encoder = exchange.startReply(STATUS.changed);
  const result = callFunction(device, object);
  const fitted =
    result === undefined ? encoder.null() : encoder.scalar(formatOf(object.spec.returns), result);
  return fitted ? encoder.content : refuse(STATUS.badRequest);
}
