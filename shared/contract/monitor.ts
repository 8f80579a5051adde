import type { Identity } from '../tree';

/** The items that are watched on one device. With no interval, its reports bring the values. */
export interface Watch {
  deviceId: string;
  paths: string[];
  intervalMs?: number;
}

export interface MonitorState {
  watches: Watch[];
  log?: { file: string; values: number; problem?: string; notice?: string };
}

/** Null stands for a value that could not be read. */
export interface ChartSample {
  deviceId: string;
  time: number;
  values: [path: string, value: number | null | (number | null)[]][];
}

/** A line for each value, or a column for each item. */
export const LOG_LAYOUTS = ['lines', 'columns'] as const;
export type LogLayout = (typeof LOG_LAYOUTS)[number];

/** One item of a saved log, sorted by time. An element of a list has a path like `rCells_V[7]`. */
export interface LoggedItem {
  device: string;
  path: string;
  times: number[];
  /** Null is a gap. */
  values: (number | null)[];
  names: [value: number, name: string][];
  /** The studio shows it with the other sign. */
  isNegated?: boolean;
}

export interface LogContent {
  items: LoggedItem[];
  warnings: string[];
}

/** Its items have few of their values. `readPast` gives more for a span. */
export interface SavedLog extends LogContent {
  name: string;
  logId: string;
  from: number;
  to: number;
}

/** For a chart, and so for each item of a span. */
export const CHART_POINTS = 1500;

export interface RecordedUnit {
  identity: Identity;
  /** Milliseconds since 1970, to ten minutes. */
  from: number;
  to: number;
  bytes: number;
}

export interface RecordingSpace {
  folder: string;
  /** In bytes, for all units together. Zero turns recording off. */
  limit: number;
  bytes: number;
  /** Why nothing can be written just now. */
  problem?: string;
  /** The latest first. */
  units: RecordedUnit[];
}
