import { z } from 'zod';

export const RECIPE_VERSION = 1;

const text = z.string('Expected text.').min(1, 'It is empty.');
const path = text.describe('A path on the device, such as Conf/sCapacity_Ah');
const file = text.describe('A file, relative to the recipe');
const scalar = z.union(
  [z.string(), z.number(), z.boolean()],
  'Expected a value. A placeholder needs quotes, as in "{serial}", and a fraction a point.',
);
const value = z.union(
  [scalar, z.array(scalar)],
  'Expected a value or a list. A placeholder needs quotes, as in "{serial}", and a fraction a point.',
);
const values = z
  .record(z.string(), value, 'Expected paths with their values, as in { Conf/sCellCount: 16 }.')
  .refine((entries) => Object.keys(entries).length > 0, 'Name at least one item.');
const name = text
  .regex(/^[A-Za-z]\w*$/, 'A name has letters, digits and _, and starts with a letter.')
  .describe('Keeps the result as a {placeholder} for later steps');
const pattern = text.describe('A regular expression that the whole input must match');

/** The reader keeps the spelling of a number such as 1.0 or 007, as text. */
const numeric = <T extends z.ZodType>(type: T): z.ZodPreprocess<T> =>
  z.preprocess((given) => (typeof given === 'string' && given ? Number(given) : given), type);
const seconds = numeric(z.number('Expected seconds, as a number.').positive().max(86_400));
const count = numeric(z.int('Expected a whole number.').min(0));

const limits = {
  path,
  min: scalar.optional(),
  max: scalar.optional(),
  equals: value.optional(),
  as: name.optional(),
};

export const STEP_SCHEMAS = {
  expect: values,
  login: z.strictObject({ env: text.regex(/^\w+$/, 'Name an environment variable.') }),
  restore: z.strictObject({
    file,
    only: z.array(path).optional(),
    include: z.array(z.enum(['per-unit', 'secret', 'runtime'])).optional(),
  }),
  set: values,
  exec: z.strictObject({
    path,
    args: z.array(scalar).optional(),
    returns: scalar.optional(),
    as: name.optional(),
  }),
  measure: z.strictObject(limits),
  wait: z.strictObject({ ...limits, timeout: seconds.optional() }),
  prompt: z.strictObject({
    text,
    as: name.optional(),
    pattern: pattern.optional(),
    secret: z.boolean().optional(),
  }),
  reboot: z.strictObject({ path, timeout: seconds.optional(), uptime: path.optional() }),
  flash: z.strictObject({ image: file, version: scalar.optional() }),
  verify: z.union([z.literal('all'), z.array(path).min(1)], 'Write "all", or a list of paths.'),
};

export type StepKind = keyof typeof STEP_SCHEMAS;
export const STEP_KINDS = Object.keys(STEP_SCHEMAS) as StepKind[];

/** `reboot: Device/xReset` is short for `reboot: { path: Device/xReset }`. */
export const SHORT_FORMS: Partial<Record<StepKind, string>> = {
  restore: 'file',
  exec: 'path',
  prompt: 'text',
  reboot: 'path',
  flash: 'image',
};

export const stepOptionsSchema = z.strictObject({
  name: text.optional().describe('What the operator and the record call the step'),
  accept: z
    .array(z.enum(['rounded', 'write-only']), 'Expected a list, as in [rounded].')
    .optional()
    .describe('What the step lets pass although it cannot be proven'),
});

export const headSchema = z.strictObject(
  {
    recipe: numeric(
      z.literal(RECIPE_VERSION, 'This version reads recipes that start with "recipe: 1".'),
    ),
    name: text,
    serial: z
      .strictObject({
        format: text
          .optional()
          .describe('Text with {n} or {n:WIDTH} for a counter, or with {scan}'),
        start: count.optional(),
        end: count.optional(),
        units: file.optional(),
      })
      .optional(),
    units: file.optional().describe('A CSV or xlsx file with a "serial" column, one row per unit'),
    scan: z.strictObject({ pattern }).optional().describe('Each run starts with a scanned label'),
    secrets: z.array(text).optional().describe('Placeholders whose values are never recorded'),
    metadata: file.optional(),
    steps: z.array(z.unknown(), 'Expected a list of steps.').min(1, 'There are no steps.'),
  },
  'It must start with "recipe: 1", a name and steps.',
);

export type Head = z.infer<typeof headSchema>;
export type Given = z.infer<typeof value>;
export type SpecOf<Kind extends StepKind> = z.infer<(typeof STEP_SCHEMAS)[Kind]>;
export type Allowance = NonNullable<z.infer<typeof stepOptionsSchema>['accept']>[number];

export type StepOf<Kinds extends StepKind> = {
  [Kind in Kinds]: {
    kind: Kind;
    spec: SpecOf<Kind>;
    title: string;
    line: number;
    accept: Allowance[];
  };
}[Kinds];
export type Step = StepOf<StepKind>;

/** What docs/recipe.schema.json holds. */
export function recipeJsonSchema(): object {
  const steps = STEP_KINDS.map((kind) =>
    stepOptionsSchema.extend({
      [kind]: SHORT_FORMS[kind] ? z.union([text, STEP_SCHEMAS[kind]]) : STEP_SCHEMAS[kind],
    }),
  );
  const recipe = headSchema.extend({ steps: z.array(z.union(steps)).min(1) });
  return z.toJSONSchema(recipe.meta({ title: 'ThingSet Studio recipe' }), { target: 'draft-7' });
}
