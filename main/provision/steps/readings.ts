import { setTimeout as delay } from 'node:timers/promises';
import { hidesDigitsOf, sameValue } from '../../../shared/compare-values';
import { hasCode, throwIfCancelled } from '../../../shared/errors';
import { checkLimits } from '../../../shared/fit-value';
import { listed } from '../../../shared/format-value';
import { isClockName } from '../../../shared/names';
import {
  describeLimits,
  describeReading,
  type Measurement,
  type StepRecord,
} from '../../../shared/provision';
import { isWithin, nameOf, type DescribedItem } from '../../../shared/tree';
import { isNumber, roundedDigits, type Value } from '../../../shared/value';
import { trimPath } from '../../connection/connection';
import { parseLimit } from '../recipe/check-steps';
import type { Allowance, SpecOf, StepOf } from '../recipe/schema';
import { failure, type Run } from '../run';

const WAIT_S = 10;
const POLL_MS = 200;
const TOO_COARSE =
  'This link rounds it too coarsely to tell. Use a link that reads exactly, or add "accept: [rounded]".';

type Reading = DescribedItem & { value: Value };
interface Limits {
  min?: string;
  max?: string;
  equals?: Value;
}
/** `undecided`: the digits that the link left out could make it either. */
type Judgement = 'inside' | 'outside' | 'undecided';
interface Finding {
  measurement: Measurement;
  problem?: string;
}

function judge(value: Value, { min, max, equals }: Limits): Judgement {
  if (equals) {
    if (!sameValue(value, equals)) return 'outside';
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

function examine(run: Run, reading: Reading, limits: Limits, accept: Allowance[]): Finding {
  const { path, value, unit } = reading;
  const judgement = judge(value, limits);
  const passed =
    judgement === 'inside' || (judgement === 'undecided' && accept.includes('rounded'));
  const secret = reading.class === 'secret';
  const measurement: Measurement = {
    path,
    value: run.show(path, value),
    unit,
    digits: roundedDigits(value),
    ...(!secret && { min: limits.min, max: limits.max, equals: run.show(path, limits.equals) }),
    passed,
  };
  if (passed) return { measurement };
  if (secret) return { measurement, problem: `${path} does not hold what it should.` };
  const advice = judgement === 'undecided' ? ` ${TOO_COARSE}` : '';
  // Of sixteen cell voltages, the operator needs the one that is off.
  const items = value.type === 'array' && !limits.equals ? value.items : [];
  const index = items.findIndex((item) => judge(item, limits) === judgement);
  const subject = index < 0 ? path : `Value ${index + 1} of ${path}`;
  const found = describeReading({ ...measurement, value: run.show(path, items[index] ?? value) });
  const problem = `${subject} is ${found}, and should be ${describeLimits(measurement)}.${advice}`;
  return { measurement, problem };
}

function conclude(findings: Finding[], log: StepRecord, preface = ''): void {
  log.measurements = findings.map(({ measurement }) => measurement);
  const [first, ...others] = findings.filter(({ problem }) => problem);
  const paths = others.map(({ measurement }) => measurement.path);
  if (first)
    throw failure(
      `${preface}${first.problem}${paths.length > 0 ? ` Also wrong: ${listed(paths)}.` : ''}`,
    );
}

function limitsOf(run: Run, item: Reading, { min, max, equals }: SpecOf<'measure'>): Limits {
  const [low, high] = [min, max].map((limit) =>
    limit === undefined ? undefined : parseLimit(run.values.fill(limit), item.unit)?.text,
  );
  return {
    min: low,
    max: high,
    equals: equals === undefined ? undefined : run.valueFor(item, equals),
  };
}

export async function expect(run: Run, step: StepOf<'expect'>, log: StepRecord): Promise<void> {
  const findings: Finding[] = [];
  for (const [path, given] of Object.entries(step.spec)) {
    const reading = await run.read(path);
    findings.push(examine(run, reading, { equals: run.valueFor(reading, given) }, step.accept));
  }
  conclude(findings, log);
}

/** A measurement is a wait with no time to spare. */
export async function measure(
  run: Run,
  { kind, spec, accept }: StepOf<'measure' | 'wait'>,
  log: StepRecord,
): Promise<void> {
  const seconds = kind === 'wait' && !run.setup.dryRun ? (spec.timeout ?? WAIT_S) : 0;
  const deadline = performance.now() + seconds * 1000;
  for (; ; await delay(POLL_MS)) {
    throwIfCancelled(run.options.signal);
    const reading = await run.read(spec.path);
    const finding = examine(run, reading, limitsOf(run, reading, spec), accept);
    if (finding.problem && performance.now() < deadline) continue;
    if (spec.as) run.values.setResult(spec.as, reading.value);
    return conclude([finding], log, seconds > 0 ? `After ${seconds} s, ` : '');
  }
}

export async function verify(
  run: Run,
  { spec, accept }: StepOf<'verify'>,
  log: StepRecord,
): Promise<void> {
  const scopes = spec === 'all' ? [''] : spec.map(trimPath);
  const written = [...run.written.values()];
  const unwritten = scopes.find((scope) => !written.some(({ item }) => isWithin(item.path, scope)));
  if (unwritten !== undefined)
    throw failure(`This run has written nothing to verify${unwritten && ` in ${unwritten}`}.`);

  const due: typeof written = [];
  for (const { item, value } of written) {
    if (!scopes.some((scope) => isWithin(item.path, scope))) continue;
    if (item.writeOnly) log.notes.push(`${item.path} is write-only, and was not compared.`);
    else if (isClockName(nameOf(item.path)))
      log.notes.push(`${item.path} is a clock, and was not compared.`);
    // After an update, the same path may have another ID.
    else due.push({ item: await run.connection.require(item.path, 'item'), value });
  }
  const fresh = await run.connection.device.tree.read(due.map(({ item }) => item));
  const findings = due.map(({ item, value: equals }, index) => {
    const { value, problem = '' } = fresh[index] ?? {};
    if (!value) throw failure(`${item.path} cannot be read any more. ${problem}`.trim());
    return examine(run, { ...item, value }, { equals }, accept);
  });
  conclude(findings, log);
}
