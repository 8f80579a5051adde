import { t } from './language/english';
import { durationMs, type StepRecord, type UnitRecord } from './provision';
import { hasBegun, verdictOn, type ShownVerdict } from './provision-verdicts';

/** What a measurement was, apart from its value. */
export interface Quantity {
  step: string;
  /** Of the step. */
  kind: string;
  path: string;
  /** Counts from 1 where a recipe has the same step and path twice. */
  occurrence: number;
  unit?: string;
  min?: number;
  max?: number;
}

/** The little of a record that lists and statistics need. */
export interface RunSummary extends Pick<
  UnitRecord,
  | 'id'
  | 'started'
  | 'station'
  | 'serial'
  | 'nodeId'
  | 'scan'
  | 'reason'
  | 'duplicateNodeId'
  | 'rework'
  | 'replaces'
> {
  verdict: ShownVerdict;
  recipe: string;
  ms?: number;
  /** What it failed on. */
  cause?: string;
  /** Of the step, if that is the cause. */
  causeKind?: string;
  begun: boolean;
  /** The unit's first PASS or FAIL of this recipe, which may be of another day or station. */
  first?: ShownVerdict;
  readings: [quantity: Quantity, values: number[]][];
}

const MEASURING = new Set(['measure', 'wait', 'instrument', 'compute', 'run', 'prompt']);

export const measures = ({ kind }: StepRecord): boolean => MEASURING.has(kind);

export function summarizeRun(record: UnitRecord): RunSummary {
  const { id, started, station, serial, nodeId, reason, duplicateNodeId, rework, outcome } = record;
  return {
    ...{ id, started, station, serial, nodeId, duplicateNodeId, rework },
    scan: record.scan,
    replaces: record.replaces,
    verdict: verdictOn(record),
    reason: record.voided?.reason ?? reason,
    recipe: record.recipe.name,
    ms: durationMs(record),
    ...((outcome === 'FAIL' || outcome === 'ERROR') && causeOf(record)),
    begun: hasBegun(record),
    readings: readingsOf(record),
  };
}

function causeOf(record: UnitRecord): Pick<RunSummary, 'cause' | 'causeKind'> {
  const { duplicateNodeId, steps, outcome } = record;
  if (duplicateNodeId) return { cause: t`Duplicate node ID` };
  const step = steps.find(({ status }) => status === 'failed' || status === 'error');
  if (!step)
    return {
      cause: outcome === 'FAIL' ? t`Label, number or earlier PASS` : t`Connection or store`,
    };
  // All prompts without a name have one title.
  const hasTwin = steps.some((other) => other !== step && other.title === step.title);
  const cause = hasTwin ? `${step.title} (${t`step ${steps.indexOf(step) + 1}`})` : step.title;
  return { cause, causeKind: step.kind };
}

const toNumber = (text: string | undefined): number | undefined =>
  text === undefined ? undefined : Number(text);

function readingsOf({ steps }: UnitRecord): RunSummary['readings'] {
  const readings: RunSummary['readings'] = [];
  const seen = new Map<string, number>();
  for (const step of steps.filter(measures)) {
    for (const { path, value = '', unit, min, max, equals } of step.measurements) {
      const occurrence = (seen.get(step.title + path) ?? 0) + 1;
      seen.set(step.title + path, occurrence);
      // Digits that a program printed, or that are an item's text, are no quantity.
      const isText = step.kind === 'run' && (min ?? max) === undefined;
      const parts = value.replace(/^\[|\]$/g, '').split(', ');
      const values = parts.filter(Boolean).map(Number).filter(Number.isFinite);
      if (values.length === 0 || equals !== undefined || isText) continue;
      const limits = { min: toNumber(min), max: toNumber(max) };
      readings.push([
        { step: step.title, kind: step.kind, path, occurrence, unit, ...limits },
        values,
      ]);
    }
  }
  return readings;
}
