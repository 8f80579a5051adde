import { hasCode } from '../../../shared/errors';
import { MAJOR, scanItem } from '../../protocol/cbor-scanner';
import { wrapInteger, type IntegerShape } from '../format/data-object';
import { CBOR, floatIn, headAt, integerIn, type Head } from './cbor-values';

export const UINT32: IntegerShape = { signed: false, bits: 32 };
export const INT32: IntegerShape = { signed: true, bits: 32 };

/**
 * Reads CBOR as zcbor does, which v0.6 and ThingSet++ use: item by item, counting down what the
 * open container has left. A read that fails gives undefined or false and consumes nothing.
 */
export class CborCursor {
  private readonly outer: { position: number; remaining: number }[] = [];

  constructor(
    private readonly bytes: Buffer,
    public position: number,
    public remaining: number,
    private readonly maxDepth: number,
  ) {}

  get atEnd(): boolean {
    return this.position >= this.bytes.length;
  }

  /** Refuses an integer that is encoded wider than `shape`, even if its value would fit. */
  integer(shape: IntegerShape): bigint | undefined {
    const head = this.head();
    const value = integerIn(head);
    if (!head || value === undefined || head.width * 8 > shape.bits) return undefined;
    return wrapInteger(shape, value) === value ? this.take(head.end, value) : undefined;
  }

  float(...initialBytes: number[]): number | undefined {
    const head = this.head();
    if (!head || !initialBytes.some((byte) => this.startsWith(byte))) return undefined;
    return this.take(head.end, floatIn(this.bytes.subarray(this.position, head.end)));
  }

  bool(): boolean | undefined {
    if (this.simple(CBOR.true)) return true;
    return this.simple(CBOR.false) ? false : undefined;
  }

  simple(byte: number): boolean {
    return this.startsWith(byte) && this.take(this.position + 1, true);
  }

  string(major: number = MAJOR.text): string | undefined {
    const head = this.head();
    if (head?.major !== major || head.indefinite) return undefined;
    const end = head.end + Number(head.argument);
    if (end > this.bytes.length) return undefined;
    return this.take(end, this.bytes.toString('latin1', head.end, end));
  }

  tag(byte: number): boolean {
    if (!this.startsWith(byte)) return false;
    this.position++;
    return true;
  }

  enter(major: number): boolean {
    const head = this.head();
    if (head?.major !== major || this.outer.length >= this.maxDepth) return false;
    this.take(head.end, true);
    this.outer.push({ position: this.position, remaining: this.remaining });
    const perEntry = major === MAJOR.map ? 2 : 1;
    this.remaining = head.indefinite ? Infinity : Number(head.argument) * perEntry;
    return true;
  }

  /** Leaving a container too early fails, and falls back to its first element. */
  leave(): boolean {
    if (this.remaining === Infinity) {
      if (this.bytes[this.position] !== CBOR.break) return false;
      this.position++;
      this.remaining = 0;
    }
    const outer = this.outer.pop();
    if (!outer) return false;
    const finished = this.remaining === 0;
    if (!finished) this.position = outer.position;
    this.remaining = outer.remaining;
    return finished;
  }

  skip(): boolean {
    try {
      const span = this.head() && scanItem(this.bytes, this.position);
      return span !== undefined && this.take(span.end, true);
    } catch (error) {
      if (hasCode(error, 'bad-reply')) return false;
      throw error;
    }
  }

  private head(): Head | undefined {
    return this.remaining > 0 ? headAt(this.bytes, this.position) : undefined;
  }

  private startsWith(byte: number): boolean {
    return this.remaining > 0 && this.bytes[this.position] === byte;
  }

  private take<Result>(end: number, result: Result): Result {
    this.position = end;
    this.remaining--;
    return result;
  }
}
