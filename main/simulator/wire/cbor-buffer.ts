import { MAJOR } from '../../protocol/cbor-scanner';
import { cborHead } from './cbor-values';

/** What firmware announces for a container whose length it does not know yet. */
const UNKNOWN_COUNT = 255;

/**
 * Writes CBOR into a buffer of fixed size as zcbor does: a container gets a provisional head, which
 * is put right when it closes. What does not fit is left out, and the call gives false.
 */
export class CborBuffer {
  private bytes: Buffer;
  private count = 0;
  private readonly outer: { start: number; count: number }[] = [];

  constructor(
    private readonly size: number,
    ...prefix: number[]
  ) {
    this.bytes = Buffer.from(prefix);
  }

  get content(): Buffer {
    return this.bytes;
  }

  get room(): number {
    return this.size - this.bytes.length;
  }

  put(item: Buffer): boolean {
    if (!this.append(item)) return false;
    this.count++;
    return true;
  }

  open(major: number, expected = UNKNOWN_COUNT): boolean {
    this.outer.push({ start: this.bytes.length, count: this.count });
    this.count = 0;
    return this.append(cborHead(major, expected));
  }

  /** Closes the innermost container, even if that is one that a failed write left open. */
  close(major: number, expected = UNKNOWN_COUNT): boolean {
    const outer = this.outer.pop();
    if (!outer) return false;
    const head = cborHead(major, major === MAJOR.map ? this.count >> 1 : this.count);
    const reserved = cborHead(major, expected).length;
    const body = this.bytes.subarray(outer.start + reserved);
    this.bytes = this.bytes.subarray(0, outer.start);
    this.count = outer.count;
    return head.length <= reserved && this.put(Buffer.concat([head, body]));
  }

  private append(bytes: Buffer): boolean {
    if (bytes.length > this.room) return false;
    this.bytes = Buffer.concat([this.bytes, bytes]);
    return true;
  }
}
