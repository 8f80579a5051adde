import { deviceName, type DeviceInfo, type StudioNode } from '../../shared/contract/models';
import { isFile } from '../../shared/contract/offline';
import { trees, useDevices } from '../devices/devices-store';
import { useFiles } from '../files/files-store';
import type { Findable } from './search';

export interface NodeEntry extends Findable {
  device: DeviceInfo;
  node: StudioNode;
}

/** The nodes of all connected devices, after those of the device or file on screen. */
export function nodeEntries(
  wanted: (node: StudioNode, device: DeviceInfo) => boolean = () => true,
): NodeEntry[] {
  const { activeId, ...state } = useDevices.getState();
  const devices = [
    ...state.devices,
    ...useFiles.getState().files.filter(({ id }) => id === activeId),
  ];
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
export function distinctName(device: DeviceInfo, devices: DeviceInfo[]): string {
  if (isFile(device)) return device.file.name;
  const { identity, id } = device;
  const name = deviceName(identity);
  const shared = devices.some((other) => other.id !== id && deviceName(other.identity) === name);
  return shared && identity.nodeId ? `${name} ${identity.nodeId}` : name;
}
