import type { ReactNode } from 'react';
import { utf8Length } from '../../shared/bytes';
import type { DeviceInfo, StudioItem } from '../../shared/contract/models';
import { isFile } from '../../shared/contract/offline';
import { counted } from '../../shared/format-value';
import type { Value } from '../../shared/value';
import { places } from '../devices/devices-store';
import {
  formatMeaning,
  formatExact,
  formatRange,
  formatReading,
  rangeSource,
} from '../values/display';
import { checkDraft, type Draft } from './draft';
import { baselines } from './filters';

interface Props {
  device: DeviceInfo;
  item: StudioItem;
  draft: Draft | undefined;
}

/** What helps most beside a value: its range and the source of that, or what it is compared with. */
export function RowHint({ device, item, draft }: Props): ReactNode {
  const comparing = places.use(device.id, ({ filter }) => filter === 'differs');
  const saved = baselines.use(device.id, (state) => state.saved?.get(item.path)?.value);
  const say = (value: Value): string =>
    (!item.flags && formatMeaning(item, value)) ||
    (value.type === 'bool' ? formatReading : formatExact)(value) ||
    'no text';
  const range =
    item.class === 'read-only' || item.choices || item.flags ? undefined : formatRange(item);
  const size = sizeOf(item, draft);
  let lines = [range ?? size, range && rangeSource(item)];
  if (comparing && saved) lines = [`backup has ${say(saved)}`, range];
  else if (draft !== undefined && item.value && item.value.type !== 'array') {
    lines = [`${isFile(device) ? 'file' : 'device'} has ${say(item.value)}`, range ?? size];
  }
  return (
    <span className="row-hint">
      {lines.filter(Boolean).map((line, index) => (
        <span key={index} className="truncated" title={line}>
          {line}{' '}
        </span>
      ))}
    </span>
  );
}

function sizeOf(item: StudioItem, draft: Draft | undefined): string | undefined {
  if (item.class === 'read-only' || item.choices) return undefined;
  const value = draft === undefined ? item.value : checkDraft(item, draft).value;
  if (value?.type === 'string') return counted(utf8Length(value.value), 'byte');
  return value?.type === 'bytes' ? `${counted(value.hex.length / 2, 'byte')}, in hex` : undefined;
}
