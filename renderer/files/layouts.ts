import { t } from '@lingui/core/macro';
import type { LayoutName } from '../../shared/image';

/** The bare CBOR maps are no images, and are offered among the other exports. */
export const LAYOUTS: Partial<Record<LayoutName, string>> = {
  zephyr: t`EEPROM, Zephyr SDK`,
  'zephyr-duplicate': t`EEPROM, Zephyr SDK, two copies`,
  'zephyr-progressive': t`EEPROM, Zephyr SDK, progressive`,
  'zephyr-progressive-duplicate': t`EEPROM, Zephyr SDK, progressive, two copies`,
  plusplus: t`EEPROM, ThingSet++`,
  legacy: t`EEPROM, ThingSet v0.4 and v0.5`,
  'legacy-v0.3': t`EEPROM, ThingSet v0.3`,
  'nvs-partition': t`NVS, whole partition`,
  'nvs-partition-v0.3': t`NVS, whole partition, ThingSet v0.3`,
  nvs: t`NVS, one entry`,
  'nvs-v0.3': t`NVS, one entry, ThingSet v0.3`,
};
