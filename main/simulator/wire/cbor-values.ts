import { int, toNumber, isFloat } from '../../../shared/value';
import { decodeSequence } from '../../protocol/cbor-decode';
import { encodeValue } from '../../protocol/cbor-encode';
import { MAJOR } from '../../protocol/cbor-scanner';
import { bytesOf, type Format, type Stored } from '../format/data-object';
import { plainValue } from '../format/values';
import { roundToLong } from './c-numbers';

export const CBOR = {
  false: 0xf4,
  true: 0xf5,
  null: 0xf6,
  undefined: 0xf7,
  float16: 0xf9,
  float32: 0xfa,
  float64: 0xfb,
  break: 0xff,
  decimalTag: 0xc4,
} as const;

/** The start of an item. Firmware reads heads one by one, whether or not the item is whole. */
export interface Head {
  major: number;
  /** The bytes that the argument takes after the first. */
  width: number;
  argument: bigint;
  indefinite: boolean;
  end: number;
}

export function headAt(bytes: Buffer, start: number): Head | undefined {
  const first = bytes[start];
  if (first === undefined) return undefined;
  const info = first & 0x1f;
  const indefinite = info === 31;
  const width = info < 24 || indefinite ? 0 : 2 ** (info - 24);
  const end = start + 1 + width;
  if (width > 8 || end > bytes.length) return undefined;
  const argument = BigInt(width ? `0x${bytes.toString('hex', start + 1, end)}` : info);
  return { major: first >> 5, width, argument, indefinite, end };
}

export function integerIn(head: Head | undefined): bigint | undefined {
  if (!head || head.indefinite || head.major > MAJOR.negative) return undefined;
  return head.major === MAJOR.negative ? -1n - head.argument : head.argument;
}

export function floatIn(item: Buffer): number {
  const [value] = decodeSequence(item);
  return value && isFloat(value) ? toNumber(value) : NaN;
}

export function cborHead(major: number, argument: number): Buffer {
  const head = Buffer.from(encodeValue(int(argument)));
  head.writeUInt8(head.readUInt8(0) | (major << 5), 0);
  return head;
}

export const cborUnsigned = (value: number): Buffer => cborHead(MAJOR.unsigned, value);

/** The bytes go out as they are stored, valid UTF-8 or not. */
export const cborText = (byteString: string): Buffer =>
  Buffer.concat([cborHead(MAJOR.text, byteString.length), bytesOf(byteString)]);

export function cborExact(format: Format, value: Stored): Buffer {
  if (typeof value === 'string' && format.type === 'string') return cborText(value);
  return encodeValue(plainValue(format, value));
}

/** The C libraries send a float that is declared without digits as an integer. */
export function cborAsDeclared(format: Format, value: Stored): Buffer {
  const isWhole = typeof value === 'number' && format.digits === 0;
  return isWhole ? encodeValue(int(roundToLong(value))) : cborExact(format, value);
}

/** C ends a string at its first zero byte. */
export const untilZero = (byteString: string): string => byteString.split('\0')[0] ?? '';
