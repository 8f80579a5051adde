import { StudioError } from '../../shared/errors';
import { t } from '../../shared/language/english';
import { IN_PLAIN_WORDS } from '../files/schema-words';
import { BUILT_IN_JSON } from './built-in-models';
import { buildTree } from './format/build-tree';
import { checkBehaviours } from './format/check-behaviours';
import { CONVENTIONS } from './format/conventions';
import type { DataObject } from './format/data-object';
import { ModelProblem, modelSchema, type ModelSpec } from './format/schema';

/** A checked device description. Many nodes can share one. */
export interface Model extends Omit<ModelSpec, 'objects' | 'behind' | 'saves'> {
  root: DataObject;
  /** All objects but the root, in the device's order. */
  objects: DataObject[];
  saves: 'on-write' | 'on-call';
  behind: { model: Model; nodeId?: string }[];
  /** The model as one node needs it: a copy, if switches change its tree. */
  forNode(): Model;
}

/** `source` names the model in error messages. */
export function parseModel(json: unknown, source: string): Model {
  try {
    return compile(json, source);
  } catch (error) {
    if (!(error instanceof ModelProblem)) throw error;
    throw new StudioError('bad-file', t`${source} is not a valid device model. ${error.message}.`);
  }
}

function compile(json: unknown, source: string): Model {
  const parsed = modelSchema.safeParse(json, IN_PLAIN_WORDS);
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    const keys = (issue?.path ?? []).filter((key) => key !== 'objects' && key !== 'children');
    throw new ModelProblem(keys.join('/'), issue?.message ?? parsed.error.message);
  }
  const spec = parsed.data;
  const { root, objects } = buildTree(spec);
  checkBehaviours(spec, root, objects);
  const behind = spec.behind.map(({ model, nodeId }, index) => ({
    model: parseModel(resolveBuiltIn(model), `Node ${index + 1} behind ${source}`),
    nodeId,
  }));
  if (behind.some(({ model }) => model.behind.length > 0)) {
    throw new ModelProblem('behind', 'a gateway cannot be behind another');
  }
  const saves = spec.saves ?? CONVENTIONS[spec.dialect].saves;
  const changes = objects.some((object) => object.spec.shownIf);
  const forNode = (): Model => (changes ? { ...model, ...buildTree(spec) } : model);
  const model: Model = { ...spec, root, objects, behind, saves, forNode };
  return model;
}

function resolveBuiltIn(model: unknown): unknown {
  if (typeof model !== 'string') return model;
  if (!BUILT_IN_JSON.has(model)) throw new ModelProblem('behind', `"${model}" is not built in`);
  return BUILT_IN_JSON.get(model);
}
