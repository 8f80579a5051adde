import { isAction } from '../../../shared/actions';
import { sameValue } from '../../../shared/compare-values';
import { StudioError } from '../../../shared/errors';
import { listed } from '../../../shared/format-value';
import { plural, t } from '../../../shared/language/english';
import {
  describeStoring,
  isGood,
  labelOf,
  summarize,
  type Outcome,
  type WriteResult,
} from '../../../shared/outcome';
import type { StepRecord } from '../../../shared/provision';
import { textMark } from '../../../shared/provision-readings';
import { explain, worded, type ReasonCode, type Sentence } from '../../../shared/reasons';
import { hasRole } from '../../../shared/roles';
import { roundedDigits, string, type Value } from '../../../shared/value';
import { identityWarnings } from '../../backup/compare';
import { planRestore, type PreparedRestore } from '../../backup/plan';
import { applyChange } from '../../change/apply';
import { requireInBackups } from '../../backup/select';
import { inColumn, readForDevice, type Source } from '../../backup/sources/open-source';
import { ChangePlan } from '../../change/plan';
import { trimPath } from '../../connection/connection';
import { braced } from '../recipe/braced';
import type { Allowance, Given, Step, StepOf } from '../recipe/schema';
import { placeholdersIn } from '../recipe/templates';
import { failure, type Run } from '../run';

const adviceFor = (allowance: Allowance): string =>
  t`To let that pass, add "accept: [${allowance}]" to the step.`;

/** The writes that went well as far as anyone can tell, and are still unverified. */
const ALLOWED_BY = new Map<ReasonCode | undefined, Allowance>([
  ['write-only', 'write-only'],
  ['hidden-by-rounding', 'rounded'],
]);

export function gateOf({ accept }: Step): { ignoreLimits: boolean; allowCutOff: boolean } {
  return { ignoreLimits: accept.includes('limits'), allowCutOff: accept.includes('cut-off') };
}

export function requireExact(run: Run, given: Given | undefined, { accept }: Step): void {
  const rounded = run.values.roundedIn(given);
  if (rounded && !accept.includes('rounded'))
    throw failure(
      t`${braced(rounded)} was read rounded, so it is not sent. ${adviceFor('rounded')}`,
    );
}

const switchesOn = (step: Step): boolean =>
  step.kind === 'set' && Object.values(step.spec).some((given) => String(given) === 'true');

/** Whether a path that the unit lacks may be an item that a switch reveals, and no misspelling. */
export async function mayAppear(
  run: Run,
  path: string,
  steps = run.setup.recipe.steps,
): Promise<boolean> {
  const { connection } = run;
  return (
    steps.some(switchesOn) &&
    !(await connection.resolve(path, { rounded: true })) &&
    !(await connection.nearest(path))
  );
}

/** Checks all values of a step, so that one bad value keeps all from being sent. */
async function prepareSet(run: Run, step: StepOf<'set'>): Promise<ChangePlan> {
  run.connection.device.tree.beginJob();
  const plan = new ChangePlan(run.connection, {
    tolerance: step.tolerance,
    ...gateOf(step),
  });
  for (const [path, given] of Object.entries(step.spec)) {
    requireExact(run, given, step);
    if (await mayAppear(run, path, [step])) {
      await plan.miss(trimPath(path), string(String(given)), (item) => run.valueFor(item, given));
      continue;
    }
    const item = await run.connection.require(path, 'item');
    if (item.writeOnly && !step.accept.includes('write-only'))
      throw failure(t`${item.path} cannot be read back. ${adviceFor('write-only')}`);
    plan.want(item, run.valueFor(item, given));
  }
  await plan.checkRules();
  const refused = plan.settled.find(({ status }) => status === 'refused');
  if (refused) throw failure(describe(refused));
  return plan;
}

/** Only a write can tell for sure, and a dry run makes none. */
async function warnOfProtection(run: Run, step: Step, { assignments }: ChangePlan): Promise<void> {
  const { steps } = run.setup.recipe;
  if (steps.slice(0, steps.indexOf(step)).some(({ kind }) => kind === 'login')) return;
  const paths = assignments.flatMap(({ item: { path }, insist }) =>
    insist && hasRole(path, 'protected') ? [path] : [],
  );
  if (paths.length === 0) return;
  const hasLogin = await run.connection.device.login.exists();
  run.warn(
    hasLogin
      ? t`The unit is likely to refuse ${listed(paths)}: "p" marks a protected item, and no login step comes before.`
      : t`The unit is likely to refuse ${listed(paths)}: "p" marks a protected item, and the firmware has no login.`,
  );
}

export async function set(run: Run, step: StepOf<'set'>, log: StepRecord): Promise<void> {
  const plan = await prepareSet(run, step);
  if (run.setup.dryRun) {
    for (const { item, value } of plan.assignments)
      log.notes.push(t`Would set ${item.path} to ${run.mention(item.path, value) ?? t`(secret)`}.`);
    for (const caution of plan.cautions) run.warn(explain(caution));
    return warnOfProtection(run, step, plan);
  }
  const result = await applyChange(plan, {
    signal: run.options.signal,
    unrecorded: true,
  });
  for (const [typed, given] of Object.entries(step.spec)) {
    const path = trimPath(typed);
    const outcome = result.outcomes.find((it) => it.path === path);
    const value = outcome && isGood(outcome) ? run.show(path, outcome.after) : undefined;
    const holdsNumber = placeholdersIn(given).some((key) => key === 'serial' || key === 'n');
    if (value === undefined || !holdsNumber) continue;
    // A count that was there already may be the factory's default, which every unit holds.
    if (outcome?.status === 'unchanged' && !placeholdersIn(given).includes('serial')) continue;
    const others = run.record.marks?.filter((it) => it.path !== path) ?? [];
    run.record.marks = [...others, { path, value }];
  }
  await conclude(run, plan, result, step, log);
}

export async function restore(run: Run, step: StepOf<'restore'>, log: StepRecord): Promise<void> {
  const { connection } = run;
  const { signal } = run.options;
  const { file, only, include } = step.spec;
  const column = step.spec.column === undefined ? undefined : run.values.fill(step.spec.column);
  const source = inColumn(run.setup.recipe.settings.get(file) as Source, column, file);
  const backup = await readForDevice(source, connection, { signal, serial: run.record.serial });
  if (backup.excerpt?.column) log.notes.push(t`From the column ${backup.excerpt.column}.`);
  requireInBackups(only, [backup]);
  // With per-unit items included, every unit would become the one that the file was made from.
  const items = backup.items.filter(({ path }) => !hasRole(path, 'node-id'));
  const prepared = await planRestore(
    connection,
    { ...backup, items },
    {
      only,
      onlyMayBeAbsent: true,
      include,
      signal,
      acceptRounded: step.accept.includes('rounded'),
      writeUncertain: true,
      tolerance: step.tolerance,
      ...gateOf(step),
    },
  );
  const { entries, warnings } = prepared.plan;
  log.notes.push(...source.warnings, ...warnings.map((it) => explain(it)));
  const excluded = entries.filter(({ action }) => action === 'excluded').map(({ path }) => path);
  if (excluded.length > 0)
    log.notes.push(t`Left alone, as they are no settings: ${listed(excluded)}.`);
  await refuseFlawedPlan(run, prepared, file);
  if (run.setup.dryRun) {
    const paths = entries.filter(({ action }) => action === 'write').map(({ path }) => path);
    log.notes.push(
      paths.length === 0
        ? t`Would write nothing, as the unit has these settings.`
        : t`Would write ${plural(paths.length, { one: '# item', other: '# items' })}: ${listed(paths, 10)}.`,
    );
    // The rest of the plan's warnings is about an undo, or about values that agree.
    const { source: from, target } = prepared.plan;
    const doubts = [
      ...source.warnings,
      ...identityWarnings(from, target),
      ...prepared.change.cautions,
    ];
    for (const doubt of doubts) run.warn(explain(doubt));
    return warnOfProtection(run, step, prepared.change);
  }
  const result = await applyChange(prepared.change, {
    signal,
    unrecorded: true,
  });
  await conclude(run, prepared.change, result, step, log);
}

/** A unit that can take only part of the file gets none of it. */
async function refuseFlawedPlan(
  run: Run,
  { plan: { entries }, change }: PreparedRestore,
  file: string,
): Promise<void> {
  const [problem] = change.problems;
  if (problem) throw failure(explain(problem));
  const mayReveal = entries.some(
    ({ action, wanted }) => action === 'write' && wanted?.type === 'bool' && wanted.value,
  );
  for (const { path, action, reasons } of entries) {
    const nearest = action === 'missing' ? await run.connection.nearest(path) : undefined;
    if (action === 'missing' && (nearest || !mayReveal))
      throw failure(
        t`The unit has no ${path}, which ${file} sets.` +
          (nearest ? ` ${t`Did you mean ${nearest}?`}` : ''),
      );
    if (action === 'blocked') throw failure(describe({ path, status: 'refused', reasons }));
    if (action === 'rounded') throw failure(`${path}: ${explain(reasons)} ${adviceFor('rounded')}`);
  }
  if (entries.every(({ action }) => action === 'excluded'))
    throw failure(t`${file} holds nothing that this step restores. Check "only" and "include".`);
}

async function conclude(
  run: Run,
  { assignments }: ChangePlan,
  result: WriteResult,
  { accept }: Step,
  log: StepRecord,
): Promise<void> {
  const { outcomes, interruption } = result;
  log.writes = outcomes.map((outcome) => {
    const { path, status, reason, before, after, wanted } = worded(outcome);
    const value = run.show(path, after ?? wanted);
    return {
      path,
      status,
      before: run.show(path, before),
      value,
      ...(value !== undefined && textMark(after ?? wanted)),
      reason,
    };
  });
  const { moved, logs, storing } = result;
  const faults: Sentence[] = [...result.problems];
  log.notes.push(
    describeStoring(storing),
    ...logs.map(({ text }) => t`The unit logged: ${run.values.hide(text)}`),
  );
  for (const caution of result.cautions) run.warn(run.values.hide(explain(caution)));
  for (const { path, before, after } of moved) {
    run.warn(
      before
        ? t`The unit has also changed ${path} from ${run.mention(path, before, after)} to ${run.mention(path, after, before)}.`
        : t`The unit has also changed ${path}.`,
    );
    // An earlier step has set it, and that no longer holds.
    if (run.written.has(path)) faults.push(t`${path} no longer has the value that the recipe set.`);
  }
  run.followNodeId();
  if (interruption) throw new StudioError(interruption.code, interruption.message);
  const problems: string[] = [];
  for (const outcome of outcomes) {
    const item = await run.connection.resolve(outcome.path, { rounded: true });
    const wanted = assignments.find((assignment) => assignment.item.path === outcome.path)?.value;
    const allowance = ALLOWED_BY.get(outcome.reasons?.[0]?.code);
    if (!isGood(outcome) && !(allowance && accept.includes(allowance)))
      problems.push(`${describe(outcome)}${allowance ? ` ${adviceFor(allowance)}` : ''}`);
    else if (item?.kind === 'item' && wanted && !isAction(item))
      run.written.set(item.path, { item, value: provenValue(outcome, wanted) });
  }
  const [first, second] = problems;
  if (first) throw failure(second ? t`${first} In all: ${summarize(outcomes)}.` : first);
  if (faults.length > 0) throw failure(explain(faults));
  if (storing.state === 'failed') throw failure(describeStoring(storing));
}

/** A later reading can only be held against what the unit made of the value, or showed of it. */
function provenValue({ after }: Outcome, wanted: Value): Value {
  return after && (roundedDigits(after) !== undefined || !sameValue(after, wanted))
    ? after
    : wanted;
}

function describe(outcome: Outcome): string {
  return `${t`${outcome.path} was ${labelOf(outcome)}.`} ${explain(outcome.reasons)}`.trim();
}
