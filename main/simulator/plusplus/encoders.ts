import { MAJOR } from '../../protocol/cbor-scanner';
import { bytesOf, type DataObject, type Format, type Stored } from '../format/data-object';
import { printFixed } from '../wire/c-numbers';
import { CborBuffer } from '../wire/cbor-buffer';
import { CBOR, cborExact, cborText, cborUnsigned, untilZero } from '../wire/cbor-values';

const FLOAT_DIGITS = 6;
const LONGEST_BINARY_STRING = 256;

type Container = 'list' | 'map';

/** Each call gives false if it found no room. The server does not always look. */
export interface Encoder {
  readonly content: Buffer;
  open(container: Container, count?: number): boolean;
  close(container: Container, count?: number): boolean;
  /** Binary keys are IDs, unless the name is asked for. */
  key(object: DataObject, byName?: boolean): boolean;
  afterKey(): boolean;
  afterValue(): boolean;
  scalar(format: Format, value: Stored): boolean;
  null(): boolean;
}

export class BinaryEncoder implements Encoder {
  private readonly buffer: CborBuffer;

  constructor(size: number, ...prefix: number[]) {
    this.buffer = new CborBuffer(size, ...prefix);
  }

  get content(): Buffer {
    return this.buffer.content;
  }

  open(container: Container, count?: number): boolean {
    return this.buffer.open(container === 'map' ? MAJOR.map : MAJOR.array, count);
  }

  close(container: Container, count?: number): boolean {
    return this.buffer.close(container === 'map' ? MAJOR.map : MAJOR.array, count);
  }

  key({ id, name }: DataObject, byName = false): boolean {
    return this.buffer.put(byName ? cborText(name) : cborUnsigned(id));
  }

  afterKey(): boolean {
    return true;
  }

  afterValue(): boolean {
    return true;
  }

  scalar(format: Format, value: Stored): boolean {
    const isText = typeof value === 'string' && format.type === 'string';
    const sent = isText ? untilZero(value).slice(0, LONGEST_BINARY_STRING) : value;
    return this.buffer.put(cborExact(format, sent));
  }

  null(): boolean {
    return this.buffer.put(Buffer.of(CBOR.null));
  }
}

export class TextEncoder implements Encoder {
  constructor(
    private readonly size: number,
    private output: string,
  ) {}

  get content(): Buffer {
    return bytesOf(this.output);
  }

  open(container: Container): boolean {
    return this.append(container === 'map' ? '{' : '[');
  }

  close(container: Container): boolean {
    this.output = this.output.replace(/,$/, '');
    return this.append(container === 'map' ? '}' : ']');
  }

  key({ name }: DataObject): boolean {
    return this.quote(name);
  }

  afterKey(): boolean {
    return this.append(':');
  }

  afterValue(): boolean {
    return this.append(',');
  }

  scalar(format: Format, value: Stored): boolean {
    if (typeof value === 'string') return format.type === 'string' && this.quote(untilZero(value));
    if (typeof value === 'number') return this.print(printFixed(value, FLOAT_DIGITS));
    return this.print(String(typeof value === 'bigint' ? value : Number(value)));
  }

  null(): boolean {
    return this.print('null');
  }

  private quote(text: string): boolean {
    return this.append('"') && this.print(text) && this.append('"');
  }

  /** Text that fills the buffer exactly loses its last character to the terminator. */
  private print(text: string): boolean {
    const fills = text !== '' && this.output.length + text.length === this.size;
    return this.append(fills ? `${text.slice(0, -1)}\0` : text);
  }

  private append(text: string): boolean {
    if (this.output.length + text.length > this.size) return false;
    this.output += text;
    return true;
  }
}
