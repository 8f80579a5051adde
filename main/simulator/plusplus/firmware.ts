import type { Device } from '../core/device';
import type { Firmware, Mode, Reception } from '../core/firmware';
import { bytesOf, formatOf } from '../format/data-object';
import { CBOR } from '../wire/cbor-values';
import { splitRequest, tokenize } from '../wire/json-tokens';
import { METHOD, STATUS, refuse, textStatus, unlessRefused } from '../wire/status';
import { ValueDecoder } from './decode-value';
import { BinaryDecoder, TextDecoder, type Decoder } from './decoders';
import { BinaryEncoder, TextEncoder } from './encoders';
import { eepromImage, report } from './reports';
import { exec, fetch, get, update, type Exchange } from './requests';
import { findById, findByName, type Endpoint } from './tree';

type Handler = (exchange: Exchange) => Buffer;

const TEXT_HANDLERS: Record<string, Handler> = { '?': get, '=': update, '!': exec };

export function plusPlusFirmware(device: Device): Firmware {
  return {
    handle(request, reception) {
      const first = request.readUInt8(0);
      if (/[!-@]/.test(String.fromCharCode(first))) return handleText(device, request, reception);
      const isBinary = (first >= METHOD.get && first <= METHOD.update) || first === METHOD.forward;
      return isBinary ? handleBinary(device, request, reception) : Buffer.of(STATUS.badRequest);
    },
    report: (path, format) => (format === 'text' ? undefined : report(device, path)),
    exportStored: (mode) => (mode === 'text' ? undefined : eepromImage(device)),
  };
}

export const plusPlusTextStatus = (status: number): Buffer => bytesOf(`${textStatus(status)} `);

function handleText(device: Device, request: Buffer, reception: Required<Reception>): Buffer {
  const { method, path, payload } = splitRequest(request);
  const decoder = new TextDecoder(payload, reception.following);
  return unlessRefused(
    () => {
      const endpoint = resolve(device, path, method === '>');
      if (method === '=' && payload.startsWith('{') && !tokenize(payload).valid) {
        device.observer.harmed('The update is cut off or malformed, and still applied in part.');
      }
      return (TEXT_HANDLERS[method] ?? refuse(STATUS.notImplemented))({
        ...endpoint,
        ...decoding(device, decoder, 'text'),
        usesIds: false,
        startReply: (status) => new TextEncoder(reception.responseBuffer, `${textStatus(status)} `),
        acknowledgement: plusPlusTextStatus(STATUS.changed),
      });
    },
    ({ status }) => plusPlusTextStatus(status),
  );
}

function handleBinary(device: Device, request: Buffer, reception: Required<Reception>): Buffer {
  const method = request.readUInt8(0);
  const decoder = new BinaryDecoder(request);
  const handlers: Record<number, Handler> = {
    [METHOD.get]: get,
    [METHOD.fetch]: (exchange) => fetch(exchange, decoder),
    [METHOD.update]: update,
    [METHOD.exec]: exec,
  };
  return unlessRefused(
    () => {
      const address =
        decoder.cursor.string() ??
        Number(decoder.scalar(formatOf('u16')) ?? refuse(STATUS.badRequest));
      const endpoint = resolve(device, address, method === METHOD.forward);
      return (handlers[method] ?? refuse(STATUS.notImplemented))({
        ...endpoint,
        ...decoding(device, decoder, 'binary'),
        usesIds: typeof address === 'number',
        startReply: (status) => new BinaryEncoder(reception.responseBuffer, status, CBOR.null),
        acknowledgement: Buffer.of(STATUS.changed, CBOR.null, CBOR.null),
      });
    },
    ({ status }) => Buffer.of(status),
  );
}

function resolve(device: Device, address: string | number, isEnvelope: boolean): Endpoint {
  if (isEnvelope || /^\/[^]/.test(String(address))) refuse(STATUS.notAGateway);
  if (typeof address === 'number')
    return { object: findById(device, address) ?? refuse(STATUS.notFound) };
  return findByName(device, device.root, address) ?? refuse(STATUS.notFound);
}

function decoding(
  device: Device,
  decoder: Decoder,
  mode: Mode,
): Pick<Exchange, 'device' | 'decoder' | 'values'> {
  const values = new ValueDecoder(decoder, mode, (reason) => device.observer.harmed(reason));
  return { device, decoder, values };
}
