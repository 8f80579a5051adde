import { z } from 'zod';
import { ERROR_CODES } from './errors';
import { plural, t } from './language/english';
import { OUTCOME_STATUSES } from './outcome';

export const RECORD_FORMAT = 'thingset-studio/unit-record';
export const RECORD_VERSION = 1;

/** FAIL is the unit's fault, ERROR the station's or the link's. ABORTED was stopped or cut off. */
export const VERDICTS = ['PASS', 'FAIL', 'ERROR', 'ABORTED'] as const;
export type Verdict = (typeof VERDICTS)[number];

const optionalText = z.string().optional();
/** Set on a text that looks like a number, such as the version 2.1. */
const isText = z.boolean().optional();
const hashedFile = z.object({ file: z.string(), sha256: z.string() });

/** Values are text, so that 64-bit integers stay exact. A secret has none. */
const measurementSchema = z.object({
  path: z.string(),
  value: optionalText,
  isText,
  unit: optionalText,
  /** Set if the link gave the value rounded to this many digits. */
  digits: z.number().optional(),
  min: optionalText,
  max: optionalText,
  equals: optionalText,
  passed: z.boolean(),
});

const writeSchema = z.object({
  path: z.string(),
  status: z.enum(OUTCOME_STATUSES),
  before: optionalText,
  value: optionalText,
  isText,
  reason: optionalText,
});

const stepSchema = z.object({
  title: z.string(),
  kind: z.string(),
  line: z.number(),
  /** In a record that is not finished, `started` is where the run was cut off. */
  status: z.enum(['not-run', 'started', 'passed', 'failed', 'error', 'aborted', 'skipped']),
  started: optionalText,
  durationMs: z.number().optional(),
  notes: z.array(z.string()),
  measurements: z.array(measurementSchema),
  writes: z.array(writeSchema),
});

export const unitRecordSchema = z.object({
  format: z.literal(RECORD_FORMAT),
  version: z.literal(RECORD_VERSION),
  /** Sorts by the time of the start. */
  id: z.string(),
  outcome: z.enum(VERDICTS),
  reason: optionalText,
  errorCode: z.enum(ERROR_CODES).optional(),
  dryRun: z.boolean().optional(),
  serial: optionalText,
  nodeId: optionalText,
  type: optionalText,
  firmware: optionalText,
  scan: optionalText,
  station: z.string(),
  fixture: z.string(),
  operator: z.string(),
  software: z.string(),
  started: z.string(),
  /** Absent if the run was cut off, or is still going on. */
  finished: optionalText,
  recipe: hashedFile.extend({ name: z.string(), files: z.array(hashedFile) }),
  /** The unit had its serial number from an earlier run. */
  returning: z.boolean().optional(),
  /** The operator vouched that this is the unit that had the node ID before. */
  rework: z.boolean().optional(),
  duplicateNodeId: z.boolean().optional(),
  /** The node ID of the board whose serial number this one took over. */
  replaces: optionalText,
  /** The run was made under a wrong label. Its outcome no longer counts. */
  voided: z.object({ by: z.string(), time: z.string(), reason: z.string() }).optional(),
  /** The recipe's `after` program did not take the record. A warning says why. */
  hookFailed: z.boolean().optional(),
  /** `identity` is the answer to *IDN?. */
  instruments: z
    .array(z.object({ name: z.string(), address: z.string(), identity: z.string() }))
    .optional(),
  /** The items in which the unit was last seen to hold its serial number, with their values. */
  marks: z.array(z.object({ path: z.string(), value: z.string() })).optional(),
  warnings: z.array(z.string()),
  steps: z.array(stepSchema),
  backupSha256: optionalText,
});

export type UnitRecord = z.infer<typeof unitRecordSchema>;
export type StepRecord = z.infer<typeof stepSchema>;
export type Measurement = z.infer<typeof measurementSchema>;

/** Goes before a question that is asked again. */
export const MISFIT = t`That does not fit.`;

/** What a run asks of the operator: to confirm an instruction, or to type or scan something. */
export interface Question {
  text: string;
  /** The placeholder that takes the answer. Absent for an instruction. */
  input?: string;
  secret?: boolean;
  isNumber?: boolean;
}

export interface FixtureState {
  address: string;
  /** `ready`: a unit is there, and waits for its label. `done`: it has its verdict. */
  phase: 'empty' | 'ready' | 'running' | 'done';
  nodeId?: string;
  /** The unit has stopped answering, but is not yet taken to be gone. */
  silent?: boolean;
  /** Why no unit answers. */
  problem?: string;
  /** The run that is going on, or else the last one. */
  record?: UnitRecord;
  /** `id` counts the fixture's questions, so that an answer cannot slip on to the next. */
  question?: Question & { id?: number };
  /** A run that ended because its unit went away. No unit starts until it is acknowledged. */
  alarm?: UnitRecord;
  /** The serial number that the next board takes over. */
  replaces?: string;
}

export interface Voiding {
  nodeId: string;
  runs: UnitRecord[];
  /** The serial number, if it came from the label and is free again. */
  freed?: string;
}

/** What has happened to a recipe's files since a station loaded them. */
export interface RecipeNews {
  changed?: string;
  /** Why a changed units file is not used. */
  units?: string;
}

export function durationMs({ started, finished }: UnitRecord): number | undefined {
  return finished === undefined ? undefined : Date.parse(finished) - Date.parse(started);
}

/** "48 to 56 V", "at most 5", or the one value that is expected. */
export function describeLimits({ min, max, equals, unit }: Partial<Measurement>): string {
  const bound = min !== undefined ? t`at least ${min}` : max !== undefined ? t`at most ${max}` : '';
  const range = equals ?? (min !== undefined && max !== undefined ? t`${min} to ${max}` : bound);
  return range && unit ? `${range} ${unit}` : range;
}

export function describeReading({ value, unit, digits }: Partial<Measurement>): string {
  if (value === undefined) return t`(secret)`;
  return `${digits === undefined ? '' : '~'}${value}${unit ? ` ${unit}` : ''}`;
}

/** What the operator typed or scanned at a prompt, which is the step's second note. */
export function answerOf({ kind, notes }: StepRecord): [name: string, text: string] | undefined {
  const [, name, text = ''] = (kind === 'prompt' && /^(\w+): (.*)$/s.exec(notes[1] ?? '')) || [];
  return name === undefined ? undefined : [name, text];
}

export function describeAlarm({ serial, nodeId, fixture: fixtureName, steps }: UnitRecord): string {
  const step = steps.find(({ status }) => status !== 'passed' && status !== 'not-run');
  const [name, ourTitle] = [serial ?? nodeId, step?.title];
  if (name === undefined)
    return step
      ? t`The unit on ${fixtureName} went away at "${ourTitle}", and has not passed. Set it aside, or run it again.`
      : t`The unit on ${fixtureName} went away, and has not passed. Set it aside, or run it again.`;
  return step
    ? t`${name} went away at "${ourTitle}", and has not passed. Set it aside, or run it again.`
    : t`${name} went away, and has not passed. Set it aside, or run it again.`;
}

export function describeVoiding({ nodeId, runs, freed: serial }: Voiding): string {
  return [
    t`Voided ${plural(runs.length, { one: '# run', other: '# runs' })} of node ${nodeId}.`,
    ...(serial ? [t`${serial} is free again, but the board may still hold it.`] : []),
    t`Run the unit again with the right label.`,
  ].join(' ');
}

/** Quotes show where each argument ends. */
export function describeCommand(command: string[]): string {
  return command.map((part) => (/^[^\s"]+$/.test(part) ? part : JSON.stringify(part))).join(' ');
}

/** What a record tells beside its steps. */
export function remarksOn({ replaces, voided, instruments = [] }: UnitRecord): [string, string][] {
  const remarks: [string, string | undefined][] = [
    [t`Voided`, voided && `${voided.reason} (${voided.by}, ${voided.time.slice(0, 10)})`],
    [t`Replaces`, replaces && t`the board ${replaces}`],
    ...instruments.map(({ name, identity }): [string, string] => [t`Instrument ${name}`, identity]),
  ];
  return remarks.filter((remark): remark is [string, string] => remark[1] !== undefined);
}

const STEP_STATUSES: Record<StepRecord['status'], string> = {
  passed: t`passed`,
  failed: t`failed`,
  error: t`error`,
  aborted: t`aborted`,
  skipped: t`skipped`,
  'not-run': t`not run`,
  started: t`cut off`,
};

export const describeStatus = ({ status }: StepRecord): string => STEP_STATUSES[status];
