import type { Backup, BackupItem } from '../../shared/backup';
import { unnamedPath } from '../../shared/image';
import { shapeOfItem } from '../../shared/shape';
import { isNumber, type Value } from '../../shared/value';
import { Metadata } from '../metadata/metadata';
import { DIALECTS } from '../protocol/dialects';

export type Naming = Omit<BackupItem, 'value'>;

/** What a backup, or a device's snapshot, says about the IDs in an image. */
export class IdMap {
  private readonly items: Map<number | undefined, BackupItem>;

  constructor(private readonly map: Backup | undefined) {
    this.items = new Map(map?.items.map((item) => [item.id, item]));
  }

  containerOf(id: number): Backup['containers'][number] | undefined {
    return this.map?.containers.find((container) => container.id === id);
  }

  /** An ID without a name counts as per-unit, so that no restore touches it. */
  nameOf(id: number): Naming {
    const known = this.items.get(id);
    if (known) return known;
    // A secret that the backup left out still has its name there.
    const path = this.map?.unread.find((entry) => entry.id === id)?.path;
    if (path === undefined || !this.map)
      return { path: unnamedPath(id), id, title: `ID ${id}`, class: 'per-unit' };
    const {
      title,
      unit,
      class: itemClass,
    } = new Metadata().describe({ kind: 'item', path }, DIALECTS[this.map.device.dialect]);
    return { path, id, title, unit, class: itemClass };
  }

  /** Whether the map has this ID, for this kind of value. */
  fits(id: number, value: Value): boolean {
    const known = this.items.get(id);
    if (!known)
      return this.containerOf(id) !== undefined || this.nameOf(id).path !== unnamedPath(id);
    const { kind } = shapeOfItem(known);
    return (
      kind === 'unknown' ||
      (isNumber(value) ? ['int', 'f32', 'f64', 'decimal'].includes(kind) : value.type === kind)
    );
  }
}
