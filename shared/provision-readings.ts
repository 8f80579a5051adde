// What a record's steps read and wrote, as people are shown it. The record itself stays exact.
import { formatShort } from './format-value';
import { plural, t } from './language/english';
import { unitOf } from './names';
import { STATUS_LABELS } from './outcome';
import {
  answerOf,
  describeLimits,
  describeReading,
  type Measurement,
  type StepRecord,
} from './provision';
import { hasRole } from './roles';
import { nameOf } from './tree';
import { f64, type Value } from './value';

type Reading = Omit<Measurement, 'passed'>;

/** How one reader is told a text of ours, and a number. */
interface Wording {
  say: (english: string) => string;
  number: (text: string) => string;
}

const PLAIN: Wording = { say: (text) => text, number: (text) => text };
const NUMBER = /-?\d+(?:\.\d+)?(?:e[-+]?\d+)?/g;
const NO_TEXT = new RegExp(`^(\\[?${NUMBER.source}(, ${NUMBER.source})*\\]?|true|false)$`);

/** For a record, which keeps no types: marks a text that would pass for something else. */
export function textMark(value: Value | undefined): Pick<Reading, 'isText'> {
  return value?.type === 'string' && NO_TEXT.test(value.value) ? { isText: true } : {};
}

/** Earlier releases left no mark, so there a version or a label is known by its name. */
const holdsText = ({ path, isText, value = '' }: Reading): boolean =>
  isText ??
  (!NO_TEXT.test(value) ||
    (value.includes('.') && (hasRole(path, 'identity') || hasRole(path, 'label'))));

/** Without a float's noise. Each number stays on its own side of each limit. */
export function shortened<Shown extends Reading>(reading: Shown): Shown {
  const { path, value, equals, min, max, digits, unit = unitOf(nameOf(path)) } = reading;
  if (holdsText(reading) || digits !== undefined) return reading;
  const short = (text: string | undefined, ...others: (string | undefined)[]): typeof text => {
    const rivals = others.flatMap((it) => it?.match(NUMBER) ?? []).map((it) => f64(Number(it)));
    return text?.replace(NUMBER, (it) =>
      // Limits are shown whole, so a value that is one must be too.
      [min, max].some((limit) => Number(limit) === Number(it))
        ? it
        : formatShort({ type: 'f64', text: it }, unit, ...rivals),
    );
  };
  const rivals = [min, max, ...(value === equals ? [] : [value, equals])];
  return { ...reading, value: short(value, ...rivals), equals: short(equals, ...rivals) };
}

export function withShortValues(step: StepRecord): StepRecord {
  const { measurements, writes } = step;
  return { ...step, measurements: measurements.map(shortened), writes: writes.map(shortened) };
}

export function wordValue(reading: Reading, { say, number }: Wording): string {
  const { value } = reading;
  if (value === undefined) return say(describeReading(reading));
  return describeReading(holdsText(reading) ? reading : { ...reading, value: number(value) });
}

export function wordLimits(reading: Reading, wording: Wording): string {
  const { equals } = reading;
  return equals === undefined
    ? wording.say(describeLimits(reading))
    : wordValue({ ...reading, value: equals, digits: undefined }, wording);
}

function demandOf(reading: Measurement): string {
  const { passed, equals } = reading;
  if (equals !== undefined && passed) return '';
  if (equals !== undefined && holdsText(reading)) return t`should be "${equals}"`;
  const limits = describeLimits(reading);
  return limits && (passed ? t`allowed: ${limits}` : t`should be ${limits}`);
}

/** A question, its answer, a command and a program's output are not our words. */
function wordNotes(step: StepRecord, { say }: Wording): string[] {
  const { kind, notes, status } = step;
  const [name, answer] = answerOf(step) ?? [];
  return notes.map((note, at) => {
    if (at === 1 && answer !== undefined)
      return `${name}: ${answer === t`(secret)` ? say(answer) : answer}`;
    const isTheirs = kind === 'run' || (at === 0 && (kind === 'prompt' || kind === 'instrument'));
    return isTheirs && status !== 'skipped' ? note : say(note);
  });
}

/** What a step read and wrote, in lines for a person. What was as expected is only counted. */
export function detailsOf(step: StepRecord, wording = PLAIN): string[] {
  const { kind, measurements, writes } = step;
  const { say } = wording;
  const listed = measurements.filter(({ passed }) => kind !== 'verify' || !passed);
  const readings = listed.map((it) => {
    const demand = demandOf(it);
    return `${it.path}: ${wordValue(it, wording)}${demand && ` (${say(demand)})`}`;
  });
  const changes = writes
    .filter(({ status }) => status !== 'unchanged')
    .map((it) => {
      const value = it.value === undefined ? '' : `: ${wordValue(it, wording)}`;
      return `${it.path}${value} (${say(STATUS_LABELS[it.status])})`;
    });
  const rest = measurements.length - listed.length + writes.length - changes.length;
  const unchanged = plural(rest, { one: '# item unchanged', other: '# items unchanged' });
  return [
    ...readings,
    ...changes,
    ...(rest > 0 ? [say(unchanged)] : []),
    ...wordNotes(step, wording),
  ];
}
