import { frameLengthFor } from './adapter';

/** The four kinds of frame of ISO 15765-2. */
export type Pdu =
  | { kind: 'single'; data: Buffer }
  | { kind: 'first'; length: number; data: Buffer }
  | { kind: 'consecutive'; sequence: number; data: Buffer }
  | { kind: 'flow'; status: number; blockSize: number; separationMs: number };

export const FLOW = { go: 0, wait: 1, overflow: 2 } as const;
const MAX_SHORT_LENGTH = 0xfff;
/** The standard's filler, for where CAN FD demands one. */
const FD_FILLER = 0xcc;

export interface FrameFormat {
  /** 8, or for CAN FD up to 64. */
  frameBytes: number;
  /** Fills short frames up to 8 bytes. */
  padding?: number;
  /** The first byte of each frame sent, in extended and mixed addressing. */
  txPrefix?: number;
  rxPrefix?: number;
}

/** Gives undefined for a frame that the standard says to ignore. */
export function parsePdu(frame: Buffer, { rxPrefix }: FrameFormat): Pdu | undefined {
  if (rxPrefix !== undefined && frame[0] !== rxPrefix) return undefined;
  const bytes = frame.subarray(rxPrefix === undefined ? 0 : 1);
  const [head = 0xff, second = 0, third] = bytes;
  const low = head & 0x0f;
  switch (head >> 4) {
    case 0: {
      const long = frame.length > 8;
      const length = long ? second : low;
      const data = bytes.subarray(long ? 2 : 1).subarray(0, length);
      return length > 0 && data.length === length && !(long && low)
        ? { kind: 'single', data }
        : undefined;
    }
    case 1: {
      if (frame.length < 8) return undefined;
      const short = (low << 8) | second;
      const length = short || bytes.readUInt32BE(2);
      const data = bytes.subarray(short ? 2 : 6);
      return length > data.length ? { kind: 'first', length, data } : undefined;
    }
    case 2:
      return { kind: 'consecutive', sequence: low, data: bytes.subarray(1) };
    case 3:
      if (third === undefined) return undefined;
      return {
        kind: 'flow',
        status: low,
        blockSize: second,
        separationMs: decodeSeparation(third),
      };
    default:
      return undefined;
  }
}

/** A reserved value counts as the longest. */
function decodeSeparation(byte: number): number {
  return byte >= 0xf1 && byte <= 0xf9 ? (byte - 0xf0) / 10 : Math.min(byte, 0x7f);
}

export function flowFrame(
  status: number,
  blockSize: number,
  separationMs: number,
  format: FrameFormat,
): Buffer {
  return toFrame([0x30 | status, blockSize, Math.ceil(separationMs)], Buffer.alloc(0), format);
}

/** One single frame, or a first frame and the consecutive ones. */
export function segment(message: Buffer, format: FrameFormat): Buffer[] {
  const { length } = message;
  const prefixBytes = format.txPrefix === undefined ? 0 : 1;
  const room = format.frameBytes - prefixBytes;
  if (length <= 7 - prefixBytes) return [toFrame([length], message, format)];
  if (length <= room - 2) return [toFrame([0, length], message, format)];

  const head =
    length <= MAX_SHORT_LENGTH
      ? [0x10 | (length >> 8), length & 0xff]
      : [0x10, 0, ...[24, 16, 8, 0].map((shift) => (length >>> shift) & 0xff)];
  const frames = [toFrame(head, message.subarray(0, room - head.length), format)];
  for (let at = room - head.length; at < length; at += room - 1) {
    frames.push(
      toFrame([0x20 | (frames.length % 16)], message.subarray(at, at + room - 1), format),
    );
  }
  return frames;
}

function toFrame(head: number[], data: Buffer, { txPrefix, padding }: FrameFormat): Buffer {
  const content = Buffer.concat([
    Buffer.from(txPrefix === undefined ? head : [txPrefix, ...head]),
    data,
  ]);
  const length = Math.max(frameLengthFor(content.length), padding === undefined ? 0 : 8);
  return Buffer.concat([content, Buffer.alloc(length - content.length, padding ?? FD_FILLER)]);
}
