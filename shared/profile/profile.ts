import type { LayoutName } from '../image';
import type { DialectId } from '../tree';
import type { Setup } from './setup';

/** What a profile says beyond single items, as it holds for one device. See docs/profiles.md. */
export interface Profile {
  name: string;
  title: string;
  /** What to call the device in a sentence: "BMS". */
  noun: string;
  rules: Rule[];
  scaling?: Scaling;
  roles?: BatteryRoles;
  storing?: StoringFacts;
  overview?: Overview;
  /** The headings of a form, each with the paths below it. */
  topics?: Record<string, string[]>;
  /** By path. A backup keeps those of its items, but not those of its groups. */
  titles?: Record<string, string>;
  older: OlderFirmware[];
  image?: ImageFacts;
  update?: UpdateFacts;
  setup?: Setup;
  /** By path, for reports that carry no names. */
  ids?: Record<string, number>;
}

export interface Fits {
  manufacturer?: string | string[];
  type?: string | string[];
  hardware?: string | string[];
  firmware?: { from?: string; below?: string };
  dialect?: DialectId;
  has?: string[];
  lacks?: string[];
}

export interface Rule {
  item: string;
  /** Another item's path, or a number. */
  below?: string | number;
  above?: string | number;
  /** The factor on the other item. */
  times?: number;
  /** The least and the most by which the two differ. */
  by?: number;
  within?: number;
  orEqual?: boolean;
  length?: number;
  order?: 'rising' | 'falling';
  /** The path of a switch that must be on for the rule to count. */
  when?: string;
  /** Compares scaled settings by their values in all. */
  inAll?: boolean;
  soft?: boolean;
  /** The device moves `item` by itself when only the other is written. */
  follows?: boolean;
  why?: string;
}

/** Settings that hold for each of several alike in series, and that the firmware multiplies. */
export interface Scaling {
  items: string[];
  /** The path of the count. */
  by: string;
  /** What is counted: "battery". */
  per: string;
  /** The readings that the firmware gets wrong with more than one. */
  spoils?: string[];
  /** The most that the device takes in all. */
  max?: number;
  /** What is measured across all of them. No setting in all may be more than `to` times that. */
  measured?: {
    path: string;
    /** With less, none is connected. */
    absentBelow: number;
    /** The setting that the measurement is brought to. In all, it is at least `from` times that. */
    target: string;
    from: number;
    to: number;
  };
  /** For firmware that counts at its start, by how often `lowest` goes into the measurement. */
  counting?: {
    lowest: string;
    most: number;
    /** The most for one in the usual build. Other builds may be for larger ones. */
    usualMax: number;
    /** The faults which show that the measurement is above what this build allows. */
    tooHigh?: (Pick<FaultSource, 'item' | 'as'> & { code: number })[];
  };
}

/** What a unit does on a battery that it shares. All texts are paths. */
export interface BatteryRoles {
  /** What it measures across the battery. Of several, the first that it has. */
  voltage?: string | string[];
  bms?: {
    maxVoltage?: string;
    minVoltage?: string;
    /** The two are for each cell. Their number is in `cells`, or else that of the overview's. */
    perCell?: boolean;
    cells?: string;
    chargeCurrent?: string;
    /** Below this temperature, it lets no charge in. */
    coldest?: string;
  };
  charger?: {
    /** Each that it may hold. The first is that of an ordinary charge. */
    voltages?: { path: string; when?: string }[];
    current?: string;
    /** What it adds to them for each kelvin above 25 °C, down to `coldest`. */
    compensation?: string;
    coldest?: string;
  };
  load?: { disconnect: string };
}

export interface StoringFacts {
  /** The items and groups that survive a restart once they are stored. */
  items?: string[];
  /** Those whose writing makes the firmware store by itself. */
  automatic?: string[];
  function?: string;
  restart?: string;
  /** How long storing may go on after the reply. */
  delayMs?: number;
}

export const KEY_VALUE_KINDS = ['charge', 'voltage', 'current', 'power', 'temperature'] as const;

export interface Overview {
  state?: string;
  /** The most telling first. */
  values?: { path: string; kind?: (typeof KEY_VALUE_KINDS)[number]; negative?: boolean }[];
  cells?: {
    path: string;
    /** The paths of the limits. */
    min?: string;
    max?: string;
    /** An input that reads less is unused, or has a dead cell. */
    absentBelow?: number;
    /** The path of the voltage that is measured across all cells. */
    total?: string;
    /** The path of a number with a bit for each cell that is being balanced. */
    balancing?: string;
  };
  /** For a diagnosis. The first key value of each kind is the default. */
  battery?: {
    current?: string;
    temperature?: string;
    capacity?: string;
  };
  faults?: FaultSource[];
  /** The path of the records that log events. */
  events?: string;
}

export interface FaultSource {
  item: string;
  /** `flags` by default. `negated-flags` is a state that turns into minus the flags on a fault. */
  as?: 'flags' | 'negated-flags' | 'code';
  /** The bits or codes that are no fault. For codes, 0 by default. */
  healthy?: number[];
  /** By bit or code. */
  causes?: Record<string, FaultCause>;
}

export interface FaultCause {
  /** By default the name of the flag or the enum's label. */
  text?: string;
  measurement?: string;
  /** The path of the limit that the measurement is above, or below. */
  above?: string;
  below?: string;
  /** The path of a factor on the limit. */
  times?: string;
  /** The limit is for the measurement's negative, as that of a discharge current. */
  negative?: boolean;
  /** Set if the limit holds for one direction of the current. */
  while?: 'charging' | 'discharging';
}

export interface OlderFirmware {
  fits: Fits;
  /** From its paths to those of this firmware. */
  paths: Record<string, string>;
}

export interface ImageFacts {
  layout?: LayoutName;
  dataVersion?: number;
  /** Of the EEPROM or the partition, in bytes. */
  size?: number;
  /** The firmware ignores an image with more bytes of data. */
  maxData?: number;
}

/** What is left out is not known, and so is never claimed. */
export interface UpdateFacts {
  /** Whether the bootloader goes back to the old firmware if the new one does not confirm itself. */
  rollsBack?: boolean;
  checksSignature?: boolean;
  /** The values of the overview's state in which the unit does its work. */
  workingStates?: number[];
}
