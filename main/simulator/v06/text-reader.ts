import type { Device } from '../core/device';
import type { DataObject, Scalar, Stored } from '../format/data-object';
import { untilZero } from '../wire/cbor-values';
import { isScalarToken, type Token } from '../wire/json-tokens';
import { decodeBase64, fitsBuffer, holdsText, parsePlainJson } from '../wire/json-values';
import { STATUS, refuse } from '../wire/status';
import type { ElementListener, PayloadReader } from './codec';
import { METADATA, findChild, findPath } from './endpoints';

export class TextReader implements PayloadReader {
  private position = 0;

  constructor(
    private readonly device: Device,
    private readonly tokens: Token[],
  ) {}

  takeNull(): boolean {
    return (
      this.takeIf(({ kind, text }) => kind === 'word' && 'null'.startsWith(text)) !== undefined
    );
  }

  enter(container: 'list' | 'map'): boolean {
    return this.takeIf(({ kind }) => kind === container) !== undefined;
  }

  takeString(): string | undefined {
    return this.takeIf(({ kind }) => kind === 'string')?.text;
  }

  takeChild(parent: DataObject): DataObject | undefined {
    if (this.isFinished()) return undefined;
    const name = this.takeString() ?? refuse(STATUS.badRequest);
    const child =
      parent === METADATA
        ? findPath(this.device, name)?.object
        : findChild(this.device, parent, name);
    return child ?? refuse(STATUS.notFound);
  }

  takeValue(object: DataObject, dryRun: boolean, onElement?: ElementListener): Stored {
    if (this.isFinished()) refuse(STATUS.payloadEnded);
    if (object.kind === 'item') return this.takeScalar(object, dryRun);
    const list = object.kind === 'array' && this.takeIf(({ kind }) => kind === 'list');
    if (!list) refuse(STATUS.unsupportedFormat);
    // The library reads until the array is full, and does not look for the closing bracket.
    const elements: Scalar[] = [];
    while (elements.length < object.max && !this.isFinished()) {
      if ((this.tokens[this.position]?.start ?? 0) >= list.end) {
        this.device.observer.harmed(`What follows the short array is written into ${object.path}.`);
      }
      const element = this.takeScalar(object, dryRun);
      onElement?.(elements.length, element);
      elements.push(element);
    }
    return elements;
  }

  isFinished(): boolean {
    return this.position >= this.tokens.length;
  }

  rewind(): void {
    this.position = 0;
  }

  private takeIf(test: (token: Token) => boolean): Token | undefined {
    const token = this.tokens[this.position];
    if (!token || !test(token)) return undefined;
    this.position++;
    return token;
  }

  private takeScalar(object: DataObject, dryRun: boolean): Scalar {
    const { kind, text } = this.takeIf(isScalarToken) ?? refuse(STATUS.unsupportedFormat);
    if (!holdsText(object)) return parsePlainJson(object, text) ?? refuse(STATUS.unsupportedFormat);
    if (kind !== 'string' || !fitsBuffer(object, text)) refuse(STATUS.requestTooLarge);
    if (dryRun) return text;
    if (object.type === 'bytes') return decodeBase64(text) ?? refuse(STATUS.unsupportedFormat);
    const old = this.device.get(object);
    const escaping = this.device.model.options.includes('stringEscaping');
    return escaping && typeof old === 'string' ? unescapeOver(old, text) : text;
  }
}

/** With escaping built in, the library writes no terminator, and skips a byte for `\u`. */
function unescapeOver(old: string, text: string): string {
  const pieces = text.match(/\\?[^]/g) ?? [];
  const written = pieces.map((piece, index) => {
    if (piece === '\\u') return old.charAt(index) || '\0';
    return piece.length === 1 ? piece : String(JSON.parse(`"${piece}"`));
  });
  return untilZero(written.join('') + old.slice(pieces.length));
}
