import type { DeviceInfo } from '../../shared/contract/models';
import { useDevices } from '../devices/devices-store';
import { distinctName } from '../find/node-entries';
import { useFiles } from './files-store';

export interface Subject {
  id: string;
  label: string;
  info: DeviceInfo;
}

/** What has settings to read or to take: the devices that are online, and the open files. */
export function useSubjects(): { devices: Subject[]; files: Subject[]; all: Subject[] } {
  const connected = useDevices((state) => state.devices);
  const subjectOf = (info: DeviceInfo): Subject => ({
    id: info.id,
    label: distinctName(info, connected),
    info,
  });
  const devices = connected.filter(({ link }) => link === 'online').map(subjectOf);
  const files = useFiles((state) => state.files).map(subjectOf);
  return { devices, files, all: [...devices, ...files] };
}
