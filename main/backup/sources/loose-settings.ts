import { emptyBackup, type Backup, type BackupItem } from '../../../shared/backup';
import { byPath } from '../../../shared/collections';
import { sameValue } from '../../../shared/compare-values';
import { hasCode } from '../../../shared/errors';
import { formatQuoted } from '../../../shared/format-value';
import { shapeOfItem, type Shape } from '../../../shared/shape';
import { nameOf } from '../../../shared/tree';
import type { Value } from '../../../shared/value';
import { PathIndex } from '../../device/path-index';
import { badFile } from '../../files/file-errors';
import { Metadata } from '../../metadata/metadata';
import { DIALECTS } from '../../protocol/dialects';

/** A value from a file that says nothing of types. */
export interface LooseSetting {
  path: string;
  /** Such as "Row 5". */
  place: () => string;
  /** Reads the value for an item of this shape and unit. Throws `bad-value`. */
  read(shape: Shape, unit: string | undefined): Value;
}

export interface LooseSettings {
  settings: LooseSetting[];
  /** The firmware's own output leaves out groups, or nests them wrongly. */
  fromFirmware: boolean;
}

/** Gives each value the type of the same item in `reference`. One unreadable value fails the file. */
export function toBackup(
  { settings, fromFirmware }: LooseSettings,
  file: string,
  reference?: Backup,
): Backup {
  const backup = emptyBackup({ dialect: reference?.device.dialect ?? 'v0.6' });
  const known = byPath(reference?.items ?? []);
  const index = new PathIndex([...known.keys()].map((path) => ({ kind: 'item', path })));
  const items = new Map<string, BackupItem>();
  const noItems = new Set(
    [...(reference?.subsets ?? []), ...(reference?.containers ?? [])].map(({ path }) => path),
  );

  for (const setting of settings) {
    const path = (fromFirmware && completePath(setting.path, index)) || setting.path;
    const like = known.get(path);
    const info =
      like ?? new Metadata().describe({ kind: 'item', path }, DIALECTS[backup.device.dialect]);
    // A reply lists functions, subsets and subgroups beside the items.
    if (!like && fromFirmware && (noItems.has(path) || /^x[A-Z-]/.test(nameOf(path)))) continue;
    const value = readValue(setting, like, info, file);
    if (value.type === 'null' && !like) continue;
    const earlier = items.get(path);
    if (earlier && !sameValue(earlier.value, value)) {
      const values =
        info.class === 'secret'
          ? ''
          : ` (${formatQuoted(earlier.value)} and ${formatQuoted(value)})`;
      throw badFile(
        file,
        `${setting.place()}: ${path} is given twice, with different values${values}. Remove one.`,
      );
    }
    const { title, unit, class: itemClass } = info;
    items.set(path, { title, unit, ...like, path, value, class: itemClass });
  }
  if (items.size === 0)
    throw badFile(file, 'It holds no settings. Check that it is the right file.');
  return { ...backup, items: [...items.values()] };
}

function readValue(
  setting: LooseSetting,
  like: BackupItem | undefined,
  info: Pick<BackupItem, 'unit' | 'class'>,
  file: string,
): Value {
  try {
    return setting.read(like ? shapeOfItem(like) : { kind: 'unknown' }, info.unit);
  } catch (error) {
    if (!hasCode(error, 'bad-value')) throw error;
    const problem = info.class === 'secret' ? 'The value does not fit this item.' : error.message;
    throw badFile(file, `${setting.place()}, ${setting.path}: ${problem}`);
  }
}

/** A bare name, or a path whose group and name agree. An item that has moved is not guessed at. */
function completePath(partial: string, index: PathIndex): string | undefined {
  const full = index.complete(partial);
  const ending = partial.split('/').slice(-2).join('/');
  return full !== undefined && `/${full}`.endsWith(`/${ending}`) ? full : undefined;
}
