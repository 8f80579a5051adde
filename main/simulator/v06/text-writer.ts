import { bytesOf, type DataObject, type Format, type Stored } from '../format/data-object';
import { printJson } from '../wire/json-values';
import { STATUS, refuse } from '../wire/status';
import type { DataWriter } from './codec';

const BRACKETS = { list: '[]', map: '{}' };

/** Every value is followed by a comma, which a closing bracket or the end then takes back. */
export class TextWriter implements DataWriter {
  constructor(
    private output: string,
    private readonly size: number,
    private readonly escapesStrings: boolean,
  ) {}

  open(container: 'list' | 'map'): void {
    this.demandRoom(2);
    this.output += BRACKETS[container].charAt(0);
  }

  close(container: 'list' | 'map'): void {
    this.demandRoom(3);
    this.output = `${this.output.replace(/,$/, '')}${BRACKETS[container].charAt(1)},`;
  }

  key({ name }: DataObject): void {
    this.textKey(name);
  }

  listEntry({ name }: DataObject): void {
    this.text(name);
  }

  textKey(name: string): void {
    this.put(`"${name}":`);
  }

  text(text: string): void {
    this.put(`"${text}",`);
  }

  null(): void {
    this.put('null,');
  }

  scalar(format: Format, value: Stored): void {
    const escapes = this.escapesStrings && format.type === 'string' && typeof value === 'string';
    this.put(`${printJson(format, escapes ? escape(value) : value)},`);
  }

  /**
   * For an element that does not fit, the library adds its negative error code to the write
   * position and carries on. A long enough array thus comes out garbled, with a success status.
   */
  array(format: Format, elements: readonly Stored[]): void {
    const start = this.output.length;
    this.output += '[';
    for (const element of elements) {
      const text = `${printJson(format, element)},`;
      if (this.output.length + text.length < this.size) this.output += text;
      else this.output = this.output.slice(0, -STATUS.responseTooLarge);
    }
    if (elements.length > 0) this.output = this.output.slice(0, -1);
    this.put('],');
    if (this.output.length < start) refuse(STATUS.responseTooLarge);
  }

  names(names: string[]): void {
    this.put(`[${names.map((name) => `"${name}"`).join(',')}],`);
  }

  members(members: DataObject[]): void {
    this.names(members.map(({ path }) => path));
  }

  finish(): Buffer {
    return bytesOf(this.output.slice(0, -1));
  }

  private put(text: string): void {
    this.demandRoom(text.length);
    this.output += text;
  }

  private demandRoom(length: number): void {
    if (this.output.length + length >= this.size) refuse(STATUS.responseTooLarge);
  }
}

function escape(text: string): string {
  return text.replace(/["\\\b\f\n\r\t]/g, (character) => JSON.stringify(character).slice(1, -1));
}
