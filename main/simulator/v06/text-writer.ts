import type { Device } from '../core/device';
import { bytesOf, type DataObject, type Format, type Stored } from '../format/data-object';
import { orNullIfCramped, printJson, quotedList } from '../wire/json-values';
import { STATUS, refuse } from '../wire/status';
import type { DataWriter } from './codec';

const BRACKETS = { list: '[]', map: '{}' };

/** Every value is followed by a comma, which a closing bracket or the end then takes back. */
export class TextWriter implements DataWriter {
  constructor(
    private readonly device: Device,
    private output: string,
    private readonly size: number,
  ) {}

  private get room(): number {
    return this.size - this.output.length;
  }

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

  path({ path }: DataObject): void {
    this.text(path);
  }

  null(): void {
    this.put('null,');
  }

  scalar(format: Format, value: Stored): void {
    const escapes =
      format.type === 'string' && this.device.model.options.includes('stringEscaping');
    const json = printJson(format, escapes && typeof value === 'string' ? escape(value) : value);
    this.put(`${orNullIfCramped(format, json, this.room)},`);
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
      if (text.length < this.room) this.output += text;
      else this.output = this.output.slice(0, -STATUS.responseTooLarge);
    }
    if (elements.length > 0) this.output = this.output.slice(0, -1);
    this.put('],');
    if (this.output.length < start) refuse(STATUS.responseTooLarge);
  }

  names(names: string[]): void {
    const list = quotedList(names);
    if (list.length - ']'.length > this.room) this.device.overrunResponseBuffer();
    this.put(`${list},`);
  }

  members(members: DataObject[]): void {
    const paths = members.map(({ path }) => path);
    // Each path is checked against the room, but the quotes and commas between them are not.
    for (let count = 1; count <= paths.length; count++) {
      const excess = quotedList(paths.slice(0, count)).length - this.room;
      if (excess === 1 || (excess === 0 && count < paths.length))
        this.device.overrunResponseBuffer();
    }
    this.put(`${quotedList(paths)},`);
  }

  finish(): Buffer {
    return bytesOf(this.output.slice(0, -1));
  }

  private put(text: string): void {
    this.demandRoom(text.length);
    this.output += text;
  }

  private demandRoom(length: number): void {
    if (length >= this.room) refuse(STATUS.responseTooLarge);
  }
}

function escape(text: string): string {
  return text.replace(/["\\\b\f\n\r\t]/g, (character) => JSON.stringify(character).slice(1, -1));
}
