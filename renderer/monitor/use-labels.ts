import type { StudioItem } from '../../shared/contract/models';
import { nameOf, parentOf } from '../../shared/tree';
import { useMemo } from 'react';
import { trees, useDevices, values } from '../devices/devices-store';
import { distinctName } from '../find/node-entries';
import { useMonitor, type Series } from './monitor-store';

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
        const origin = [device && distinctName(device, devices), parentOf(path)]
          .filter(Boolean)
          .join(' · ');
        return { series, item, title: item?.title ?? nameOf(path), origin, unit: item?.unit ?? '' };
      }),
    [all, devices, allTrees],
  );
}
