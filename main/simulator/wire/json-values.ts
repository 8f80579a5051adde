import { fromBase64 } from '../../../shared/bytes';
import {
  bytesOf,
  integerShape,
  wrapInteger,
  type DataObject,
  type Format,
  type Scalar,
  type Stored,
} from '../format/data-object';
import { mantissaFromFloat, parseDouble, parseLong, printFixed } from './c-numbers';

/** A value as the C libraries print it. They escape nothing. */
export function printJson(format: Format, value: Stored): string {
  switch (typeof value) {
    case 'number':
      return Number.isFinite(value) ? printFixed(value, format.digits) : 'null';
    case 'string':
      return `"${format.type === 'bytes' ? bytesOf(value).toString('base64') : value}"`;
    case 'object':
      return `[${value.map((element) => printJson(format, element)).join(',')}]`;
    default:
      return format.type === 'decimal' ? `${value}e${format.exponent}` : String(value);
  }
}

export const quotedList = (names: string[]): string =>
  `[${names.map((name) => `"${name}"`).join(',')}]`;

/** Bytes whose base64 finds no room are printed as null, with no error. */
export function orNullIfCramped({ type }: Format, json: string, room: number): string {
  return type === 'bytes' && json.length + 3 > room ? 'null' : json;
}

/** A number or bool as the C libraries read it, with a 32-bit `long`. Quotes make no difference. */
export function parsePlainJson(format: Format, text: string): Scalar | undefined {
  if (format.type === 'bool') return /^[t1f0]/.test(text) ? /^[t1]/.test(text) : undefined;
  const shape = integerShape(format.type);
  if (shape) {
    const { value, outOfRange } = parseLong(text, { ...shape, bits: Math.max(shape.bits, 32) }, 0);
    return outOfRange ? undefined : wrapInteger(shape, value);
  }
  const { value, outOfRange } = parseDouble(text);
  if (outOfRange) return undefined;
  return format.type === 'decimal' ? mantissaFromFloat(value, format.exponent) : Math.fround(value);
}

export const holdsText = ({ type }: Format): boolean => type === 'string' || type === 'bytes';

/** Base64 padding counts as data, so a value that would just fit can be refused. */
export function fitsBuffer(format: Format, text: string): boolean {
  return format.type === 'bytes'
    ? Math.floor(text.length / 4) * 3 <= format.size
    : text.length < format.size;
}

export function decodeBase64(text: string): string | undefined {
  const bytes = fromBase64(text);
  return bytes && Buffer.from(bytes).toString('latin1');
}

/**
 * Nests the members of a subset by group. Firmware closes at most one group per member, so all
 * that follows a second-level group ends up in the wrong place.
 */
export function nestByGroup(
  members: DataObject[],
  print: (member: DataObject) => string,
  staysOpen: (openGroup: DataObject, nextGroup: DataObject) => boolean,
): string {
  const open: DataObject[] = [];
  let text = '{';
  const enter = (group: DataObject | undefined): void => {
    if (!group?.parent) return;
    text += `"${group.name}":{`;
    open.push(group);
  };
  for (const member of members) {
    const group = member.parent ?? member;
    const innermost = open.at(-1);
    if (innermost && innermost !== group && !staysOpen(innermost, group)) {
      text = `${text.slice(0, -1)}},`;
      open.pop();
    }
    if (open.length === 0) enter(group.parent);
    if (open.at(-1) !== group) enter(group);
    text += `"${member.name}":${print(member)},`;
  }
  return text.slice(0, -1) + '}'.repeat(open.length + 1);
}
