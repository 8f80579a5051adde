import { sameValue } from '../../../shared/compare-values';
import { StudioError, hasCode } from '../../../shared/errors';
import { t } from '../../../shared/language/english';
import { isSecretName } from '../../../shared/secrets';
import { describeStoring } from '../../../shared/outcome';
import { parseInput } from '../../../shared/parse-input';
import type { StepRecord } from '../../../shared/provision';
import { textMark } from '../../../shared/provision-readings';
import { explain } from '../../../shared/reasons';
import { shapeOfItem } from '../../../shared/shape';
import type { Parameter } from '../../../shared/tree';
import { runCall } from '../../change/call';
import { planCall, requireRunnable } from '../../change/plan-call';
import { checkArgumentCount } from '../../device/functions';
import type { StepOf } from '../recipe/schema';
import { placeholdersIn } from '../recipe/templates';
import { failure, type Run } from '../run';
import { gateOf, requireExact } from './writes';

export async function login(run: Run, { spec }: StepOf<'login'>, log: StepRecord): Promise<void> {
  const token = run.setup.tokens[spec.env];
  if (!token) throw new StudioError('usage', t`There is no password. Set ${spec.env}.`);
  await run.logIn(token);
  if (run.connection.device.login.state === 'unconfirmed')
    log.notes.push(t`This firmware answers alike to a right and a wrong password.`);
}

/** Throws unless the unit has the function, and it takes those arguments that are known by now. */
export async function checkCall(run: Run, step: StepOf<'exec'>): Promise<void> {
  const { args = [] } = step.spec;
  const { path, parameters, secret } = await targetOf(run, step);
  checkArgumentCount({ path, parameters }, args.length);
  if (!placeholdersIn(args).every((name) => run.values.has(name))) return;
  const texts = args.map((arg) => run.values.fill(arg));
  await planCall(run.connection, path, texts, gateOf(step)).catch(hiding(path, secret));
}

async function targetOf(
  { connection }: Run,
  { spec }: StepOf<'exec'>,
): Promise<{ path: string; parameters?: Parameter[]; secret: boolean }> {
  const target = await requireRunnable(connection, spec.path);
  const parameters = target.kind === 'function' ? target.parameters : [];
  const names = (parameters ?? []).map(({ name }) => name);
  const secret = connection.metadata.isSecret(target.path) || names.some(isSecretName);
  return { path: target.path, parameters, secret };
}

function hiding(path: string, secret: boolean): (error: unknown) => never {
  return (error) => {
    if (!secret || !hasCode(error, 'bad-value')) throw error;
    throw failure(t`An argument does not fit ${path}, so it was not called.`);
  };
}

export async function exec(run: Run, step: StepOf<'exec'>, log: StepRecord): Promise<void> {
  const { args = [], returns, as } = step.spec;
  const { path, secret } = await targetOf(run, step);
  requireExact(run, args, step);
  const texts = args.map((arg) => run.values.fill(arg));
  if (texts.length > 0) log.notes.push(t`Arguments: ${secret ? t`(secret)` : texts.join(', ')}`);

  const report = await runCall(run.connection, path, texts, {
    ...gateOf(step),
    signal: run.options.signal,
    unrecorded: true,
    reconnect: run.options.open,
    adopt: (connection) => run.adopt(connection),
  }).catch(hiding(path, secret));
  const { result, failed, moved, problems, storing } = report;
  for (const { path, before, after } of moved)
    log.notes.push(
      before
        ? t`It changed ${path} from ${run.mention(path, before, after)} to ${run.mention(path, after, before)}.`
        : t`It changed ${path}.`,
    );
  for (const caution of secret ? [] : report.cautions) run.warn(run.values.hide(explain(caution)));
  if (problems.length > 0) throw failure(explain(problems));
  if (storing.state === 'failed') throw failure(describeStoring(storing));
  const wanted =
    returns === undefined
      ? undefined
      : parseInput(run.values.fill(returns), shapeOfItem({ value: result }));
  const passed = wanted ? result !== undefined && sameValue(result, wanted) : !failed;
  const [value, equals] = [result, wanted].map((it) => run.show(path, it));
  const mark = value !== undefined && textMark(result);
  if (result) log.measurements.push({ path, value, ...mark, equals, passed });
  if (!result && (wanted || as)) throw failure(t`${path} returned nothing.`);
  if (!passed) {
    const got = run.mention(path, result, wanted) ?? t`a wrong result`;
    const due = run.mention(path, wanted, result);
    throw failure(due ? t`${path} returned ${got}, not ${due}.` : t`${path} returned ${got}.`);
  }
  if (result && as) run.values.setResult(as, result);
}
