import bms from './bms.metadata.json?raw';
import charger from './charger.metadata.json?raw';

/** The text of each built-in device's metadata file, by device type. */
export const BUILT_IN_METADATA = new Map<string | undefined, string>([
  ['BMS-16S-100', bms],
  ['MPPT-2430', charger],
]);
