import type { z } from 'zod';
import { plural, t } from '../../shared/language/english';

type Issue = z.core.$ZodRawIssue;

const NUMBER = t`expected a number`;
const LIST = t`expected a list`;
const KEYS = t`expected keys with their values`;
const TYPES: Record<string, string> = {
  string: t`expected text`,
  number: NUMBER,
  int: t`expected a whole number`,
  boolean: t`expected true or false`,
  array: LIST,
  tuple: LIST,
  object: KEYS,
  record: KEYS,
};
const UNFIT = t`it is not of the expected form`;

const quoted = (words: readonly unknown[]): string =>
  words.map((it) => JSON.stringify(it)).join(', ');

function atLeast({ origin, minimum, inclusive }: Issue & { code: 'too_small' }): string {
  const count = Number(minimum);
  if (origin === 'number' || origin === 'int')
    return inclusive ? t`expected at least ${minimum}` : t`expected more than ${minimum}`;
  if (count === 1) return t`it must not be empty`;
  return origin === 'string'
    ? t`expected at least ${count} characters`
    : t`expected at least ${count} entries`;
}

function atMost({ origin, maximum, inclusive }: Issue & { code: 'too_big' }): string {
  const count = Number(maximum);
  if (origin === 'number' || origin === 'int')
    return inclusive ? t`expected at most ${maximum}` : t`expected less than ${maximum}`;
  return origin === 'string'
    ? plural(count, { one: 'expected at most # character', other: 'expected at most # characters' })
    : plural(count, { one: 'expected at most # entry', other: 'expected at most # entries' });
}

function wordsFor(issue: Issue): string {
  switch (issue.code) {
    case 'invalid_type':
      return issue.input === undefined ? t`it is missing` : (TYPES[issue.expected] ?? UNFIT);
    case 'too_small':
      return atLeast(issue);
    case 'too_big':
      return atMost(issue);
    case 'invalid_value': {
      const names = quoted(issue.values);
      return issue.values.length === 1 ? t`expected only ${names}` : t`expected one of ${names}`;
    }
    case 'unrecognized_keys': {
      const [key] = issue.keys;
      return t`the key "${key}" is not known`;
    }
    case 'invalid_key':
      return issue.issues[0]?.message ?? UNFIT;
    default:
      return UNFIT;
  }
}

/** For parsing a user's file: zod's own messages speak of JavaScript's types, and are in no catalogue. */
export const IN_PLAIN_WORDS = { error: wordsFor, reportInput: true };

export const isMissing = (issue: z.core.$ZodIssue): boolean =>
  issue.code === 'invalid_type' && issue.input === undefined;
