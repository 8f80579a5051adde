import { childNamed, isField, isReadable, type DataObject } from '../format/data-object';
import { Crash } from '../harm';
import type { Token } from '../wire/json-tokens';
import { STATUS, demandRole, refuse } from '../wire/status';
import { readRecord, type Endpoint, type Library } from './library';
import { printInto, printMap, printValue, statusLine } from './text-values';

const contentLine = (library: Library): string => `${statusLine(library, STATUS.content)} `;

export function listNames(library: Library, object: DataObject): string {
  if (object.kind === 'records') return contentLine(library) + printValue(library, object);
  if (object.kind !== 'group' && object.kind !== 'function') refuse(STATUS.badRequest);
  return fillContainer(library, object, '[]', (child) => `"${child.name}",`);
}

export function get(library: Library, { object, index }: Endpoint): string {
  const start = contentLine(library);
  if (object.kind === 'function') refuse(STATUS.badRequest);
  if (object.kind === 'group') {
    return fillContainer(library, object, '{}', (child, room) => printEntry(library, child, room));
  }
  if (isField(object)) throw new Crash('Reading a field without a record index crashes.');
  if (index === undefined) {
    return (start + printInto(library, library.responseBuffer - start.length, object)).slice(0, -1);
  }
  const reply = start + printMap(library, readRecord(library.device, object, index));
  if (reply.length >= library.responseBuffer) library.device.overrunResponseBuffer();
  return reply.slice(0, library.responseBuffer);
}

/** A value that finds no room is left out, and the status is still a success. */
export function fetch(library: Library, parent: DataObject, tokens: Token[]): string {
  const isList = tokens[0]?.kind === 'list';
  let reply = contentLine(library) + (isList ? '[' : '');
  for (const { kind, text } of tokens.slice(isList ? 1 : 0)) {
    if (kind !== 'string') refuse(STATUS.badRequest);
    const child = childNamed(parent, text) ?? refuse(STATUS.notFound);
    if (child.kind === 'group') refuse(STATUS.badRequest);
    demandRole(library.device, child.read);
    reply += printInto(library, library.responseBuffer - reply.length, child);
    if (reply.length >= library.responseBuffer - 2) refuse(STATUS.responseTooLarge);
  }
  return reply.slice(0, -1) + (isList ? ']' : '');
}

function fillContainer(
  library: Library,
  parent: DataObject,
  brackets: string,
  print: (child: DataObject, room: number) => string,
): string {
  const children = parent.children.filter(isReadable);
  let reply = contentLine(library) + brackets.charAt(0);
  for (const child of children) {
    reply += print(child, library.responseBuffer - reply.length);
    if (reply.length >= library.responseBuffer - 1) refuse(STATUS.responseTooLarge);
  }
  return (children.length > 0 ? reply.slice(0, -1) : reply) + brackets.charAt(1);
}

function printEntry(library: Library, child: DataObject, room: number): string {
  const { showsChildGroups, oversizedName, oversizedValue } = library.generation;
  if (child.kind === 'group' && !showsChildGroups) refuse(STATUS.badRequest);
  const key = `"${child.name}":`;
  if (key.length >= room && oversizedName === 'dropped') return '';
  if (key.length > room) {
    // The room that is left turns negative, which the library takes for a huge size.
    library.device.overrunResponseBuffer();
    refuse(STATUS.responseTooLarge);
  }
  const value = printInto(library, room - key.length, child);
  if (!value && oversizedValue === 'refused') refuse(STATUS.responseTooLarge);
  return key + value;
}
