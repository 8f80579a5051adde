import { once } from 'node:events';

let controller: AbortController | undefined;

/** The first Ctrl+C asks the job to stop at a safe point. A second one ends the process. */
export function stopSignal(): AbortSignal {
  if (!controller) {
    const created = (controller = new AbortController());
    process.once('SIGINT', () => created.abort()).once('SIGTERM', () => created.abort());
  }
  return controller.signal;
}

export async function untilStopped(): Promise<void> {
  const signal = stopSignal();
  if (!signal.aborted) await once(signal, 'abort');
}
