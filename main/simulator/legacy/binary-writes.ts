import { MAJOR } from '../../protocol/cbor-scanner';
import { callFunction } from '../core/functions';
import { listOf, type DataObject, type Stored } from '../format/data-object';
import { Crash } from '../harm';
import { STATUS, demandRole, refuse } from '../wire/status';
import type { BinaryRequest } from './binary-reads';
import { finishUpdate } from './library';

/** Each item is written as it is read, so a failure leaves the earlier ones changed. */
export function update(request: BinaryRequest): Buffer {
  const { cursor, library } = request;
  const { device, generation } = library;
  const endpoint = request.endpoint ?? refuse(STATUS.badRequest);
  if (cursor.nextMajor !== MAJOR.map) refuse(STATUS.badRequest);
  for (let left = cursor.count(); left > 0; left--) {
    if (cursor.bytesLeft < 1) refuse(STATUS.badRequest);
    const item = device.byId(cursor.id() ?? refuse(STATUS.badRequest)) ?? refuse(STATUS.notFound);
    demandRole(device, endpoint.kind === 'records' ? endpoint.write : item.write);
    if (item.parent !== endpoint) refuse(STATUS.notFound);
    device.write(item, takeValue(request, item, left > 1) ?? refuse(STATUS.badRequest));
  }
  if (generation.finishesBinaryUpdate) finishUpdate(device, endpoint);
  return Buffer.of(STATUS.changed);
}

export function exec(request: BinaryRequest): Buffer {
  const { cursor, endpoint } = request;
  const { device } = request.library;
  if (cursor.nextMajor !== MAJOR.array) refuse(STATUS.badRequest);
  let left = cursor.count();
  if (!endpoint) throw new Crash('Calling an unknown function follows a null pointer.');
  const callable = endpoint.kind === 'function' && !endpoint.spec.returns;
  demandRole(device, callable ? endpoint.write : []);
  for (const parameter of endpoint.children) {
    if (left-- === 0) refuse(STATUS.badRequest);
    const value = takeValue(request, parameter, left > 0) ?? refuse(STATUS.unsupportedFormat);
    device.set(parameter, value);
  }
  if (left > 0) refuse(STATUS.badRequest);
  callFunction(device, endpoint);
  return Buffer.of(STATUS.valid);
}

function takeValue(
  request: BinaryRequest,
  item: DataObject,
  moreFollows: boolean,
): Stored | undefined {
  const { cursor } = request;
  const { device, generation } = request.library;
  if (item.kind === 'array') return takeArray(request, item);
  const start = cursor.position;
  const value = item.kind === 'item' ? cursor.scalar(item) : undefined;
  if (typeof value === 'string' && !generation.countsLongStrings) {
    const misread = cursor.position > start + 1 + value.length && moreFollows;
    if (misread) device.observer.harmed(`What follows the long ${item.path} is misread.`);
    cursor.position = start + 1 + value.length;
  }
  return value;
}

/** The length never changes, and a bad element ends the writing without an error. */
function takeArray({ cursor, library }: BinaryRequest, array: DataObject): Stored | undefined {
  const start = cursor.position;
  const count = cursor.count();
  if (count > array.max) return undefined;
  const given = Array.from({ length: count }, () => cursor.scalar(array));
  if (cursor.position === start) return undefined;
  return listOf(library.device.get(array)).map((old, index) => given[index] ?? old);
}
