import { create } from 'zustand';
import type { ChartSample, MonitorState, Watch } from '../../shared/contract/monitor';
import type { Span } from '../charts/chart-options';
import { studio } from '../host/studio';
import { SeriesBuffer } from './series-buffer';

const USUAL_INTERVAL_MS = 500;

export interface Series {
  key: string;
  deviceId: string;
  path: string;
  /** Chooses its colour and dash, which stay while others come and go. */
  style: number;
  /** Changed in place, as a render for each value would be too slow. */
  buffer: SeriesBuffer;
  /** The latest value of a list. */
  elements?: (number | null)[];
}

interface State extends MonitorState {
  series: Series[];
  seconds: number;
  /** While paused, a copy of the values is shown. The originals and the log go on. */
  paused?: { at: number; buffers: Map<string, SeriesBuffer> };
  zoom?: Span;
}

export const useMonitor = create<State>(() => ({ watches: [], series: [], seconds: 60 }));

const keyOf = (deviceId: string, path: string): string => `${deviceId} ${path}`;
let byKey = new Map<string, Series>();

export function followMonitor(): void {
  studio.on('monitorChanged', noteState);
  studio.on('samples', (samples) => samples.forEach(noteSample));
  void studio.call('readMonitor', {}).then(noteState);
}

function noteState({ watches, log }: MonitorState): void {
  if (JSON.stringify(watches) === JSON.stringify(useMonitor.getState().watches)) {
    return useMonitor.setState({ log });
  }
  const wanted = watches.flatMap(({ deviceId, paths }) =>
    paths.map((path) => ({ key: keyOf(deviceId, path), deviceId, path })),
  );
  const used = new Set(wanted.map(({ key }) => byKey.get(key)?.style));
  const series = wanted.map((place): Series => {
    let style = 0;
    while (used.has(style)) style++;
    const one = byKey.get(place.key) ?? { ...place, style, buffer: new SeriesBuffer() };
    used.add(one.style);
    return one;
  });
  byKey = new Map(series.map((one) => [one.key, one]));
  useMonitor.setState({ watches, log, series });
}

function noteSample({ deviceId, time, values }: ChartSample): void {
  for (const [path, value] of values) {
    const series = byKey.get(keyOf(deviceId, path));
    if (!series) continue;
    if (!Array.isArray(value)) series.buffer.add(time / 1000, value ?? NaN);
    if (typeof value === 'number' || useMonitor.getState().paused) continue;
    series.elements = value ?? series.elements?.map(() => null);
  }
}

export function changeWatch(deviceId: string, change: (watch: Watch) => Partial<Watch>): void {
  const { watches, log } = useMonitor.getState();
  const old = watches.find((watch) => watch.deviceId === deviceId);
  const base = old ?? { deviceId, paths: [], intervalMs: USUAL_INTERVAL_MS };
  const next = { ...base, ...change(base) };
  // Noted at once, so that a second change builds on this one.
  noteState({ log, watches: old ? watches.with(watches.indexOf(old), next) : [...watches, next] });
  void studio.call('watch', next);
}

export function setWatched(deviceId: string, wanted: string[], watched: boolean): void {
  changeWatch(deviceId, ({ paths }) => ({
    paths: watched
      ? [...new Set([...paths, ...wanted])]
      : paths.filter((it) => !wanted.includes(it)),
  }));
}

/** Zooming pauses, so that what was picked stays in sight. */
export function pause(zoom?: Span): void {
  useMonitor.setState(({ paused, series }) => ({
    zoom,
    paused: paused ?? {
      at: Date.now() / 1000,
      buffers: new Map(series.map(({ key, buffer }) => [key, buffer.frozen()])),
    },
  }));
}

export function resume(): void {
  useMonitor.setState({ paused: undefined, zoom: undefined });
}

export function shownSpan(): Span {
  const { zoom, paused, seconds } = useMonitor.getState();
  const end = paused?.at ?? Date.now() / 1000;
  return zoom ?? [end - seconds, end];
}

export function shownBuffer({ key, buffer }: Series): SeriesBuffer {
  return useMonitor.getState().paused?.buffers.get(key) ?? buffer;
}
