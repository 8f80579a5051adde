import { useState, type RefCallback } from 'react';
import type { DeviceInfo } from '../../shared/contract/models';
import { messageOf } from '../../shared/errors';
import { storeItems, values } from '../devices/devices-store';
import { studio } from '../host/studio';
import { useRepeat } from '../state/use-repeat';

const REFRESH_MS = 1000;

/** Refreshes the rows that are in sight. Each row passes its element to the returned ref. */
export function useLiveValues({ id: deviceId, link }: DeviceInfo): RefCallback<HTMLElement> {
  const [{ inSight, watch }] = useState(createWatcher);
  useRepeat(REFRESH_MS, async () => {
    const { items } = values.get(deviceId);
    // A secret crosses the wire only when it is asked for.
    const paths = [...inSight]
      .flatMap((row) => row.getAttribute('data-path') ?? [])
      .filter((path) => items.get(path)?.class !== 'secret');
    if (link !== 'online' || paths.length === 0) return;
    try {
      storeItems(deviceId, await studio.call('readValues', { deviceId, paths }));
    } catch (error) {
      values.update(deviceId, { staleBecause: messageOf(error) });
    }
  });
  return watch;
}

function createWatcher(): { inSight: Set<Element>; watch: RefCallback<HTMLElement> } {
  const inSight = new Set<Element>();
  const observer = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      if (isIntersecting) inSight.add(target);
      else inSight.delete(target);
    }
  });
  const watch: RefCallback<HTMLElement> = (row) => {
    if (!row) return undefined;
    observer.observe(row);
    return () => {
      observer.unobserve(row);
      inSight.delete(row);
    };
  };
  return { inSight, watch };
}
