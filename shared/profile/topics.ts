import type { Profile } from './profile';

/** The rows in the order of a profile's topics. Those of no topic come last. */
export function byTopic<Row extends { path: string }>(
  rows: Row[],
  topics: Profile['topics'] = {},
): { topic?: string; rows: Row[] }[] {
  const named = Object.entries(topics).map(([topic, paths]) => ({
    topic,
    rows: paths.flatMap((path) => rows.find((row) => row.path === path) ?? []),
  }));
  const taken = new Set(named.flatMap((it) => it.rows));
  return [...named, { rows: rows.filter((row) => !taken.has(row)) }].filter(
    (it) => it.rows.length > 0,
  );
}
