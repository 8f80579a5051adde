import { deviceName, type DeviceInfo } from '../../shared/contract/models';
import { studio } from '../host/studio';
import { usePreferences } from '../preferences/preferences-store';

/** A favourite holds for all devices of one type. */
const kindOf = ({ identity }: DeviceInfo): string => identity.type ?? deviceName(identity);

export function isPinned(
  device: DeviceInfo,
  path: string,
  { pins } = usePreferences.getState(),
): boolean {
  return pins.some((pin) => pin.path === path && pin.kind === kindOf(device));
}

export function togglePin(device: DeviceInfo, path: string): void {
  void studio.call('setPinned', { kind: kindOf(device), path, pinned: !isPinned(device, path) });
}
