import type { DialectId } from '../../shared/tree';
import type { Device } from './core/device';
import type { Firmware } from './core/firmware';
import { legacyFirmware } from './legacy/firmware';
import { V03, V04, V05 } from './legacy/generations';
import { plusPlusFirmware } from './plusplus/firmware';
import { v06Firmware } from './v06/firmware';

export interface LineHabits {
  /** The Zephyr SDK has checksums; the charge controller has an echo and stops at a zero byte. */
  style: 'sdk' | 'charge-controller';
  /** Shorter lines are ignored. */
  shortest: number;
  /** What input does that arrives while a request is being answered. */
  earlyInput: 'spoils-next-line' | 'hangs';
}

export interface Dialect {
  createFirmware(device: Device): Firmware;
  serialFraming: 'line' | 'shell';
  line: LineHabits;
  /** Where the shell command has smaller buffers than the shell and the other links. */
  shellBuffers?: { request: number; response: number };
}

const SDK_LINE: LineHabits = { style: 'sdk', shortest: 1, earlyInput: 'spoils-next-line' };
const EARLY_LINE: LineHabits = { style: 'charge-controller', shortest: 2, earlyInput: 'hangs' };

export const DIALECTS: Record<DialectId, Dialect> = {
  'v0.3': { createFirmware: legacyFirmware(V03), serialFraming: 'line', line: EARLY_LINE },
  'v0.4': { createFirmware: legacyFirmware(V04), serialFraming: 'line', line: EARLY_LINE },
  'v0.5': {
    createFirmware: legacyFirmware(V05),
    serialFraming: 'line',
    line: { ...SDK_LINE, style: 'charge-controller' },
  },
  'v0.6': { createFirmware: v06Firmware, serialFraming: 'line', line: SDK_LINE },
  plusplus: {
    createFirmware: plusPlusFirmware,
    serialFraming: 'shell',
    line: SDK_LINE,
    shellBuffers: { request: 128, response: 512 },
  },
};
