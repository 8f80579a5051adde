import { MAJOR } from '../../protocol/cbor-scanner';
import {
  integerShape,
  wrapInteger,
  type Format,
  type IntegerShape,
  type Scalar,
} from '../format/data-object';
import { mantissaFromFloat, rescaleMantissa } from '../wire/c-numbers';
import { INT32 } from '../wire/cbor-cursor';
import { CBOR, floatIn, headAt, integerIn, untilZero, type Head } from '../wire/cbor-values';

const UINT16: IntegerShape = { signed: false, bits: 16 };
const INT64: IntegerShape = { signed: true, bits: 64 };
const LIST_OF_TWO = 0x82;
const PADDING = Buffer.alloc(16);

/**
 * Reads CBOR as the legacy library does: with no regard for nesting or for the end of the request.
 * A read that fails gives undefined and consumes nothing.
 */
export class BinaryCursor {
  position = 1;
  private readonly bytes: Buffer;

  constructor(
    private readonly request: Buffer,
    following: Buffer,
  ) {
    this.bytes = Buffer.concat([request, following, PADDING]);
  }

  get next(): number {
    return this.bytes[this.position] ?? 0;
  }

  get nextMajor(): number {
    return this.next >> 5;
  }

  get bytesLeft(): number {
    return this.request.length - this.position;
  }

  /** The length of a list or map. Anything else counts as one element, and stays. */
  count(): number {
    const head = this.shortHead();
    if (head?.major !== MAJOR.array && head?.major !== MAJOR.map) return 1;
    this.position = head.end;
    return Number(head.argument);
  }

  id(): number | undefined {
    const id = this.integer(UINT16);
    return id === undefined ? undefined : Number(id);
  }

  string(major: number = MAJOR.text, longest = Infinity): string | undefined {
    const head = this.shortHead();
    if (head?.major !== major || head.argument > longest) return undefined;
    this.position = head.end + Number(head.argument);
    return this.bytes.toString('latin1', head.end, this.position);
  }

  scalar(format: Format): Scalar | undefined {
    const shape = integerShape(format.type);
    if (shape) return this.integer(shape);
    switch (format.type) {
      case 'bool':
        if (this.next !== CBOR.true && this.next !== CBOR.false) return undefined;
        return this.bytes[this.position++] === CBOR.true;
      case 'string': {
        const text = this.string(MAJOR.text, format.size - 1);
        return text && untilZero(text);
      }
      case 'bytes':
        return this.string(MAJOR.bytes, format.size);
      case 'decimal':
        return this.decimal(format.exponent);
      default: {
        const number = this.float32() ?? this.integer(INT64);
        return number === undefined ? undefined : Math.fround(Number(number));
      }
    }
  }

  private shortHead(): Head | undefined {
    const head = headAt(this.bytes, this.position);
    return head && !head.indefinite && head.width <= 2 ? head : undefined;
  }

  private integer(shape: IntegerShape): bigint | undefined {
    const head = headAt(this.bytes, this.position);
    const value = integerIn(head);
    if (!head || value === undefined || wrapInteger(shape, value) !== value) return undefined;
    this.position = head.end;
    return value;
  }

  private float32(): number | undefined {
    if (this.next !== CBOR.float32) return undefined;
    const item = Buffer.concat([this.bytes.subarray(this.position)], 5);
    this.position += item.length;
    return floatIn(item);
  }

  private decimal(exponent: number): bigint | undefined {
    if (this.next === CBOR.decimalTag && this.bytes[this.position + 1] === LIST_OF_TWO) {
      this.position += 2;
      const given = this.integer(INT32) ?? 0n;
      return rescaleMantissa(this.integer(INT32) ?? 0n, given, exponent);
    }
    const float = this.float32();
    if (float !== undefined) return mantissaFromFloat(float, exponent);
    const whole = this.integer(INT32);
    return whole === undefined ? undefined : rescaleMantissa(whole, 0n, exponent);
  }
}
