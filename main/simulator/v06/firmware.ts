import type { Device } from '../core/device';
import { modeOf, type Firmware } from '../core/firmware';
import { bytesOf } from '../format/data-object';
import { CBOR, cborText } from '../wire/cbor-values';
import { splitRequest, tokenizeIntoTable } from '../wire/json-tokens';
import { METHOD, textStatus, unlessRefused } from '../wire/status';
import { BinaryReader } from './binary-reader';
import { BinaryWriter } from './binary-writer';
import { endpointByPath } from './endpoints';
import { exportStored, report } from './reports';
import { create, exec, fetch, get, remove, update, type Handler } from './requests';
import { TextReader } from './text-reader';
import { TextWriter } from './text-writer';

const TEXT_HANDLERS: Record<string, Handler> = {
  '?': (exchange) => (exchange.payload.isFinished() ? get : fetch)(exchange),
  '=': update,
  '!': exec,
  '+': create,
  '-': remove,
};

const BINARY_HANDLERS: Record<number, Handler> = {
  [METHOD.get]: get,
  [METHOD.fetch]: fetch,
  [METHOD.update]: update,
  [METHOD.exec]: exec,
  [METHOD.create]: create,
  [METHOD.delete]: remove,
};

export function v06Firmware(device: Device): Firmware {
  return {
    handle: (request, { responseBuffer }) =>
      (modeOf(request) === 'text' ? handleText : handleBinary)(device, request, responseBuffer),
    report: (path, format) => report(device, path, format),
    exportStored: (mode) => exportStored(device, mode),
  };
}

function handleText(device: Device, request: Buffer, size: number): Buffer | undefined {
  const { method, path, payload } = splitRequest(request);
  const handler = TEXT_HANDLERS[method];
  // A desire is parsed like any request, but neither applied nor answered.
  if (!handler && method !== '@') return undefined;
  return unlessRefused(
    () => {
      const exchange = {
        ...endpointByPath(device, path),
        device,
        payload: new TextReader(device, tokenizeIntoTable(device, payload)),
        startReply: (status: number) => new TextWriter(device, `${textStatus(status)} `, size),
      };
      return handler?.(exchange);
    },
    ({ status, detail }) => handler && bytesOf(textStatus(status) + (detail ? ` "${detail}"` : '')),
  );
}

function handleBinary(device: Device, request: Buffer, size: number): Buffer | undefined {
  const payload = new BinaryReader(device, request);
  const reply = unlessRefused(
    () => {
      const { usesIds, ...endpoint } = payload.takeEndpoint();
      return BINARY_HANDLERS[request.readUInt8(0)]?.({
        ...endpoint,
        device,
        payload,
        startReply: (status) => new BinaryWriter(device, [status, CBOR.null], size, usesIds),
      });
    },
    ({ status, detail }) => Buffer.of(status, CBOR.null, ...(detail ? cborText(detail) : [])),
  );
  return reply?.length === 2 ? Buffer.of(...reply, CBOR.null) : reply;
}
