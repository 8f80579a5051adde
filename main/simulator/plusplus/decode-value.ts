import type { Mode } from '../core/firmware';
import { formatOf, listOf, type DataObject, type Stored } from '../format/data-object';
import type { Decoder } from './decoders';

/** Decoding writes in place, so even a failure can leave a changed value. */
export interface Decoded {
  value: Stored;
  ok: boolean;
}

/** The ID of an earlier key is never forgotten, and takes precedence over a later name. */
export interface Key {
  id?: number;
  name?: string;
}

export class ValueDecoder {
  constructor(
    private readonly decoder: Decoder,
    private readonly mode: Mode,
    private readonly harmed: (reason: string) => void,
  ) {}

  /** Keys are read until something is no key, even past the end of a text map. */
  map(onKey: (key: Key) => boolean): boolean {
    if (!this.decoder.enter('map')) return false;
    let id: number | undefined;
    for (;;) {
      const number = this.decoder.scalar(formatOf('u32'));
      const name = number === undefined ? this.decoder.scalar(formatOf('string')) : undefined;
      if (number === undefined && name === undefined) return this.decoder.leave('map');
      if (number !== undefined) id = Number(number);
      if (!onKey({ id, name: name?.toString() })) return false;
    }
  }

  value(object: DataObject, old: Stored): Decoded {
    if (object.kind === 'item') return this.scalar(object, old);
    return object.kind === 'struct' ? this.fields(object, old) : this.list(object, old);
  }

  /** An unknown or wrongly typed field is passed over without an error. */
  fields({ children }: DataObject, old: Stored): Decoded {
    const values = [...listOf(old)];
    const ok = this.map(({ id, name }) => {
      const index = children.findIndex((field) =>
        id === undefined ? field.name === name : field.id === id,
      );
      const field = children[index];
      if (!field) return this.decoder.skip() || this.derail();
      const decoded = this.value(field, values[index] ?? field.initial);
      values[index] = decoded.value;
      if (!decoded.ok) this.derail();
      return true;
    });
    return { value: values, ok };
  }

  private derail(): false {
    if (this.mode === 'text') this.harmed('A key or value that fits no field derails the parser.');
    return false;
  }

  private scalar(object: DataObject, old: Stored): Decoded {
    const value = this.decoder.scalar(object);
    return { value: value ?? old, ok: value !== undefined };
  }

  private list(object: DataObject, old: Stored): Decoded {
    const entries = [...listOf(old)];
    const length = this.decoder.enter('list')
      ? (this.decoder.announcedLength() ?? entries.length)
      : -1;
    if (length < entries.length) return { value: old, ok: false };
    for (let index = 0; index < length; index++) {
      const entry = entries[index] ?? [];
      const { value, ok } =
        object.kind === 'array' ? this.scalar(object, entry) : this.fields(object, entry);
      if (index < entries.length) entries[index] = value;
      else if (ok) this.harmed(`The surplus elements overwrite the memory behind ${object.path}.`);
      if (!ok) return { value: entries, ok };
    }
    return { value: entries, ok: this.decoder.leave('list') };
  }
}
