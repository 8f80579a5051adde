/** The items that are watched on one device. With no interval, its reports bring the values. */
export interface Watch {
  deviceId: string;
  paths: string[];
  intervalMs?: number;
}

export interface MonitorState {
  watches: Watch[];
  log?: { file: string; values: number; problem?: string };
}

/** Null stands for a value that could not be read. */
export interface ChartSample {
  deviceId: string;
  time: number;
  values: [path: string, value: number | null | (number | null)[]][];
}
