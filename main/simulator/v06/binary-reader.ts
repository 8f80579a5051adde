import { MAJOR } from '../../protocol/cbor-scanner';
import type { Device } from '../core/device';
import { integerShape, type DataObject, type Scalar, type Stored } from '../format/data-object';
import { mantissaFromFloat, rescaleMantissa } from '../wire/c-numbers';
import { CborCursor, INT32, UINT32 } from '../wire/cbor-cursor';
import { CBOR, untilZero } from '../wire/cbor-values';
import { STATUS, refuse } from '../wire/status';
import type { ElementListener, PayloadReader } from './codec';
import {
  METADATA,
  PATHS,
  endpointById,
  endpointByPath,
  findChild,
  invalidEndpoint,
  type Endpoint,
} from './endpoints';

const MAX_DEPTH = 2;

export class BinaryReader implements PayloadReader {
  private cursor: CborCursor;
  private payloadStart = 1;

  constructor(
    private readonly device: Device,
    private readonly request: Buffer,
  ) {
    this.cursor = new CborCursor(request, this.payloadStart, 1, MAX_DEPTH);
  }

  takeEndpoint(): Endpoint & { usesIds: boolean } {
    const path = this.cursor.string();
    const endpoint = path === undefined ? this.takeIdEndpoint() : endpointByPath(this.device, path);
    this.payloadStart = this.cursor.position;
    this.rewind();
    return { ...endpoint, usesIds: path === undefined };
  }

  takeNull(): boolean {
    return this.cursor.simple(CBOR.null);
  }

  enter(container: 'list' | 'map'): boolean {
    return this.cursor.enter(container === 'map' ? MAJOR.map : MAJOR.array);
  }

  takeString(): string | undefined {
    return this.cursor.string();
  }

  takeChild(parent: DataObject): DataObject | undefined {
    if (this.cursor.atEnd || this.cursor.remaining === 0) return undefined;
    const name = this.cursor.string();
    if (name !== undefined) return findChild(this.device, parent, name) ?? refuse(STATUS.notFound);
    const id = this.takeId() ?? refuse(STATUS.badRequest);
    const child = this.device.byId(id) ?? refuse(STATUS.notFound);
    const fits = child.parent === parent || parent === PATHS || parent === METADATA;
    return fits ? child : refuse(STATUS.badRequest);
  }

  takeValue(object: DataObject, _dryRun: boolean, onElement?: ElementListener): Stored {
    if (this.cursor.atEnd) refuse(STATUS.payloadEnded);
    if (object.kind === 'item') return this.takeScalar(object) ?? refuse(STATUS.unsupportedFormat);
    if (object.kind !== 'array' || !this.enter('list')) refuse(STATUS.unsupportedFormat);
    const elements: Scalar[] = [];
    while (elements.length < object.max) {
      const element = this.takeScalar(object);
      if (element === undefined) break;
      onElement?.(elements.length, element);
      elements.push(element);
    }
    const failure = this.cursor.atEnd ? STATUS.payloadEnded : STATUS.unsupportedFormat;
    if (this.cursor.leave()) return elements;
    if (elements.length < object.max) refuse(failure);
    if (this.cursor.remaining > 0) {
      this.device.observer.harmed(`The elements of the over-long ${object.path} are read as keys.`);
    }
    return elements;
  }

  isFinished(): boolean {
    return this.cursor.atEnd;
  }

  rewind(): void {
    this.cursor = new CborCursor(this.request, this.payloadStart, 1, MAX_DEPTH);
  }

  private takeId(): number | undefined {
    const id = this.cursor.integer(UINT32);
    return id !== undefined && id <= 0xffffn ? Number(id) : undefined;
  }

  private takeIdEndpoint(): Endpoint {
    const hasIndex = this.enter('list');
    const endpoint = endpointById(this.device, this.takeId() ?? invalidEndpoint());
    if (!hasIndex) return endpoint;
    const index = this.cursor.integer(INT32) ?? -1n;
    if (index < 0n || !this.cursor.leave()) invalidEndpoint(STATUS.badRequest);
    return { ...endpoint, index: Number(index) };
  }

  private takeScalar(object: DataObject): Scalar | undefined {
    const shape = integerShape(object.type);
    if (shape) return this.cursor.integer(shape);
    switch (object.type) {
      case 'bool':
        return this.cursor.bool();
      case 'decimal':
        return this.takeDecimal(object.exponent);
      case 'string': {
        const text = this.cursor.string();
        return text !== undefined && text.length < object.size ? untilZero(text) : undefined;
      }
      case 'bytes': {
        const bytes = this.cursor.string(MAJOR.bytes);
        return bytes !== undefined && bytes.length <= object.size ? bytes : undefined;
      }
      default: {
        const number = this.takeFloat() ?? this.cursor.integer(INT32);
        return number === undefined ? undefined : Math.fround(Number(number));
      }
    }
  }

  private takeFloat(): number | undefined {
    return this.cursor.float(CBOR.float16, CBOR.float32);
  }

  private takeDecimal(exponent: number): bigint | undefined {
    if (this.cursor.tag(CBOR.decimalTag)) {
      // The library never leaves this list, so the map around it seems to end here.
      if (!this.enter('list')) return undefined;
      const given = this.cursor.integer(INT32);
      if (given === undefined) return undefined;
      const mantissa = this.cursor.integer(INT32);
      return mantissa === undefined ? undefined : rescaleMantissa(mantissa, given, exponent);
    }
    const whole = this.cursor.integer(INT32);
    if (whole !== undefined) return rescaleMantissa(whole, 0n, exponent);
    const float = this.takeFloat();
    return float === undefined ? undefined : mantissaFromFloat(float, exponent);
  }
}
