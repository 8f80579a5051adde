import type { Diagnosis, PackChart } from '../../shared/diagnosis';
import { t } from '../../shared/language/english';
import type { JobOptions } from '../../shared/outcome';
import type { Identity } from '../../shared/tree';
import { SEGMENT_MS, folderOf, listUnit } from '../monitor/recording/layout';
import { readRecording } from '../monitor/recording/read-recording';
import { Recorder } from '../monitor/recording/recorder';
import { chartOf } from './chart';
import { pathsOf, subjectOf, type Knowledge } from './describe';
import { diagnose } from './diagnose';
import { greatest } from './numbers';
import { withLogged } from './past-limits';
import type { Recorded } from './subject';
import { MOST_SAMPLES, between, joined, thinned } from './thin';
import { intervalOf } from './trace';

const DAY_MS = 86_400_000;
/** Of the recording, unless an earlier start is asked for. */
const USUAL_DAYS = 7;
/** So much of the recording is in memory in full at a time. */
const PART_MS = 6 * 3_600_000;

/** A diagnosis, and the way back to the values behind it. */
export interface Case {
  diagnosis: Diagnosis;
  chart(from: number, to: number): Promise<PackChart>;
}

/** Of the items of one unit in a log. */
export async function caseOfLog(
  all: Recorded[],
  knowledge: Knowledge,
  since = -Infinity,
): Promise<Case> {
  const subject = subjectOf(withLogged(knowledge, all));
  const wanted = new Set(pathsOf(subject));
  const own = all.filter(({ path }) => wanted.has(path.replace(/\[\d+\]$/, '')));
  const items = since > -Infinity ? between(own, since, Infinity) : own;
  const most = greatest(items.map(({ times }) => times.length));
  const stepMs =
    Math.ceil(most / MOST_SAMPLES) *
    intervalOf(items.find(({ times }) => times.length === most)?.times ?? []);
  const diagnosis = await diagnose(
    most > MOST_SAMPLES ? thinned(items, subject, stepMs) : items,
    subject,
  );
  return {
    diagnosis,
    chart: (from, to) =>
      Promise.resolve(chartOf(between(items, from, to), subject, from, to, diagnosis.trips)),
  };
}

/** Of what this computer has recorded of a unit. */
export async function caseOfRecording(
  identity: Pick<Identity, 'nodeId'>,
  knowledge: Knowledge,
  { since, signal, onProgress }: JobOptions & { since?: number } = {},
): Promise<Case> {
  const subject = subjectOf(knowledge);
  const paths = pathsOf(subject);
  const { nodeId } = identity;
  await Promise.all(Recorder.of(nodeId ?? '').map((recorder) => recorder.flush()));
  const { segments } = nodeId ? await listUnit(folderOf(nodeId), since) : { segments: [] };
  const start = since ?? (segments.at(-1)?.start ?? 0) + SEGMENT_MS - USUAL_DAYS * DAY_MS;
  const used = segments.filter((it) => it.start + SEGMENT_MS > start);
  const stepMs = Math.ceil((used.length * SEGMENT_MS) / MOST_SAMPLES / 1000) * 1000;
  const starts = [...new Set(used.map((it) => Math.floor(it.start / PART_MS) * PART_MS))];
  const [parts, warnings] = [[] as Recorded[], new Set<string>()];
  for (const [done, from] of starts.entries()) {
    onProgress?.({ label: t`Reading the recording`, done, total: starts.length });
    const query = { from: Math.max(from, start), to: from + PART_MS - 1, paths };
    const read = await readRecording(identity, query, { signal });
    parts.push(...(stepMs > 1000 ? thinned(read.items, subject, stepMs) : read.items));
    for (const warning of read.warnings) warnings.add(warning);
  }
  const items = joined(parts);
  const diagnosis = await diagnose(items, subject);
  diagnosis.unknown.push(...warnings);
  if (used.length < segments.length)
    diagnosis.unknown.push(t`Only the last ${USUAL_DAYS} days of the recording were examined.`);
  if (!nodeId)
    diagnosis.unknown.push(
      t`The unit has no node ID, so it is not recorded. Diagnose a log of it.`,
    );
  return {
    diagnosis,
    chart: async (from, to) => {
      const shown = await readRecording(identity, { from, to, paths });
      return chartOf(shown.items, subject, from, to, diagnosis.trips);
    },
  };
}
