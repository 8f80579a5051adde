import { MAJOR } from '../../protocol/cbor-scanner';
import type { Device } from '../core/device';
import { modeOf, type Firmware } from '../core/firmware';
import { bytesOf, isField } from '../format/data-object';
import { CBOR } from '../wire/cbor-values';
import { splitRequest, tokenizeIntoTable } from '../wire/json-tokens';
import { METHOD, STATUS, refuse, unlessRefused } from '../wire/status';
import { BinaryCursor } from './binary-cursor';
import * as binaryReads from './binary-reads';
import * as binaryWrites from './binary-writes';
import type { Generation } from './generations';
import { findPath, type Endpoint, type Library } from './library';
import { exportStored, report } from './reports';
import * as textReads from './text-reads';
import { statusLine } from './text-values';
import * as textWrites from './text-writes';

type BinaryRequest = binaryReads.BinaryRequest;

const TEXT_METHODS = '?=!+-';
const BINARY_HANDLERS: Record<number, (request: BinaryRequest) => Buffer> = {
  [METHOD.get]: binaryReads.get,
  [METHOD.fetch]: binaryReads.fetch,
  [METHOD.update]: binaryWrites.update,
  [METHOD.exec]: binaryWrites.exec,
};

export const legacyFirmware =
  (generation: Generation) =>
  (device: Device): Firmware => {
    const library = { device, generation, responseBuffer: device.model.responseBuffer };
    return {
      handle: (request, { following, responseBuffer }) =>
        modeOf(request) === 'text'
          ? handleText({ ...library, responseBuffer }, request)
          : handleBinary({ ...library, responseBuffer }, request, following),
      report: (path, format) => report(library, path, format === 'text' ? 'text' : 'binary'),
      exportStored: (mode) => exportStored(library, mode),
    };
  };

function handleText(library: Library, request: Buffer): Buffer | undefined {
  const { method, path, payload } = splitRequest(request);
  if (!TEXT_METHODS.includes(method)) return undefined;
  const reply = unlessRefused(
    () => answerText(library, method, path, payload),
    ({ status }) => statusLine(library, status),
  );
  return bytesOf(reply);
}

function answerText(library: Library, method: string, path: string, payload: string): string {
  if (method === '?' && path === '/') return textReads.listNames(library, library.device.root);
  const endpoint = textEndpoint(library, path, payload) ?? refuse(STATUS.notFound);
  const { object } = endpoint;
  const tokens = tokenizeIntoTable(library.device, payload, library.generation.strictJson);
  if (method === '=') return textWrites.update(library, object, tokens);
  if (method === '!') return textWrites.exec(library, object, tokens);
  if (method !== '?') return textWrites.editSubset(library, object, tokens, method === '+');
  if (tokens.length > 0) return textReads.fetch(library, object, tokens);
  return path.endsWith('/')
    ? textReads.listNames(library, object)
    : textReads.get(library, endpoint);
}

function textEndpoint(library: Library, path: string, payload: string): Endpoint | undefined {
  const { device, generation } = library;
  if (path === '' && generation.hasRootEndpoint) return { object: device.root };
  const derailed = !generation.pathEndsAtSpace && payload.includes('/') && !path.endsWith('/');
  return derailed ? undefined : findPath(device, path);
}

function handleBinary(library: Library, request: Buffer, following: Buffer): Buffer {
  return unlessRefused(
    () => {
      const parsed = takeEndpoint(library, new BinaryCursor(request, following));
      if (parsed.endpoint && isField(parsed.endpoint)) refuse(STATUS.notFound);
      return BINARY_HANDLERS[request.readUInt8(0)]?.(parsed) ?? refuse(STATUS.badRequest);
    },
    ({ status }) => Buffer.of(status),
  );
}

function takeEndpoint(library: Library, cursor: BinaryCursor): BinaryRequest {
  const { device, generation } = library;
  const request: BinaryRequest = { library, cursor, keys: 'ids' };
  if (cursor.nextMajor === MAJOR.text) {
    // v0.3 never gets past the head of a path, so it finds no endpoint and no payload.
    if (generation.listsWithGet) return request;
    return { ...request, keys: 'names', endpoint: findPath(device, cursor.string() ?? '')?.object };
  }
  const lookUp = Object.values(binaryReads.LOOK_UP).find((id) => id === cursor.next);
  if (generation.hasLookUps ? lookUp : cursor.next === CBOR.undefined) {
    cursor.position++;
    return { ...request, lookUp };
  }
  if (cursor.nextMajor !== MAJOR.unsigned) refuse(STATUS.badRequest);
  return { ...request, endpoint: device.byId(cursor.id() ?? 0) };
}
