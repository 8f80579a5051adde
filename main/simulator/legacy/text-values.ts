import { listOf, type DataObject, type Stored } from '../format/data-object';
import { printFixed } from '../wire/c-numbers';
import { orNullIfCramped, printJson, quotedList } from '../wire/json-values';
import { STATUS, textStatus } from '../wire/status';
import { shortPath, type Library } from './library';

const WORDING: Record<number, string> = {
  [STATUS.created]: 'Created',
  [STATUS.deleted]: 'Deleted',
  [STATUS.valid]: 'Valid',
  [STATUS.changed]: 'Changed',
  [STATUS.content]: 'Content',
  [STATUS.badRequest]: 'Bad Request',
  [STATUS.unauthorized]: 'Unauthorized',
  [STATUS.forbidden]: 'Forbidden',
  [STATUS.notFound]: 'Not Found',
  [STATUS.notAllowed]: 'Method Not Allowed',
  [STATUS.requestTooLarge]: 'Request Entity Too Large',
  [STATUS.unsupportedFormat]: 'Unsupported Content-Format',
  [STATUS.notImplemented]: 'Not Implemented',
};

export function statusLine({ generation }: Library, status: number): string {
  const wording = status === STATUS.responseTooLarge ? generation.tooLargeWording : WORDING[status];
  return `${textStatus(status)} ${wording}.`;
}

export function printValue(
  library: Library,
  object: DataObject,
  value: Stored = library.device.get(object),
): string {
  const { device, generation } = library;
  const print = (scalar: Stored, bareNan: boolean): string =>
    bareNan && typeof scalar === 'number'
      ? printFixed(scalar, object.digits)
      : printJson(object, scalar);

  switch (object.kind) {
    case 'item':
      return print(value, generation.bareNan === 'everywhere');
    case 'array':
      return `[${listOf(value)
        .map((element) => print(element, generation.bareNan !== 'nowhere'))
        .join(',')}]`;
    case 'records':
      return String(listOf(value).length);
    case 'subset': {
      const members = device.members(object);
      if (members.length === 0) return generation.emptyMemberList;
      return quotedList(
        members.map((member) => (generation.nestsMembers ? shortPath(member) : member.name)),
      );
    }
    case 'function': {
      const { functionsRead } = generation;
      const listed =
        functionsRead === 'parameters' || (functionsRead !== 'null' && object.children.length > 0);
      return listed ? quotedList(object.children.map(({ name }) => name)) : 'null';
    }
    default:
      return 'null';
  }
}

/** A value and its comma, or nothing if they do not fit. A list is printed past the end first. */
export function printInto(library: Library, room: number, object: DataObject): string {
  const text = `${orNullIfCramped(object, printValue(library, object), room)},`;
  if (text.startsWith('[') && text.length - '],'.length > room)
    library.device.overrunResponseBuffer();
  return text.length < room ? text : '';
}

export function printMap(library: Library, entries: [DataObject, Stored?][]): string {
  const pairs = entries.map(
    ([object, value]) => `"${object.name}":${printValue(library, object, value)}`,
  );
  return `{${pairs.join(',')}}`;
}
