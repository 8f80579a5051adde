import type { EventEmitter } from 'node:events';
import type { StudioError } from '../../../shared/errors';

export interface CanFrame {
  id: number;
  /** Whether the ID has 29 bits. */
  extended: boolean;
  data: Buffer;
  /** For sending only: adapters do not tell whether a received frame was CAN FD. */
  fd?: boolean;
}

export interface AdapterEvents {
  /** Never one that this adapter sent. */
  frame: [frame: CanFrame];
  close: [error?: StudioError];
}

/** A way onto a CAN bus. */
export interface CanAdapter extends EventEmitter<AdapterEvents> {
  readonly name: string;
  /** Frames go out in the order of the calls. Resolves once the adapter has taken the frame. */
  send(frame: CanFrame): Promise<void>;
  close(): Promise<void>;
}

const FD_LENGTHS = [12, 16, 20, 24, 32, 48, 64];

/** Past 8 bytes, a frame can only have certain lengths. */
export function frameLengthFor(bytes: number): number {
  return bytes <= 8 ? bytes : (FD_LENGTHS.find((length) => length >= bytes) ?? 64);
}

/** The time a classic frame holds the bus, without stuff bits. */
export function frameMilliseconds({ extended, data }: CanFrame, bitrate: number): number {
  return (((extended ? 67 : 47) + 8 * data.length) * 1000) / bitrate;
}

export const QUEUE_FULL_ADVICE =
  'cannot send: its transmit queue stays full, so no node acknowledges the frames. Check the wiring, the two 120 Ω terminators and the bit rate.';
