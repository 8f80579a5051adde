import { plural, t } from '@lingui/core/macro';
import type { ReactNode } from 'react';
import { utf8Length } from '../../shared/bytes';
import type { DeviceInfo, StudioItem } from '../../shared/contract/models';
import { isFile } from '../../shared/contract/offline';
import { timeStepMs } from '../../shared/meaning';
import { maxOfOne } from '../../shared/profile/scaling';
import type { Value } from '../../shared/value';
import { places, values } from '../devices/devices-store';
import { translated } from '../language/language';
import {
  formatMeaning,
  formatRange,
  formatReading,
  formatShort,
  rangeSource,
} from '../values/display';
import { checkEdit, type Edit } from './edit';
import { baselines } from './filters';

interface Props {
  device: DeviceInfo;
  item: StudioItem;
  edit: Edit | undefined;
}

/** What helps most beside a value: its range and the source of that, or what it is compared with. */
export function RowHint({ device, item, edit }: Props): ReactNode {
  const comparing = places.use(device.id, ({ filter }) => filter === 'differs');
  const saved = baselines.use(device.id, (state) => state.saved?.get(item.path)?.value);
  const max = values.use(device.id, ({ items }) => maxOfOne(device.scaling, items, item));
  const say = (other: Value): string =>
    (!item.flags && formatMeaning(item, other)) ||
    (other.type === 'bool' ? formatReading(other) : formatShort(other, item.unit, value, saved)) ||
    t`no text`;
  const range =
    item.class === 'read-only' || item.choices || item.flags || timeStepMs(item)
      ? undefined
      : formatRange({ ...item, max });
  const value = edit === undefined ? item.value : checkEdit(item, edit).value;
  const size =
    item.class === 'read-only' || item.choices ? undefined : sizeOf(value, edit !== undefined);
  const source = range && rangeSource(item);
  const usual = [range ?? size, range && plainSource(item)];
  let lines = usual;
  if (comparing && saved) lines = [t`backup has ${say(saved)}`, range];
  else if (edit !== undefined && item.value && item.value.type !== 'array') {
    const held = say(item.value);
    lines = [isFile(device) ? t`file has ${held}` : t`device has ${held}`, range ?? size];
  }
  return (
    <span
      className="row-hint"
      // The bounds of a type are no advice, and would stand on most rows of a unit with no profile.
      data-on-demand={
        (lines === usual && !!range && (item.min ?? item.max) === undefined) || undefined
      }
      title={[source, rawSizeOf(value)].filter(Boolean).join(', ') || undefined}
    >
      {lines.filter(Boolean).map((line, index) => (
        <span key={index}>{line} </span>
      ))}
    </span>
  );
}

/** The length of text matters only to one who is typing it. */
function sizeOf(value: Value | undefined, isEdited: boolean): string | undefined {
  if (value?.type === 'bytes') return t`${value.hex.length / 2} pairs of hex digits`;
  if (value?.type !== 'string' || !isEdited) return undefined;
  const [characters, bytes] = [[...value.value].length, utf8Length(value.value)];
  const text = plural(characters, { one: '# character', other: '# characters' });
  return bytes === characters ? text : t`${text}, as long as ${bytes} plain ones`;
}

function rawSizeOf(value: Value | undefined): string | undefined {
  if (value?.type === 'string')
    return plural(utf8Length(value.value), { one: '# byte', other: '# bytes' });
  return value?.type === 'bytes'
    ? plural(value.hex.length / 2, { one: '# byte', other: '# bytes' })
    : undefined;
}

/** A bound that only the type sets is no advice, and must not pass for the maker's. */
function plainSource(item: StudioItem): string | undefined {
  const { min, max, origins } = item;
  if (min === undefined && max === undefined) return t`all that it can hold`;
  const source = rangeSource(item, t`not known`);
  // The profile is the usual source, and is named on hover.
  const isProfile = (origin = ''): boolean =>
    /^profile \S+$/.test(origin) && source === translated(origin);
  return isProfile(origins?.min) || isProfile(origins?.max) ? undefined : source;
}
