import type { z } from 'zod';
import { listed } from '../../../shared/format-value';
import {
  SHORT_FORMS,
  STEP_KINDS,
  STEP_SCHEMAS,
  stepOptionsSchema,
  type Step,
  type StepKind,
} from './schema';
import type { YamlSource } from './yaml-source';

export function readSteps(entries: unknown[], source: YamlSource): Step[] {
  return entries.flatMap((entry, index) => readStep(entry, ['steps', index], source) ?? []);
}

function readStep(
  entry: unknown,
  place: (string | number)[],
  source: YamlSource,
): Step | undefined {
  const fields = (typeof entry === 'object' ? { ...entry } : {}) as Record<string, unknown>;
  const [kind, second] = STEP_KINDS.filter((name) => name in fields);
  if (!kind || second) {
    const [first = String(entry)] = Object.keys(fields);
    const problem = second
      ? `${kind} and ${second} are two steps. Start each with "- ".`
      : `"${first}" is no step. Write one of ${STEP_KINDS.join(', ')}, and a colon.`;
    source.report(place, problem);
    return undefined;
  }
  const { [kind]: given, ...rest } = fields;
  const short = SHORT_FORMS[kind];
  const options = source.parse(stepOptionsSchema, rest, place);
  const spec = source.parse(
    STEP_SCHEMAS[kind] as z.ZodType,
    short && typeof given === 'string' ? { [short]: given } : given,
    [...place, kind],
  );
  if (!options || spec === undefined) return undefined;
  const step = { kind, spec, line: source.lineOf(place), accept: options.accept ?? [] } as Step;
  return { ...step, title: options.name ?? `${VERBS[kind]} ${subjectOf(step)}`.trim() };
}

const VERBS: Record<StepKind, string> = {
  expect: 'Expect',
  login: 'Log in',
  restore: 'Restore',
  set: 'Set',
  exec: 'Call',
  measure: 'Measure',
  wait: 'Wait for',
  prompt: 'Ask',
  reboot: 'Restart',
  flash: 'Flash',
  verify: 'Verify',
};

function subjectOf({ kind, spec }: Step): string {
  switch (kind) {
    case 'expect':
    case 'set':
      return listed(Object.keys(spec), 2);
    case 'exec':
    case 'measure':
    case 'wait':
      return spec.path;
    case 'restore':
      return spec.file;
    case 'flash':
      return spec.image;
    case 'prompt':
      return spec.as ? `for ${spec.as}` : 'the operator';
    default:
      return '';
  }
}

/** The items and functions that a step names. */
export function targetsOf({ kind, spec }: Step): { path: string; kind: 'item' | 'function' }[] {
  switch (kind) {
    case 'expect':
    case 'set':
      return Object.keys(spec).map((path) => ({ path, kind: 'item' }));
    case 'measure':
    case 'wait':
      return [{ path: spec.path, kind: 'item' }];
    case 'exec':
    case 'reboot':
      return [{ path: spec.path, kind: 'function' }];
    default:
      return [];
  }
}

export function changesUnit({ kind }: Step): boolean {
  return ['restore', 'set', 'exec', 'reboot', 'flash'].includes(kind);
}
