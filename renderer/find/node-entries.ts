import { deviceName, type DeviceInfo, type StudioNode } from '../../shared/contract/models';
import { trees, useDevices } from '../devices/devices-store';
import type { Findable } from './search';

export interface NodeEntry extends Findable {
  device: DeviceInfo;
  node: StudioNode;
}

/** The nodes of all connected devices, those of the one on screen first. */
export function nodeEntries(
  wanted: (node: StudioNode, device: DeviceInfo) => boolean = () => true,
): NodeEntry[] {
  const { devices, activeId } = useDevices.getState();
  const inOrder = devices.toSorted((a, b) => Number(b.id === activeId) - Number(a.id === activeId));
  return inOrder.flatMap((device) => {
    const aside = devices.length > 1 ? distinctName(device, devices) : undefined;
    return (trees.get(device.id).nodes ?? [])
      .filter((node) => node.path !== '' && wanted(node, device))
      .map((node) => {
        const { title, path, description } = node;
        const detail = description ? `${path} · ${description}` : path;
        const haystack = `${title} ${detail} ${aside ?? ''}`.toLowerCase();
        return { key: `${device.id} ${path}`, title, detail, aside, haystack, device, node };
      });
  });
}

/** Adds the node ID where two devices have one name. */
export function distinctName({ identity, id }: DeviceInfo, devices: DeviceInfo[]): string {
  const name = deviceName(identity);
  const shared = devices.some((other) => other.id !== id && deviceName(other.identity) === name);
  return shared && identity.nodeId ? `${name} ${identity.nodeId}` : name;
}
