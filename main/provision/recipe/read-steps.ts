import type { z } from 'zod';
import { listed } from '../../../shared/format-value';
import { t } from '../../../shared/language/english';
import { FIXED_TITLES, TITLE_OF } from '../../../shared/provision-step-title';
import {
  SHORT_FORMS,
  STEP_KINDS,
  STEP_SCHEMAS,
  blockSchema,
  stepOptionsSchema,
  type Step,
} from './schema';
import type { YamlSource } from './yaml-source';

export function readSteps(entries: unknown[], source: YamlSource): Step[] {
  return entries.flatMap((entry, index) => {
    const read = isBlock(entry) ? readBlock : readStep;
    return read(entry, ['steps', index], source) ?? [];
  });
}

const isBlock = (entry: unknown): boolean =>
  typeof entry === 'object' && entry !== null && 'hold' in entry;

/** A block's steps join the recipe's one list, and the record's. */
function readBlock(entry: unknown, place: Step['place'], source: YamlSource): Step[] {
  const spec = source.parse(blockSchema, entry, place);
  const read = (key: 'steps' | 'finally'): Step[] =>
    (spec?.[key] ?? []).flatMap((inner, index) => {
      if (!isBlock(inner)) return readStep(inner, [...place, key, index], source) ?? [];
      source.report(
        [...place, key, index],
        t`A block cannot hold another. Name all instruments in one.`,
      );
      return [];
    });
  const steps = [...read('steps'), ...read('finally').map((step) => ({ ...step, always: true }))];
  // Waiting for one instrument while holding another could leave two fixtures stuck.
  const used = steps.flatMap((step) => (step.kind === 'instrument' ? [step.spec.name] : []));
  const block = { instruments: [...new Set([...(spec?.hold ?? []), ...used])] };
  return steps.map((step) => ({ ...step, block }));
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
      ? t`${kind} and ${second} are two steps. Start each with "- ".`
      : t`"${first}" is no step. Write one of ${STEP_KINDS.join(', ')}, and a colon.`;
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
  const { accept = [], tolerance } = options;
  const step = { kind, spec, line: source.lineOf(place), accept, tolerance, place } as Step;
  return { ...step, title: options.name ?? titleOf(step) };
}

function titleOf({ kind, spec }: Step): string {
  switch (kind) {
    case 'expect':
    case 'set':
      return TITLE_OF[kind](listed(Object.keys(spec), 2));
    case 'exec':
    case 'measure':
    case 'wait':
      return TITLE_OF[kind](String(spec.path));
    case 'login':
    case 'reboot':
    case 'verify':
      return FIXED_TITLES[kind];
    case 'restore':
      return TITLE_OF.restore(String(spec.file));
    case 'flash':
      return TITLE_OF.flash(spec.image);
    case 'prompt':
      return spec.as ? TITLE_OF.prompt(spec.as) : FIXED_TITLES.prompt;
    case 'instrument':
      return spec.as
        ? TITLE_OF.instrument(spec.as, spec.name)
        : `${spec.name}: ${spec.query ?? spec.send}`;
    case 'compute':
      return TITLE_OF.compute(spec.as ?? spec.expression);
    case 'pause':
      return TITLE_OF.pause(String(spec));
    case 'key':
      return TITLE_OF.key(spec.as);
    case 'run':
      return TITLE_OF.run(String(spec.command[0]));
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
