/** Groups in order of first appearance. */
export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

/** Fills each batch for as long as it fits. An item that fits nowhere gets a batch of its own. */
export function packBatches<T>(items: T[], fits: (batch: T[]) => boolean): T[][] {
  if (items.length === 0) return [];
  if (items.length === 1 || fits(items)) return [items];
  const batches: T[][] = [];
  for (const item of items) {
    const last = batches.at(-1);
    if (last && fits([...last, item])) last.push(item);
    else batches.push([item]);
  }
  return batches;
}

export function byPath<T extends { path: string }>(items: T[]): Map<string, T> {
  return new Map(items.map((item) => [item.path, item]));
}
