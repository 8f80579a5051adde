import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { throwIfCancelled } from '../../../shared/errors';
import { t } from '../../../shared/language/english';
import type { JobOptions } from '../../../shared/outcome';
import { summarizeRun, type Quantity, type RunSummary } from '../../../shared/provision-runs';
import { withFirstVerdicts } from '../../../shared/provision-statistics';
import { dataFolder } from '../../files/data-folder';
import { saveOwnFile } from '../../files/edit-file';
import { sha256 } from '../hash';
import { labelIn } from '../label';
import { storeKey, type StoredHour, type UnitStore } from '../store/store';

/** Raise it when `summarizeRun` changes. */
const DIGEST_VERSION = 4;
/** Fewer records are read as quickly as their digest. */
const FEWEST_KEPT = 8;

/** An hour's runs. Each quantity is written once, and the runs give its index. */
interface Digest {
  stamp: string;
  quantities: Quantity[];
  runs: (Omit<RunSummary, 'readings'> & { readings: [number, number[]][] })[];
}

/**
 * The runs of a store, the newest first. An hour is read once, and then taken from a digest in the
 * data folder for as long as the store says that nothing in it has changed.
 */
export async function readRuns(
  store: UnitStore,
  { since, signal, onProgress }: { since?: Date } & JobOptions = {},
): Promise<RunSummary[]> {
  const start = since?.toISOString() ?? '';
  const hours = await store.hours(start.replace(/-/g, '').slice(0, 11));
  const runs: RunSummary[] = [];
  for (const [done, hour] of hours.entries()) {
    throwIfCancelled(signal);
    onProgress?.({ label: t`Reading records`, done, total: hours.length });
    const { quantities, runs: slim } = await digestOf(store, hour);
    for (const run of slim) {
      if (run.started < start) continue;
      const readings = run.readings.map(([index, values]) => [quantities[index], values]);
      runs.push({ ...run, readings: readings as RunSummary['readings'] });
    }
  }
  return since ? withPast(store, runs, since) : runs;
}

/** The runs of the units with this text somewhere in their serial number, node ID or label. */
export async function runsMatching(
  store: UnitStore,
  text: string,
  job: JobOptions = {},
): Promise<RunSummary[]> {
  const part = storeKey(labelIn(text));
  if (part === '') return [];
  const runs = await readRuns(store, job);
  const matches = ({ serial, nodeId, scan }: RunSummary): boolean =>
    [serial, nodeId, scan].some((name = '') => storeKey(name).includes(part));
  // A unit may have failed since, before its run came to the number.
  const units = new Set(runs.filter(matches).flatMap(({ nodeId }) => nodeId ?? []));
  return runs.filter((run) => matches(run) || units.has(run.nodeId ?? ''));
}

/** Has the runs know their units' verdicts from before that time, for the first-pass yield. */
export async function withPast(
  store: UnitStore,
  runs: RunSummary[],
  before = new Date(),
): Promise<RunSummary[]> {
  const past: RunSummary[] = [];
  const asked = new Set<string>();
  // A board that was replaced leads on to its own runs.
  for (let known = runs; known.length > 0; past.push(...known)) {
    const nodeIds = [...new Set(known.flatMap(({ nodeId, replaces }) => [nodeId, replaces]))]
      .filter((nodeId) => nodeId !== undefined)
      .filter((nodeId) => !asked.has(nodeId));
    for (const nodeId of nodeIds) asked.add(nodeId);
    known =
      nodeIds.length > 0 ? (await store.recordsBefore(nodeIds, before)).map(summarizeRun) : [];
  }
  return withFirstVerdicts(runs, past);
}

async function digestOf(store: UnitStore, hour: StoredHour): Promise<Digest> {
  const folder = join(dataFolder(), 'cache', `runs-${sha256(store.name).slice(0, 16)}`);
  const file = join(folder, `${hour.name}.json`);
  const stamp = `${DIGEST_VERSION} ${hour.stamp}`;
  const kept = await readFile(file, 'utf8')
    .then((text) => JSON.parse(text) as Partial<Digest> | null)
    .catch(() => undefined);
  if (hour.stamp && kept?.stamp === stamp) return kept as Digest;

  const digest: Digest = { stamp, quantities: [], runs: [] };
  const indexes = new Map<string, number>();
  const indexOf = (quantity: Quantity): number => {
    const key = JSON.stringify(quantity);
    const index = indexes.get(key) ?? digest.quantities.push(quantity) - 1;
    indexes.set(key, index);
    return index;
  };
  for await (const record of store.list(hour.name)) {
    const run = summarizeRun(record);
    digest.runs.push({
      ...run,
      readings: run.readings.map(([it, values]) => [indexOf(it), values]),
    });
  }
  // It only saves time, so a disk that refuses it is no problem.
  if (hour.stamp && digest.runs.length >= FEWEST_KEPT)
    await saveOwnFile(file, JSON.stringify(digest)).catch(() => undefined);
  return digest;
}
