import { MAJOR } from '../../protocol/cbor-scanner';
import type { DataObject, Format, Stored } from '../format/data-object';
import { CborBuffer } from '../wire/cbor-buffer';
import { CBOR, cborAsDeclared, cborText, cborUnsigned } from '../wire/cbor-values';
import { STATUS, refuse } from '../wire/status';
import type { DataWriter } from './codec';

const MAJOR_OF = { list: MAJOR.array, map: MAJOR.map };

export class BinaryWriter implements DataWriter {
  private readonly buffer: CborBuffer;

  constructor(
    prefix: number[],
    size: number,
    private readonly usesIds: boolean,
  ) {
    this.buffer = new CborBuffer(size, ...prefix);
  }

  open(container: 'list' | 'map'): void {
    demand(this.buffer.open(MAJOR_OF[container]));
  }

  close(container: 'list' | 'map'): void {
    demand(this.buffer.close(MAJOR_OF[container]));
  }

  key({ id, name }: DataObject): void {
    demand(this.buffer.put(this.usesIds ? cborUnsigned(id) : cborText(name)));
  }

  listEntry(object: DataObject): void {
    this.key(object);
  }

  textKey(name: string): void {
    this.text(name);
  }

  text(text: string): void {
    demand(this.buffer.put(cborText(text)));
  }

  null(): void {
    demand(this.buffer.put(Buffer.of(CBOR.null)));
  }

  scalar(format: Format, value: Stored): void {
    demand(this.buffer.put(cborAsDeclared(format, value)));
  }

  array(format: Format, elements: readonly Stored[]): void {
    const items = elements.map((element) => cborAsDeclared(format, element));
    this.list(items, items.length);
  }

  names(names: string[]): void {
    this.list(names.map(cborText));
  }

  members(members: DataObject[]): void {
    this.list(members.map(({ id, path }) => (this.usesIds ? cborUnsigned(id) : cborText(path))));
  }

  finish(): Buffer {
    return this.buffer.content;
  }

  /** A list that does not fit is still closed, so a report can go on with a part of it. */
  private list(items: Buffer[], expected?: number): void {
    const whole =
      this.buffer.open(MAJOR.array, expected) && items.every((item) => this.buffer.put(item));
    demand(this.buffer.close(MAJOR.array, expected) && whole);
  }
}

function demand(fitted: boolean): void {
  if (!fitted) refuse(STATUS.responseTooLarge);
}
