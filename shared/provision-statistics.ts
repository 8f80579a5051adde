import { groupBy } from './collections';
import { capabilitiesOf, type Capability } from './provision-capability';
import type { RunSummary } from './provision-runs';

export interface Statistics {
  runs: number;
  /** The units that have a PASS or a FAIL. Errors and aborted runs say nothing about a unit. */
  units: number;
  /** Of those, how many passed their last run of each recipe, and how many their first. */
  passed: number;
  passedFirst: number;
  /** Further units that were begun, and whose last run ended with no verdict. */
  unfinished: number;
  /** The median time of a run that passed. */
  cycleMs?: number;
  /** What runs failed on, the commonest first. `kind` is that of a step. */
  failures: { cause: string; kind?: string; count: number }[];
}

export interface RecipeStatistics extends Statistics {
  recipe: string;
  measurements: Capability[];
}

const counting = (runs: RunSummary[]): RunSummary[] =>
  runs.filter(({ verdict }) => verdict !== 'VOID').sort((a, b) => (a.id < b.id ? -1 : 1));
const isJudged = ({ verdict }: RunSummary): boolean => verdict === 'PASS' || verdict === 'FAIL';

export function statisticsByRecipe(runs: RunSummary[]): RecipeStatistics[] {
  return [...groupBy(runs, ({ recipe }) => recipe)].map(([recipe, own]) => ({
    recipe,
    ...statisticsOfRuns(own),
    measurements: capabilitiesOf(counting(own)),
  }));
}

export function statisticsOfRuns(all: RunSummary[]): Statistics {
  const runs = counting(all);
  const figures = { runs: all.length, units: 0, passed: 0, passedFirst: 0, unfinished: 0 };
  for (const unit of unitsOf(runs.filter((run) => run.begun || isJudged(run)))) {
    const recipes = [...groupBy(unit, ({ recipe }) => recipe).values()];
    const failed = recipes.some((own) => own.findLast(isJudged)?.verdict === 'FAIL');
    const passed = recipes.every((own) => own.at(-1)?.verdict === 'PASS');
    if (!failed && !passed) figures.unfinished++;
    else figures.units++;
    if (passed) figures.passed++;
    const passedFirst = recipes.every(
      (own) => (own[0]?.first ?? own.find(isJudged)?.verdict) === 'PASS',
    );
    if (passedFirst && passed) figures.passedFirst++;
  }
  const times = runs
    .flatMap(({ verdict, ms }) => (verdict === 'PASS' ? (ms ?? []) : []))
    .sort((a, b) => a - b);
  const failed = runs.filter(({ cause }) => cause !== undefined);
  return {
    ...figures,
    cycleMs: times[Math.floor(times.length / 2)],
    failures: [...groupBy(failed, ({ cause = '' }) => cause)]
      .map(([cause, own]) => ({ cause, kind: own[0]?.causeKind, count: own.length }))
      .toSorted((a, b) => b.count - a.count),
  };
}

/** Tells each run its unit's first verdict, so that figures of a part of the runs keep it. */
export function withFirstVerdicts(runs: RunSummary[], others: RunSummary[]): RunSummary[] {
  const all = new Map([...others, ...runs].map((run) => [run.id, run]));
  const firsts = new Map<string, RunSummary['first']>();
  for (const unit of unitsOf(counting([...all.values()]))) {
    for (const own of groupBy(unit, ({ recipe }) => recipe).values()) {
      const first = own.find(isJudged)?.verdict;
      for (const { id } of own) firsts.set(id, first);
    }
  }
  return runs.map((run) => ({ ...run, first: firsts.get(run.id) }));
}

/** The runs of each unit, the oldest first. Those of a board that was replaced are among them. */
function unitsOf(runs: RunSummary[]): RunSummary[][] {
  const successors = new Map<string, string>();
  const reworked = new Set<string>();
  const units = new Map<RunSummary, string>();
  for (const run of runs.toReversed()) {
    const { id, nodeId = id, duplicateNodeId, rework, replaces } = run;
    const unit = successors.get(nodeId) ?? nodeId;
    if (replaces !== undefined) successors.set(replaces, unit);
    // A unit that borrows another's node ID must not undo that one's pass. Rework says it is none.
    units.set(run, duplicateNodeId && !reworked.has(nodeId) ? id : unit);
    if (!duplicateNodeId) reworked[rework ? 'add' : 'delete'](nodeId);
  }
  return [...groupBy(runs, (run) => units.get(run) ?? '').values()];
}

export function formatShare(part: number, whole: number): string {
  return whole === 0 ? '–' : `${((100 * part) / whole).toFixed(1)} %`;
}

export function formatSeconds(ms: number | undefined): string {
  return ms === undefined ? '–' : `${(ms / 1000).toFixed(1)} s`;
}
