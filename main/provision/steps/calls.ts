import { sameValue } from '../../../shared/compare-values';
import { StudioError, hasCode } from '../../../shared/errors';
import { isSecretName } from '../../../shared/names';
import { parseInput } from '../../../shared/parse-input';
import type { StepRecord } from '../../../shared/provision';
import { shapeOfItem } from '../../../shared/shape';
import { callWithText } from '../../connection/call-function';
import type { StepOf } from '../recipe/schema';
import { failure, type Run } from '../run';
import { requireExact } from './writes';

export async function login(run: Run, { spec }: StepOf<'login'>, log: StepRecord): Promise<void> {
  const token = run.setup.tokens[spec.env];
  if (!token) throw new StudioError('usage', `There is no password. Set ${spec.env}.`);
  await run.logIn(token);
  if (run.connection.device.login.state === 'unconfirmed')
    log.notes.push('This firmware answers alike to a right and a wrong password.');
}

export async function exec(run: Run, step: StepOf<'exec'>, log: StepRecord): Promise<void> {
  const { args = [], returns, as } = step.spec;
  const { path, parameters = [] } = await run.connection.require(step.spec.path, 'function');
  requireExact(run, args, step);
  const texts = args.map((arg) => run.values.fill(arg));
  const secret =
    run.connection.metadata.isSecret(path) || parameters.some(({ name }) => isSecretName(name));
  if (texts.length > 0) log.notes.push(`Arguments: ${secret ? '(secret)' : texts.join(', ')}`);

  const { result, failed } = await callWithText(run.connection, path, texts).catch((error) => {
    if (!secret || !hasCode(error, 'bad-value')) throw error;
    throw failure(`An argument does not fit ${path}, so it was not called.`);
  });
  // The call may have changed any value that was listed before.
  run.connection.device.tree.forget();
  const wanted =
    returns === undefined
      ? undefined
      : parseInput(run.values.fill(returns), shapeOfItem({ value: result }));
  const passed = wanted ? result !== undefined && sameValue(result, wanted) : !failed;
  const [value, equals] = [result, wanted].map((it) => run.show(path, it));
  if (result) log.measurements.push({ path, value, equals, passed });
  if (!result && (wanted || as)) throw failure(`${path} returned nothing.`);
  if (!passed)
    throw failure(
      `${path} returned ${value ?? 'a wrong result'}${equals ? `, not ${equals}` : ''}.`,
    );
  if (result && as) run.values.setResult(as, result);
}
