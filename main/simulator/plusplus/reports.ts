import { crc32 } from 'node:zlib';
import { int } from '../../../shared/value';
import { encodeValue } from '../../protocol/cbor-encode';
import type { Device } from '../core/device';
import { descend, type DataObject } from '../format/data-object';
import { cborUnsigned } from '../wire/cbor-values';
import { METHOD } from '../wire/status';
import { encodableIn, encodeEntry } from './encode-object';
import { BinaryEncoder } from './encoders';

const REGISTRY_BUCKETS = 8;
const DATA_VERSION = 1;
const FRAGMENT_BYTES = 510;
const FRAGMENT_KIND = { first: 0x00, middle: 0x10, last: 0x20, single: 0x30 };

/** The endpoint is the subset's bit mask, or 0 for chosen values. */
export function report(device: Device, path: string): Buffer | undefined {
  const object = descend(device.root, path);
  if (!object) return undefined;
  const members = object.kind === 'subset' ? device.members(object) : encodableIn(object);
  const endpoint = cborUnsigned(object.spec.mask ?? 0);
  return Buffer.concat([Buffer.of(METHOD.report), endpoint, mapOf(device, members)]);
}

export function eepromImage(device: Device): Buffer {
  const payload = mapOf(device, device.storedObjects());
  const header = Buffer.alloc(8);
  header.writeUInt16LE(DATA_VERSION, 0);
  header.writeUInt16LE(payload.length & 0xffff, 2);
  header.writeUInt32LE(crc32(payload), 4);
  return Buffer.concat([header, payload]);
}

/** Members come in the order of the registry's hash buckets. */
function mapOf(device: Device, members: DataObject[]): Buffer {
  const bucket = ({ id }: DataObject): number => id % REGISTRY_BUCKETS;
  const encoder = new BinaryEncoder(Infinity);
  encoder.open('map', members.length);
  for (const member of members.toSorted((a, b) => bucket(a) - bucket(b))) {
    encodeEntry(device, encoder, member);
  }
  encoder.close('map', members.length);
  return encoder.content;
}

/** Puts the sender's EUI-64 into a plain report. A node ID that is none leaves it plain. */
export function enhanceReport(message: Buffer, nodeId: string): Buffer {
  if (message[0] !== METHOD.report || !/^[0-9a-f]{1,16}$/i.test(nodeId)) return message;
  const eui = encodeValue(int(BigInt(`0x${nodeId}`)));
  return Buffer.concat([Buffer.of(METHOD.enhancedReport), eui, message.subarray(1)]);
}

/** The UDP datagrams of one report. */
export function fragmentReport(message: Buffer, messageNumber: number): Buffer[] {
  const count = Math.ceil(message.length / FRAGMENT_BYTES);
  return Array.from({ length: count }, (_, index) => {
    const opening = count === 1 ? FRAGMENT_KIND.single : FRAGMENT_KIND.first;
    const continuing = index === count - 1 ? FRAGMENT_KIND.last : FRAGMENT_KIND.middle;
    const header = Buffer.of((index === 0 ? opening : continuing) | (index & 0x0f), messageNumber);
    return Buffer.concat([
      header,
      message.subarray(index * FRAGMENT_BYTES, (index + 1) * FRAGMENT_BYTES),
    ]);
  });
}
