import type { Identity, NodeInfo } from './tree';
import type { Value } from './value';

/** The values are absent for a secret. */
export interface SettingChange extends NodeInfo {
  path: string;
  kind: 'changed' | 'removed' | 'added';
  before?: Value;
  after?: Value;
}

export interface UpdateResult {
  imageVersion: string;
  before: Identity;
  after: Identity;
  /** Where the settings from before the update are. */
  backupFile: string;
  /** How often the transfer began. */
  starts: number;
  changes: SettingChange[];
}

/** Only another version shows that the bootloader took the image. */
export function runsNewFirmware({ before, after }: UpdateResult): boolean {
  return before.firmware !== after.firmware;
}

export const SAME_VERSION_ADVICE =
  'The device reports the same version as before. Either the image has that version too, or the bootloader rejected it: check that it is signed for this device.';
