/** A request that would have crashed or corrupted a real device, or run a function unasked. */
export interface Harm {
  request: Buffer;
  reason: string;
}

/** Ends a request the way a fault does: no answer, and the device restarts. */
export class Crash extends Error {}

const observers = new Set<(harm: Harm) => void>();

/** Observes the harms of all nodes in this process. Gives a function that ends it. */
export function observeHarms(observer: (harm: Harm) => void): () => void {
  observers.add(observer);
  return () => void observers.delete(observer);
}

export function announceHarm(harm: Harm): void {
  for (const observer of observers) observer(harm);
}
