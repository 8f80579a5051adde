import { create } from 'zustand';
import type { DeviceInfo, NodeBehind, StudioItem, StudioNode } from '../../shared/contract/models';
import type { Outcome } from '../../shared/outcome';
import { createKeyedStore } from '../state/keyed-store';

interface DevicesState {
  devices: DeviceInfo[];
  /** With none, the start screen shows. */
  activeId?: string;
}

export const useDevices = create<DevicesState>(() => ({ devices: [] }));

export type ViewId = 'configure' | 'backups';

/** Where the user is in a device. */
export const places = createKeyedStore<{ view: ViewId; group: string }>({
  view: 'configure',
  group: '',
});

/** What a device has. Values are kept apart, so that a refresh redraws only its rows. */
export const trees = createKeyedStore<{ nodes?: StudioNode[]; behind: NodeBehind[] }>({
  behind: [],
});

export const values = createKeyedStore<{
  items: ReadonlyMap<string, StudioItem>;
  /** Why the values on screen are no longer being refreshed. */
  staleBecause?: string;
}>({ items: new Map() });

/** Set when a reconnect found a unit that is not known to be the one before. */
export const swaps = createKeyedStore<{ swap?: { formerNodeId?: string; droppedEdits: number } }>(
  {},
);

export function storeItems(deviceId: string, fresh: StudioItem[]): void {
  values.update(deviceId, ({ items }) => {
    const merged = new Map(items);
    for (const item of fresh) {
      if (JSON.stringify(item) !== JSON.stringify(items.get(item.path)))
        merged.set(item.path, item);
    }
    return { items: merged, staleBecause: undefined };
  });
}

export function storeReadBack(deviceId: string, outcomes: Outcome[]): void {
  const { items } = values.get(deviceId);
  const fresh = outcomes.flatMap(({ path, after }) => {
    const item = items.get(path);
    return item && after ? [{ ...item, value: after }] : [];
  });
  storeItems(deviceId, fresh);
}

export function showDevice(activeId: string | undefined): void {
  useDevices.setState({ activeId });
}

export function showGroup(deviceId: string, group: string): void {
  places.update(deviceId, { view: 'configure', group });
  showDevice(deviceId);
}
