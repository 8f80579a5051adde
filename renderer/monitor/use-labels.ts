import type { StudioItem } from '../../shared/contract/models';
import { nameOf, parentOf } from '../../shared/tree';
import { useMemo } from 'react';
import { trees, useDevices, values } from '../devices/devices-store';
import { distinctName } from '../find/node-entries';
import { faultTest, namesOf, type Line } from './lines';
import {
  partOf,
  setCharted,
  setWatched,
  shownBuffer,
  useMonitor,
  type Series,
} from './monitor-store';

export interface Labelled {
  series: Series;
  item?: StudioItem;
  title: string;
  /** The group, and the device if there are several. */
  origin: string;
  unit: string;
}

export function useLabelledSeries(): Labelled[] {
  const all = useMonitor((state) => state.series);
  const devices = useDevices((state) => state.devices);
  const allTrees = trees.useAll();
  return useMemo(
    () =>
      all.map((series) => {
        const { deviceId, path } = series;
        const item = allTrees[deviceId] && values.get(deviceId).items.get(path);
        const device = devices.length > 1 ? devices.find(({ id }) => id === deviceId) : undefined;
        const group = allTrees[deviceId]?.nodes?.find((node) => node.path === parentOf(path));
        const origin = [device && distinctName(device, devices), group?.path && group.title]
          .filter(Boolean)
          .join(' · ');
        return { series, item, title: item?.title ?? nameOf(path), origin, unit: item?.unit ?? '' };
      }),
    [all, devices, allTrees],
  );
}

export const isList = ({ item }: Labelled): boolean => item?.value?.type === 'array';

/** The items that are no lists, and the chosen elements of those that are. */
export function useLines(all: Labelled[]): Line[] {
  const charted = useMonitor((state) => state.charted);
  const devices = useDevices((state) => state.devices);
  return useMemo(
    () =>
      all.flatMap((labelled): Line[] => {
        const { series, item, ...labels } = labelled;
        const { key, deviceId, path, style } = series;
        const value = item?.value?.type === 'array' ? item.value.items[0] : item?.value;
        const isFault = item && faultTest(item, devices.find(({ id }) => id === deviceId)?.faults);
        const line: Line = {
          ...labels,
          key,
          path,
          style,
          namesDevice: devices.length > 1,
          isWhole: value?.type === 'int',
          nameOf: namesOf(item) ?? (isFault && String),
          isFault,
          isNegated: item?.isNegated,
          buffer: () => shownBuffer(series.buffer),
          remove: () => setWatched(deviceId, [path], false),
        };
        if (!isList(labelled)) return [line];
        return (charted[key] ?? []).map((at) => ({
          ...line,
          key: `${key}[${at + 1}]`,
          path: `${path}[${at + 1}]`,
          title: `${line.title} ${at + 1}`,
          style: style + at,
          buffer: () => shownBuffer(partOf(series, at)),
          remove: () => setCharted(deviceId, path, at, false),
        }));
      }),
    [all, charted, devices],
  );
}
