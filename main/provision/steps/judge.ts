import { hidesDigitsOf } from '../../../shared/compare-values';
import { hasCode } from '../../../shared/errors';
import { checkLimits } from '../../../shared/fit-value';
import { listed } from '../../../shared/format-value';
import { t } from '../../../shared/language/english';
import { holdsWanted, type Stepped } from '../../../shared/profile/steps';
import {
  describeLimits,
  describeReading,
  type Measurement,
  type StepRecord,
} from '../../../shared/provision';
import { shortened, textMark } from '../../../shared/provision-readings';
import type { DescribedItem } from '../../../shared/tree';
import { f64, isNumber, roundedDigits, string, type Value } from '../../../shared/value';
import { parseLimit } from '../recipe/check-steps';
import type { Allowance, SpecOf, StepOf } from '../recipe/schema';
import { failure, type Run } from '../run';

const TOO_COARSE = t`This link rounds it too coarsely to tell. Use a link that reads exactly, or add "accept: [rounded]".`;

type Reading = Pick<DescribedItem, 'path' | 'unit' | 'class' | 'step' | 'tolerance'> & {
  value: Value;
  isResult?: boolean;
};
export interface Limits {
  min?: string;
  max?: string;
  equals?: Value;
  /** For `equals`, in place of what a profile says. */
  tolerance?: number;
}
/** `undecided`: the digits that the link left out could make it either. */
type Judgement = 'inside' | 'outside' | 'undecided';
export interface Finding {
  measurement: Measurement;
  problem?: string;
}

function judge(
  value: Value,
  { min, max, equals, tolerance }: Limits,
  item: Stepped = {},
): Judgement {
  if (equals) {
    if (!holdsWanted(item, equals, value, tolerance)) return 'outside';
    return hidesDigitsOf(value, equals) ? 'undecided' : 'inside';
  }
  if (min === undefined && max === undefined) return 'inside';
  if (value.type === 'array') {
    const each = value.items.map((item) => judge(item, { min, max }));
    if (each.length === 0 || each.includes('outside')) return 'outside';
    return each.includes('undecided') ? 'undecided' : 'inside';
  }
  if (!isNumber(value) || !Number.isFinite(Number(value.text))) return 'outside';
  try {
    checkLimits(value, { min, max });
  } catch (error) {
    if (!hasCode(error, 'bad-value')) throw error;
    return 'outside';
  }
  const halfStep = (0.5 - 1e-9) * 10 ** -(roundedDigits(value) ?? Infinity);
  const near = (limit: string | undefined): boolean =>
    Math.abs(Number(value.text) - Number(limit)) < halfStep;
  return near(min) || near(max) ? 'undecided' : 'inside';
}

export function examine(run: Run, reading: Reading, limits: Limits, accept: Allowance[]): Finding {
  const { path, value, unit, isResult } = reading;
  // A result's name is no path, whatever it sounds like.
  const name = isResult ? '' : path;
  const judgement = judge(value, limits, reading);
  const passed =
    judgement === 'inside' || (judgement === 'undecided' && accept.includes('rounded'));
  const secret = reading.class === 'secret';
  const show = (shown: Value | undefined): string | undefined =>
    secret ? undefined : run.show(name, shown);
  const measurement: Measurement = {
    path,
    value: show(value),
    ...(!secret && textMark(value)),
    unit,
    digits: roundedDigits(value),
    ...(!secret && { min: limits.min, max: limits.max, equals: show(limits.equals) }),
    passed,
  };
  if (passed) return { measurement };
  if (secret) return { measurement, problem: t`${path} does not hold what it should.` };
  const advice = judgement === 'undecided' ? ` ${TOO_COARSE}` : '';
  // Of sixteen cell voltages, the operator needs the one that is off.
  const items = value.type === 'array' && !limits.equals ? value.items : [];
  const index = items.findIndex((item) => judge(item, limits) === judgement);
  const shown = shortened({ ...measurement, value: show(items[index] ?? value) });
  if (value.type === 'string' && shown.equals !== undefined) {
    const { value: held, equals } = shown;
    return { measurement, problem: t`${path} is "${held}", and should be "${equals}".` };
  }
  const found = value.type === 'string' ? `"${shown.value}"` : describeReading(shown);
  const limit = describeLimits(shown);
  const problem =
    index < 0
      ? t`${path} is ${found}, and should be ${limit}.`
      : t`Value ${index + 1} of ${path} is ${found}, and should be ${limit}.`;
  return { measurement, problem: problem + advice };
}

export function conclude(findings: Finding[], log: StepRecord, seconds = 0): void {
  log.measurements = findings.map(({ measurement }) => measurement);
  const [first, ...others] = findings.filter(({ problem }) => problem);
  const paths = others.map(({ measurement }) => measurement.path);
  if (!first) return;
  const { problem = '' } = first;
  const text = seconds > 0 ? t`After ${seconds} s, ${problem}` : problem;
  throw failure(paths.length > 0 ? t`${text} Also wrong: ${listed(paths)}.` : text);
}

export function rangeOf(
  run: Run,
  { min, max }: Pick<SpecOf<'measure'>, 'min' | 'max'>,
  unit: string | undefined,
): Limits {
  const [low, high] = [min, max].map((limit) =>
    limit === undefined ? undefined : parseLimit(run.values.fill(limit), unit)?.text,
  );
  return { min: low, max: high };
}

/** Judges a result that is not the unit's own reading, and keeps it under the step's `as`. */
export function examineResult(
  run: Run,
  { spec, title, accept }: StepOf<'instrument' | 'compute' | 'run' | 'prompt'>,
  value: Value,
): Finding {
  const { as, unit } = spec;
  if (as) run.values.setResult(as, value);
  const limits = rangeOf(run, spec, unit);
  if ('equals' in spec && spec.equals !== undefined) {
    const text = run.values.fill(spec.equals);
    limits.equals =
      isNumber(value) && !Number.isNaN(Number(text)) ? f64(Number(text)) : string(text);
  }
  const kind = as && run.values.isSecret(as) ? 'secret' : 'read-only';
  return examine(
    run,
    { path: as ?? title, value, unit, class: kind, isResult: true },
    limits,
    accept,
  );
}
