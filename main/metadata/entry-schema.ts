import { LosslessNumber } from 'lossless-json';
import { z } from 'zod';
import { prettyUnit } from '../../shared/names';
import { ITEM_CLASSES } from '../../shared/tree';
import type { MetadataEntry } from './metadata';

const numberText = (pattern: RegExp, error: string): z.ZodType<string> =>
  z
    .custom((json) => json instanceof LosslessNumber || typeof json === 'string', { error })
    .transform((json) => String(json).trim().replace(/\.0+$/, ''))
    .refine((text) => pattern.test(text), { error });

const limit = numberText(/^-?\d+(\.\d+)?(e[+-]?\d{1,3})?$/i, 'expected a number such as 3.65');
const whole = numberText(/^-?\d{1,20}$/, 'expected a whole number');
const bit = numberText(/^([1-5]?\d|6[0-3])$/, 'expected a bit number from 0 to 63');
const words = z.union([z.string(), z.record(z.string(), z.string().nullable())], {
  error: 'expected text, or text by language such as {"en": "…"}',
});
type Words = z.infer<typeof words>;

/** A list of names counted from 0, names with their numbers, or numbers with their names. */
function namedNumbers(number: z.ZodType<string>, error: string): z.ZodType<[string, Words][]> {
  return z
    .union(
      [
        z.array(words).transform((names) => names.map((name, at) => [String(at), name])),
        z.record(z.string().regex(/^-?\d+$/), words).transform(Object.entries),
        z
          .record(z.string(), number)
          .transform((map) => Object.entries(map).map(([a, b]) => [b, a])),
      ],
      { error },
    )
    .transform((pairs): unknown => pairs)
    .pipe(z.array(z.tuple([number, words])));
}

const scalar = z.union([z.string(), z.boolean(), z.instanceof(LosslessNumber)]).transform(String);

/** Libre Solar's files have null for what they do not state. */
export const entrySchema = z.object({
  title: words.nullish(),
  description: words.nullish(),
  unit: z.string().nullish(),
  min: limit.nullish(),
  max: limit.nullish(),
  enum: namedNumbers(whole, 'expected a list of names, or names with whole numbers').nullish(),
  flags: namedNumbers(bit, 'expected names with bit numbers from 0 to 63').nullish(),
  default: z.union([scalar, z.array(scalar).transform((list) => `[${list.join(', ')}]`)]).nullish(),
  class: z.enum(ITEM_CLASSES).nullish(),
  restart: z.boolean().nullish(),
});
export type StatedEntry = z.infer<typeof entrySchema>;

export function languagesOf({ title, description }: StatedEntry): string[] {
  return [title, description].flatMap((text) =>
    text && typeof text === 'object' ? Object.keys(text) : [],
  );
}

export function entryIn(stated: StatedEntry, language: string): MetadataEntry {
  const say = (text: Words | null | undefined): string | undefined => {
    const byLanguage: Record<string, string | null> =
      typeof text === 'string' ? { en: text } : (text ?? {});
    const tried = [language, language.split('-')[0] ?? '', 'en', ...Object.keys(byLanguage)];
    // Libre Solar marks a title that is still to be written with question marks.
    return tried.map((code) => byLanguage[code]).find((it) => it && /[^?\s]/.test(it)) ?? undefined;
  };
  return {
    title: say(stated.title),
    description: say(stated.description),
    unit: stated.unit ? prettyUnit(stated.unit) : (stated.unit ?? undefined),
    min: stated.min ?? undefined,
    max: stated.max ?? undefined,
    choices: stated.enum?.map(([value, label]) => ({ value, label: say(label) ?? value })),
    flags: stated.flags
      ?.map(([at, label]) => ({ bit: Number(at), label: say(label) ?? at }))
      .sort((a, b) => a.bit - b.bit),
    defaultText: stated.default ?? undefined,
    needsRestart: stated.restart ?? undefined,
    class: stated.class ?? undefined,
  };
}
