import { messageOf } from '../../../shared/errors';
import { isAddressable, isLoginPath, unitOf } from '../../../shared/names';
import { parseInput } from '../../../shared/parse-input';
import { nameOf } from '../../../shared/tree';
import { isNumber, type NumberValue } from '../../../shared/value';
import { trimPath } from '../../connection/connection';
import { NODE_ID_NAME } from '../../device/identity';
import { targetsOf } from './read-steps';
import type { SpecOf, Step } from './schema';
import { hasLoneBrace, keyOf, placeholdersIn, resultOf, templatesOf } from './templates';
import type { YamlSource } from './yaml-source';

/** Finds the mistakes that show without a unit. `names` are the placeholders known at the start. */
export function checkSteps(steps: Step[], names: string[], source: YamlSource): void {
  const known = new Set(names.map(keyOf));
  steps.forEach((step, index) => {
    const report = (text: string, ...field: string[]): void =>
      source.report(['steps', index, step.kind, ...field], text);
    for (const { field, given } of templatesOf(step)) {
      if (hasLoneBrace(given)) report('A brace is not closed. Write {{ or }} for a brace.', field);
      for (const key of placeholdersIn(given).filter((name) => !known.has(name))) {
        const offered = [...known].map((name) => `{${name}}`).join(', ');
        report(`{${key}} is not known at this step. There are ${offered}.`, field);
      }
    }
    for (const { path } of targetsOf(step)) {
      const problem = pathProblem(trimPath(path), step);
      if (problem) report(problem, path);
    }
    const problem = stepProblem(step, steps.slice(0, index));
    if (problem) report(problem);
    const result = resultOf(step);
    if (result === undefined) return;
    if (known.has(keyOf(result))) report(`{${result}} exists already. Choose another name.`, 'as');
    known.add(keyOf(result));
  });
}

function pathProblem(path: string, { kind }: Step): string | undefined {
  if (/[{}]/.test(path)) return 'A path cannot hold a placeholder.';
  if (!path.split('/').every(isAddressable))
    return 'This is no path. Write it like Conf/sCellCount, with a space after the colon.';
  if (isLoginPath(path)) return 'Use a login step, which keeps the password out of the recipe.';
  if (kind === 'set' && NODE_ID_NAME.test(nameOf(path)))
    return 'A recipe cannot change the node ID, by which the store knows the unit.';
  return undefined;
}

function stepProblem({ kind, spec }: Step, earlier: Step[]): string | undefined {
  switch (kind) {
    case 'wait':
      if ((spec.min ?? spec.max ?? spec.equals) === undefined) return 'Give min, max or equals.';
      return limitProblem(spec);
    case 'measure':
      return limitProblem(spec);
    case 'prompt':
      if (!spec.as && (spec.pattern || spec.secret)) return 'An input needs a name. Add "as".';
      return patternProblem(spec.pattern);
    case 'verify':
      if (earlier.some((step) => step.kind === 'set' || step.kind === 'restore')) return undefined;
      return 'No step before this one writes anything to verify.';
    default:
      return undefined;
  }
}

function limitProblem({ path, min, max, equals }: SpecOf<'measure'>): string | undefined {
  if (equals !== undefined && (min ?? max) !== undefined) return 'Give equals, or min and max.';
  try {
    const [low, high] = [min, max].map((limit) =>
      limit === undefined || placeholdersIn(limit).length > 0
        ? undefined
        : parseLimit(String(limit), unitOf(nameOf(path))),
    );
    return low && high && Number(low.text) > Number(high.text) ? 'min is above max.' : undefined;
  } catch (error) {
    return messageOf(error);
  }
}

export function parseLimit(text: string, unit: string | undefined): NumberValue | undefined {
  const limit = parseInput(text, { kind: 'f64' }, { unit });
  return isNumber(limit) ? limit : undefined;
}

export function patternProblem(pattern: string | undefined): string | undefined {
  try {
    new RegExp(pattern ?? '');
    return undefined;
  } catch (error) {
    return `${messageOf(error)}.`;
  }
}
