import { MAJOR } from '../../protocol/cbor-scanner';
import type { Mode } from '../core/firmware';
import { bytesOf, type DataObject } from '../format/data-object';
import { cborHead, cborUnsigned } from '../wire/cbor-values';
import { nestByGroup } from '../wire/json-values';
import { METHOD } from '../wire/status';
import { BinaryReply } from './binary-reply';
import { findPath, shortPath, type Endpoint, type Library } from './library';
import { printMap, printValue } from './text-values';

export function report(library: Library, path: string, mode: Mode): Buffer | undefined {
  const endpoint = findPath(library.device, path);
  if (!endpoint) return undefined;
  if (mode === 'binary') return binaryReport(library, endpoint.object);
  const { object, index } = endpoint;
  const body = textBody(library, endpoint);
  const name = shortPath(object) + (index === undefined ? '' : `/${index}`);
  const text = `#${library.generation.namesReports ? name : ''} ${body}`;
  return body && text.length < library.responseBuffer - 1 ? bytesOf(text) : undefined;
}

export function exportStored(library: Library, mode: Mode): Buffer | undefined {
  const stored = library.device.storedObjects();
  return mode === 'text' ? bytesOf(printMembers(library, stored)) : binaryMap(library, stored);
}

function textBody(library: Library, { object, index }: Endpoint): string | undefined {
  const { device } = library;
  if (object.kind === 'subset') return printMembers(library, device.members(object));
  if (object.kind === 'group') return printFlat(library, object.children);
  return index === undefined ? undefined : printMap(library, device.record(object, index));
}

function printFlat(library: Library, objects: DataObject[]): string {
  const entries = objects.map((object): [DataObject] => [object]);
  return printMap(library, entries);
}

function printMembers(library: Library, members: DataObject[]): string {
  if (!library.generation.nestsMembers) return printFlat(library, members);
  const print = (member: DataObject): string => printValue(library, member);
  return nestByGroup(members, print, () => false);
}

/** The values come without their IDs, so the reader must know the members. */
function binaryReport(library: Library, object: DataObject): Buffer | undefined {
  const { device, generation } = library;
  const members = object.kind === 'subset' ? device.members(object) : object.children;
  if (!generation.namesReports) return binaryMap(library, members);
  const reply = new BinaryReply(library, METHOD.report, ...cborUnsigned(object.id));
  reply.put(cborHead(MAJOR.array, members.length));
  const whole = object.parent === device.root && members.every((member) => reply.putValue(member));
  return whole ? reply.content : undefined;
}

/** Where reports are such maps, storage takes one as it is, first byte included. */
function binaryMap(library: Library, members: DataObject[]): Buffer | undefined {
  const reply = new BinaryReply(
    library,
    ...(library.generation.namesReports ? [] : [METHOD.report]),
  );
  reply.put(cborHead(MAJOR.map, members.length));
  const whole = members.every(
    (member) => reply.put(cborUnsigned(member.id)) && reply.putValue(member),
  );
  return whole ? reply.content : undefined;
}
