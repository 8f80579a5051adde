import type { Device } from '../core/device';
import { formatOf, isReadable, listOf, type DataObject, type Stored } from '../format/data-object';
import { STATUS, refuse } from '../wire/status';
import type { DataWriter } from './codec';
import { NEW_RECORD } from './endpoints';

/** Writes objects in either mode. */
export class Serializer {
  constructor(
    private readonly device: Device,
    private readonly writer: DataWriter,
    /** Whether records come in full, as they may in a report, and not as their count. */
    private readonly expandsRecords = false,
  ) {}

  value(object: DataObject, value: Stored = this.device.get(object)): void {
    const { writer } = this;
    switch (object.kind) {
      case 'item':
        return writer.scalar(object, value);
      case 'array':
        return writer.array(object, listOf(value));
      case 'function':
        return writer.names(object.children.map(({ name }) => name));
      case 'subset':
        return writer.members(this.device.members(object));
      case 'records':
        if (!this.expandsRecords)
          return writer.scalar(formatOf('u32'), BigInt(listOf(value).length));
        writer.open('list');
        for (const record of listOf(value)) {
          this.map(object.children.map((field, index) => [field, listOf(record)[index]]));
        }
        return writer.close('list');
      default:
        return writer.null();
    }
  }

  /** No role is checked here: only what no role may read is left out. */
  group(group: DataObject): void {
    this.map(group.children.filter(isReadable).map((child) => [child, undefined]));
  }

  record(records: DataObject, index: number): void {
    if (index >= listOf(this.device.get(records)).length) refuse(STATUS.notFound);
    if (index === NEW_RECORD) this.device.observer.harmed('It reads memory outside the records.');
    this.map(this.device.record(records, index));
  }

  metadata(object: DataObject): void {
    this.writer.open('map');
    this.writer.textKey('name');
    this.writer.text(object.name);
    this.writer.textKey('type');
    this.writer.text(typeName(object));
    this.writer.close('map');
  }

  private map(entries: [DataObject, Stored | undefined][]): void {
    this.writer.open('map');
    for (const [object, value] of entries) {
      this.writer.key(object);
      this.value(object, value);
    }
    this.writer.close('map');
  }
}

function typeName(object: DataObject): string {
  const { kind, type, children, spec } = object;
  if (kind === 'array') return `${type}[]`;
  if (kind === 'records') return 'record';
  if (kind !== 'function') return type === 'bytes' ? 'buffer' : (type ?? kind);
  const parameters = children.map((child) => (child.kind === 'array' ? 'array' : typeName(child)));
  return `(${parameters.join(',')})->(${spec.returns ?? ''})`;
}
