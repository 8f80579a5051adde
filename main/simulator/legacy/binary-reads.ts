import { MAJOR } from '../../protocol/cbor-scanner';
import {
  childNamed,
  isField,
  isReadable,
  listOf,
  type DataObject,
  type Stored,
} from '../format/data-object';
import { Crash } from '../harm';
import { CBOR, cborHead, cborText, cborUnsigned } from '../wire/cbor-values';
import { STATUS, refuse } from '../wire/status';
import type { BinaryCursor } from './binary-cursor';
import { BinaryReply } from './binary-reply';
import { findPath, readRecord, shortPath, type Library } from './library';

export const LOOK_UP = { ids: 0x16, paths: 0x17 };
const EMPTY_MAP = 0xa0;
const PATH_BUFFER_BYTES = 30;

export interface BinaryRequest {
  library: Library;
  cursor: BinaryCursor;
  endpoint?: DataObject;
  /** The keys of the reply are of the kind that the endpoint was given in. */
  keys: 'ids' | 'names';
  lookUp?: number;
}

export function get(request: BinaryRequest): Buffer {
  const { library, cursor } = request;
  const endpoint = request.endpoint ?? refuse(STATUS.badRequest);
  if (!library.generation.listsWithGet) return describe(request, endpoint, true, 0);
  const keys = cursor.next === CBOR.undefined ? 'ids' : 'names';
  return container({ ...request, keys }, readableIn(endpoint), cursor.next === EMPTY_MAP);
}

export function fetch(request: BinaryRequest): Buffer {
  const { library, cursor, endpoint } = request;
  const { listsWithGet, checksListedEndpoint } = library.generation;
  if (cursor.next === CBOR.undefined && !listsWithGet) {
    if (endpoint) return describe(request, endpoint, false, 0);
    if (checksListedEndpoint) refuse(STATUS.badRequest);
    throw new Crash('Listing an unknown endpoint, or the root, follows a null pointer.');
  }
  if (endpoint?.kind === 'records') return describe(request, endpoint, true, cursor.id() ?? 0);
  return fetchEach(request);
}

function fetchEach(request: BinaryRequest): Buffer {
  const { library, cursor } = request;
  const isList = cursor.nextMajor === MAJOR.array;
  const count = cursor.count();
  if (count !== 1 && !isList) refuse(STATUS.badRequest);
  const reply = new BinaryReply(library, STATUS.content);
  // A list of one is answered with the bare value.
  if (count > 1) reply.put(cborHead(MAJOR.array, count));
  for (let done = 0; done < count; done++) {
    if (cursor.bytesLeft < (library.generation.hasLookUps ? 1 : 2)) refuse(STATUS.badRequest);
    const object = takeObject(request) ?? refuse(STATUS.notFound);
    if (!putAnswer(request, reply, object)) refuse(STATUS.responseTooLarge);
  }
  return reply.content;
}

/** An ID is looked up in the whole device, whatever the endpoint. */
function takeObject({ library, cursor, endpoint, lookUp }: BinaryRequest): DataObject | undefined {
  const { device, generation } = library;
  if (!generation.hasLookUps) return device.byId(cursor.id() ?? refuse(STATUS.badRequest));
  const name = cursor.string();
  if (name === undefined) return device.byId(cursor.id() ?? 0);
  return lookUp ? findPath(device, name)?.object : childNamed(endpoint ?? device.root, name);
}

function putAnswer({ lookUp }: BinaryRequest, reply: BinaryReply, object: DataObject): boolean {
  if (lookUp === LOOK_UP.ids) return reply.put(cborUnsigned(object.id));
  if (lookUp === LOOK_UP.paths) {
    const path = shortPath(object);
    return path.length < PATH_BUFFER_BYTES
      ? reply.put(cborText(path))
      : refuse(STATUS.internalError);
  }
  if (!isReadable(object)) refuse(isField(object) ? STATUS.notFound : STATUS.unauthorized);
  return reply.putValue(object);
}

function describe(
  request: BinaryRequest,
  object: DataObject,
  withValues: boolean,
  index: number,
): Buffer {
  const { device } = request.library;
  if (object.kind === 'group') return container(request, readableIn(object), withValues);
  if (object.kind === 'records' && withValues) {
    return container(request, readRecord(device, object, index), true);
  }
  const reply = new BinaryReply(request.library, STATUS.content);
  if (object.kind === 'records') reply.put(cborUnsigned(listOf(device.get(object)).length));
  else reply.putValue(object);
  return reply.content;
}

const readableIn = (parent: DataObject): [DataObject][] =>
  parent.children.filter(isReadable).map((child) => [child]);

/** A key whose value has no binary form, or no room, stays alone, and the CBOR is malformed. */
function container(
  { library, keys }: BinaryRequest,
  entries: [DataObject, Stored?][],
  withValues: boolean,
): Buffer {
  const reply = new BinaryReply(library, STATUS.content);
  reply.put(cborHead(withValues ? MAJOR.map : MAJOR.array, entries.length));
  for (const [object, value] of entries) {
    const hasKey = reply.put(keys === 'ids' ? cborUnsigned(object.id) : cborText(object.name));
    const hasValue = withValues && reply.putValue(object, value);
    if (!hasKey && !hasValue) refuse(STATUS.responseTooLarge);
  }
  return reply.content;
}
