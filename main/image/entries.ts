import { hasCode } from '../../shared/errors';
import { int, type Value } from '../../shared/value';
import { decodeSpan } from '../protocol/cbor-decode';
import { encodeValue } from '../protocol/cbor-encode';
import { MAJOR, scanItem } from '../protocol/cbor-scanner';

export const V03_PREFIX = 0x1f;

export interface Entry {
  id: number;
  value: Value;
  /** Key and value as they are stored, which need not be the shortest form. */
  bytes: Buffer;
}

/** The CBOR map of ID to value that every layout holds. */
export interface StoredMap {
  prefixed: boolean;
  entries: Entry[];
  /** Its length, prefix included. */
  end: number;
}

export function toEntry(id: number, value: Value): Entry {
  return { id, value, bytes: Buffer.concat([encodeValue(int(id)), encodeValue(value)]) };
}

function orUndefined<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (hasCode(error, 'bad-reply')) return undefined;
    throw error;
  }
}

export function readEntry(payload: Buffer, at: number): Entry | undefined {
  return orUndefined(() => {
    const key = scanItem(payload, at);
    const value =
      key?.major === MAJOR.unsigned && key.argument <= 0xffffn
        ? scanItem(payload, key.end)
        : undefined;
    return (
      key &&
      value && {
        id: Number(key.argument),
        value: decodeSpan(payload, value),
        bytes: payload.subarray(at, value.end),
      }
    );
  });
}

/** Gives undefined unless the payload starts with a whole map whose keys are all IDs. */
export function readStoredMap(payload: Buffer): StoredMap | undefined {
  const prefixed = payload[0] === V03_PREFIX;
  const map = orUndefined(() => scanItem(payload, Number(prefixed)));
  if (map?.major !== MAJOR.map) return undefined;
  const entries = map.children
    .filter((_, index) => index % 2 === 0)
    .map((key) => readEntry(payload, key.start));
  return entries.every((entry) => entry !== undefined)
    ? { prefixed, entries, end: map.end }
    : undefined;
}

export function writeStoredMap(entries: Entry[], prefixed = false): Buffer {
  const head = encodeValue(int(entries.length));
  const mapHead = Buffer.of(head.readUInt8(0) | (MAJOR.map << 5), ...head.subarray(1));
  return Buffer.concat([
    Buffer.from(prefixed ? [V03_PREFIX] : []),
    mapHead,
    ...entries.map(({ bytes }) => bytes),
  ]);
}

/**
 * Reads on through damage. With `fits`, it skips bytes until an entry makes sense again; without,
 * nothing tells sense from noise, and it stops at the first that cannot be read.
 */
export function salvageEntries(payload: Buffer, fits?: (entry: Entry) => boolean): Entry[] {
  const start = Number(payload[0] === V03_PREFIX);
  const entries = new Map<number, Entry>();
  let inStep = true;
  for (let at = start + ({ 0xb8: 2, 0xb9: 3 }[payload[start] ?? 0] ?? 1); at < payload.length;) {
    const entry = readEntry(payload, at);
    const fresh = entry && !entries.has(entry.id) ? entry : undefined;
    // An ID that the map lacks is believed only right after one that it has.
    const believed: boolean =
      fresh !== undefined &&
      (fits ? fits(fresh) || (inStep && isUnknownBeforeKnown(payload, at, fresh, fits)) : true);
    if (!believed && !fits) break;
    if (believed && fresh) entries.set(fresh.id, fresh);
    at += believed && fresh ? fresh.bytes.length : 1;
    inStep = believed;
  }
  return [...entries.values()];
}

function isUnknownBeforeKnown(
  payload: Buffer,
  at: number,
  entry: Entry,
  fits: (entry: Entry) => boolean,
): boolean {
  const next = readEntry(payload, at + entry.bytes.length);
  return next !== undefined && fits(next);
}
