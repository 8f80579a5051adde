import { MAJOR } from '../../protocol/cbor-scanner';
import { listOf, type DataObject, type Stored } from '../format/data-object';
import { cborAsDeclared, cborHead } from '../wire/cbor-values';
import { type Library } from './library';

/** The library wants this much room for a decimal fraction, however short it is. */
const DECIMAL_ROOM = 10;

/** A reply in the making. What does not fit is left out, and the call gives false. */
export class BinaryReply {
  private bytes: Buffer;

  constructor(
    private readonly library: Library,
    ...prefix: number[]
  ) {
    this.bytes = Buffer.from(prefix);
  }

  get content(): Buffer {
    return this.bytes;
  }

  put(item: Buffer, room = item.length): boolean {
    if (this.bytes.length + room > this.library.responseBuffer) return false;
    this.bytes = Buffer.concat([this.bytes, item]);
    // A string is copied with its terminator, for which no room is counted.
    const isFull = this.bytes.length === this.library.responseBuffer;
    if (isFull && item.readUInt8(0) >> 5 === MAJOR.text)
      this.library.device.overrunResponseBuffer();
    return true;
  }

  /** Groups, functions, subsets and records have no binary form, and so give false too. */
  putValue(object: DataObject, value: Stored = this.library.device.get(object)): boolean {
    if (object.kind === 'item') return this.putScalar(object, value);
    if (object.kind !== 'array' || !this.put(cborHead(MAJOR.array, listOf(value).length))) {
      return false;
    }
    const fitted = listOf(value).map((element) => this.putScalar(object, element));
    if (fitted.includes(false) && !this.library.generation.boundsArrays)
      this.library.device.overrunResponseBuffer();
    return true;
  }

  private putScalar(object: DataObject, value: Stored): boolean {
    return this.put(
      cborAsDeclared(object, value),
      object.type === 'decimal' ? DECIMAL_ROOM : undefined,
    );
  }
}
