import { MAJOR } from '../../protocol/cbor-scanner';
import {
  integerShape,
  wrapInteger,
  type Format,
  type IntegerShape,
  type Scalar,
} from '../format/data-object';
import { parseDouble, parseLong } from '../wire/c-numbers';
import { CborCursor } from '../wire/cbor-cursor';
import { CBOR } from '../wire/cbor-values';
import { tokenize, type Token } from '../wire/json-tokens';

const MAX_DEPTH = 6;
const MAX_TOKENS = 64;

type Container = 'list' | 'map';

/** A read that fails gives undefined or false. */
export interface Decoder {
  scalar(format: Format): Scalar | undefined;
  enter(container: Container): boolean;
  leave(container: Container): boolean;
  skip(): boolean;
  /** How many elements the list that was just entered announces. Text announces none. */
  announcedLength(): number | undefined;
}

export class BinaryDecoder implements Decoder {
  readonly cursor: CborCursor;

  constructor(request: Buffer) {
    this.cursor = new CborCursor(request, 1, 2, MAX_DEPTH);
  }

  scalar(format: Format): Scalar | undefined {
    const shape = integerShape(format.type);
    if (shape) return this.integer(shape);
    if (format.type === 'bool') return this.cursor.bool();
    if (format.type === 'f32') return this.cursor.float(CBOR.float16, CBOR.float32);
    if (format.type === 'f64') return this.cursor.float(CBOR.float64);
    if (format.type === 'string') return this.cursor.string();
    const bytes = this.cursor.string(MAJOR.bytes);
    return bytes !== undefined && bytes.length <= format.size ? bytes : undefined;
  }

  enter(container: Container): boolean {
    return this.cursor.enter(container === 'map' ? MAJOR.map : MAJOR.array);
  }

  leave(): boolean {
    return this.cursor.leave();
  }

  skip(): boolean {
    return this.cursor.skip();
  }

  announcedLength(): number {
    return this.cursor.remaining;
  }

  /** The narrow types refuse their largest value, and have no lower limit. */
  private integer(shape: IntegerShape): bigint | undefined {
    const value = this.cursor.integer({ ...shape, bits: Math.max(shape.bits, 32) });
    if (value === undefined || shape.bits >= 32) return value;
    const largest = (1n << BigInt(shape.signed ? shape.bits - 1 : shape.bits)) - 1n;
    return value < largest ? wrapInteger(shape, value) : undefined;
  }
}

/**
 * Takes whatever tokens there are, valid JSON or not. It finds the end of a container only if the
 * bracket follows a number directly.
 */
export class TextDecoder implements Decoder {
  private readonly source: string;
  private readonly tokens: Token[];
  private index = 0;
  private offset = 0;

  /** The parser is given one byte too many: whatever an earlier request has left in the buffer. */
  constructor(payload: string, following: Buffer) {
    this.source = payload + following.toString('latin1');
    this.tokens = tokenize(this.source.slice(0, payload.length + 1)).tokens.slice(0, MAX_TOKENS);
  }

  scalar({ type }: Format): Scalar | undefined {
    if (type === 'bytes') return undefined;
    if (type === 'string') return this.take('string')?.text;
    if (!this.take('word')) return undefined;
    const text = this.source.slice(this.offset);
    if (type === 'bool') return /^(true|false)/.test(text) ? text.startsWith('true') : undefined;
    const shape = integerShape(type);
    if (shape) {
      const { value, length } = parseLong(text, { ...shape, bits: 64 }, 10);
      this.offset += length;
      return wrapInteger(shape, value);
    }
    const { value, length } = parseDouble(text);
    this.offset += length;
    return type === 'f32' ? Math.fround(value) : value;
  }

  enter(container: Container): boolean {
    if (!this.take(container)) return false;
    this.offset++;
    return true;
  }

  leave(container: Container): boolean {
    if (this.source[this.offset] !== (container === 'map' ? '}' : ']')) return false;
    this.offset++;
    return true;
  }

  skip(): boolean {
    const next = this.tokens[++this.index];
    this.offset = next?.start ?? 0;
    return next !== undefined;
  }

  announcedLength(): undefined {
    return undefined;
  }

  private take(kind: Token['kind']): Token | undefined {
    const token = this.tokens[this.index];
    if (token?.kind !== kind) return undefined;
    this.index++;
    this.offset = token.start;
    return token;
  }
}
