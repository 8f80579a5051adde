import type { Device } from '../core/device';
import type { Mode, ReportFormat } from '../core/firmware';
import { bytesOf, formatOf, type DataObject } from '../format/data-object';
import { nestByGroup } from '../wire/json-values';
import { METHOD, unlessRefused } from '../wire/status';
import { BinaryWriter } from './binary-writer';
import type { DataWriter } from './codec';
import { findPath, type Endpoint } from './endpoints';
import { Serializer } from './serializer';
import { TextWriter } from './text-writer';

export function report(device: Device, path: string, format: ReportFormat): Buffer | undefined {
  const endpoint = findPath(device, path);
  if (!endpoint || endpoint.object.kind === 'function') return undefined;
  const { object, index } = endpoint;
  const { responseBuffer, options } = device.model;
  const expandsRecords = options.includes('recordsInReports');
  if (format === 'text' && object.kind === 'subset') {
    const text = `#${path} ${nestedText(device, device.members(object), expandsRecords)}`;
    return text.length < responseBuffer - 1 ? bytesOf(text) : undefined;
  }
  return unlessRefused<Buffer | undefined>(
    () => {
      const writer = startReport(device, path, endpoint, format);
      const serializer = new Serializer(device, writer, expandsRecords);
      if (object.kind === 'subset') writeFlatMap(writer, serializer, device.members(object));
      else if (object.kind === 'group') serializer.group(object);
      else if (object.kind === 'records' && index !== undefined) serializer.record(object, index);
      else serializer.value(object);
      return writer.finish();
    },
    () => undefined,
  );
}

export function exportStored(device: Device, mode: Mode): Buffer {
  if (mode === 'text') return bytesOf(nestedText(device, device.storedObjects(), false));
  const writer = new BinaryWriter(device, [], device.model.responseBuffer, true);
  writeFlatMap(writer, new Serializer(device, writer), device.storedObjects());
  return writer.finish();
}

function startReport(
  device: Device,
  path: string,
  { object, index }: Endpoint,
  format: ReportFormat,
): DataWriter {
  const size = device.model.responseBuffer;
  if (format === 'text') return new TextWriter(device, `#${path} `, size);
  const writer = new BinaryWriter(device, [METHOD.report], size, format === 'binary');
  if (format === 'binary-names') writer.text(path);
  else if (index === undefined) writer.key(object);
  else writer.array(formatOf('u32'), [BigInt(object.id), BigInt(index)]);
  return writer;
}

function nestedText(device: Device, members: DataObject[], expandsRecords: boolean): string {
  const print = (member: DataObject): string => {
    const writer = new TextWriter(device, '', Infinity);
    new Serializer(device, writer, expandsRecords).value(member);
    return writer.finish().toString('latin1');
  };
  return nestByGroup(members, print, (open, next) => next.parent === open);
}

/** Members that do not fit are left out without an error. */
function writeFlatMap(writer: DataWriter, serializer: Serializer, members: DataObject[]): void {
  writer.open('map');
  for (const member of members) {
    unlessRefused(
      () => {
        writer.key(member);
        serializer.value(member);
      },
      () => undefined,
    );
  }
  writer.close('map');
}
