import type { LoggedItem } from '../../shared/contract/monitor';
import { withoutIndexes } from '../../shared/flatten';
import { titleOf, unitOf } from '../../shared/names';
import { nameOf, parentOf } from '../../shared/tree';
import { int } from '../../shared/value';
import { trees, useDevices, values } from '../devices/devices-store';
import { plainLabel, plainTitle } from '../values/plain-words';
import { faultTest, namesOf, type Line } from './lines';
import { SeriesBuffer } from './series-buffer';

export const keyOf = ({ device, path }: LoggedItem): string => `${device} ${path}`;

export function bufferOf({ times, values }: LoggedItem): SeriesBuffer {
  const buffer = new SeriesBuffer(Math.max(times.length, 1));
  times.forEach((time, at) => buffer.add(time / 1000, values[at] ?? NaN));
  return buffer;
}

const titleOfGroup = (path: string): string => plainTitle({ path, title: path, kind: 'group' });

/** While the unit is connected, its metadata names what the log does not. */
export function describeLogged(
  logged: LoggedItem,
  style: number,
  showsDevice: boolean,
): Omit<Line, 'buffer' | 'remove'> {
  const { device, path } = logged;
  const itemPath = withoutIndexes(path);
  const open = useDevices.getState().devices.find(({ identity }) => identity.nodeId === device);
  const item = open && values.get(open.id).items.get(itemPath);
  const group = open && trees.get(open.id).nodes?.find((it) => it.path === parentOf(path));
  const names = new Map(
    logged.names?.map(([value, name]) => [value, name.split(', ').map(plainLabel).join(', ')]),
  );
  const number = /\[(\d+)\]$/.exec(path)?.[1];
  const unit = item?.unit ?? unitOf(nameOf(itemPath)) ?? '';
  const choices = names.size > 0 ? [] : undefined;
  const isFault = faultTest(item ?? { path: itemPath, unit, value: int(0), choices }, open?.faults);
  return {
    key: keyOf(logged),
    path,
    title: [item?.title ?? plainTitle({ path: itemPath, title: titleOf(nameOf(itemPath)) }), number]
      .filter(Boolean)
      .join(' '),
    origin: [showsDevice && device, group?.path ? group.title : titleOfGroup(parentOf(path))]
      .filter(Boolean)
      .join(' · '),
    namesDevice: showsDevice,
    unit,
    style: number ? Number(number) - 1 : style,
    isWhole: logged.values.every((value) => Number.isInteger(value ?? 0)),
    nameOf:
      names.size > 0
        ? (value) => names.get(value) ?? String(value)
        : (namesOf(item) ?? (isFault && String)),
    isFault,
    isNegated: (item ?? logged).isNegated,
  };
}
