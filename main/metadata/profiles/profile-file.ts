import type { z } from 'zod';
import { t } from '../../../shared/language/english';
import { didYouMean } from '../../../shared/nearest-name';
import type { Rule } from '../../../shared/profile/profile';
import { isWithin } from '../../../shared/tree';
import { IN_PLAIN_WORDS, isMissing } from '../../files/schema-words';
import { checkEntries } from '../check-entries';
import { isObject, placesIn, type Place } from '../entry';
import { LocatedJson, type Keys } from '../located-json';
import type { MetadataDocument } from '../metadata';
import { documentOf, type StatedProfile } from './document';
import { referencesIn, sectionsOf } from './references';
import { keysAllowedAt, profileSchema } from './schema';
import { checkSetup } from './setup-schema';

const WRAPPED = '{"profile": 1, "fits": {"type": "…"}, "items": …}';

export interface ProfileFile {
  stated: StatedProfile;
  document: MetadataDocument;
}

/** Two of the three suffice, so that a typo in the third is reported as one. */
export function isProfile(json: unknown): boolean {
  return isObject(json) && ['profile', 'fits', 'items'].filter((key) => key in json).length >= 2;
}

export function parseProfile(text: string, file: string, name: string): ProfileFile {
  const source = new LocatedJson(text, file);
  if (isProfile(source.json)) return readProfile(source, name);
  throw source.problem(
    [],
    t`This is no profile. A metadata file becomes one as ${WRAPPED}, with its content as the items.`,
  );
}

/** A profile guards a unit unasked, so every mistake in it is an error, with its line. */
export function readProfile(source: LocatedJson, name: string): ProfileFile {
  const stated = validate(source);
  const places = sectionsOf(stated).flatMap(([{ items }, keys]) =>
    placesIn(items, '', [...keys, 'items']),
  );
  const [slip] = checkEntries(source, places);
  if (slip) throw source.problem(slip.keys, slip.text);
  checkReferences(source, stated, places);
  for (const [{ rules = [] }, keys] of sectionsOf(stated)) {
    rules.forEach((rule, at) => checkRule(source, rule, [...keys, 'rules', at]));
  }
  checkMatching(source, stated);
  checkSetup(source, stated.setup, stated.scaling !== undefined);
  const warningAt = (path: string, text: string): string | undefined => {
    const place = places.find((it) => it.path === path);
    return place && source.warning(place.keys, text);
  };
  return { stated, document: { ...documentOf(stated, name), warningAt } };
}

function validate(source: LocatedJson): StatedProfile {
  const { data, error } = profileSchema.safeParse(source.json, IN_PLAIN_WORDS);
  if (data) return data;
  // A misspelt key is also a missing one, and is the better clue.
  for (const issue of error.issues) {
    if (issue.code !== 'unrecognized_keys') continue;
    const [key = ''] = issue.keys;
    const hint = didYouMean(key, keysAllowedAt(issue.path));
    throw source.problem([...issue.path, key], t`"${key}" is not a known key here.` + hint);
  }
  const [issue] = error.issues as [z.core.$ZodIssue];
  const key = String(issue.path.findLast((it) => typeof it === 'string'));
  const text = isMissing(issue) ? t`"${key}" is missing.` : `"${key}": ${issue.message}.`;
  throw source.problem(issue.path, text);
}

function checkReferences(source: LocatedJson, stated: StatedProfile, places: Place[]): void {
  const known = new Set(places.map(({ path }) => path));
  for (const { path, keys, orGroup } of referencesIn(stated)) {
    if (known.has(path) || (orGroup && [...known].some((it) => isWithin(it, path)))) continue;
    const advice = didYouMean(path, known).trim() || t`Describe it there, if only with a title.`;
    throw source.problem(keys, t`${path} is not among the "items". ${advice}`);
  }
}

function checkRule(source: LocatedJson, rule: Rule, keys: Keys): void {
  const demands = [rule.below, rule.above, rule.length ?? rule.order];
  if (demands.filter((it) => it !== undefined).length !== 1)
    throw source.problem(keys, t`A rule takes one of "below", "above", or "length" and "order".`);
  if ([rule.below, rule.above].includes(rule.item))
    throw source.problem(keys, t`The rule compares ${rule.item} with itself.`);
  if ((rule.by ?? 0) > (rule.within ?? Infinity))
    throw source.problem(keys, t`"by" is above "within", so no value would fit.`);
}

function checkMatching(source: LocatedJson, { fits, older = [] }: StatedProfile): void {
  if (!fits.type && !fits.has) {
    throw source.problem(
      ['fits'],
      t`"fits" needs a "type" or "has", or it would fit other products.`,
    );
  }
  older.forEach(({ paths }, at) => {
    const targets = Object.values(paths);
    const [from, to] = Object.entries(paths).find(([, it], n) => targets.indexOf(it) !== n) ?? [];
    if (from) throw source.problem(['older', at, 'paths', from], t`Two paths lead to ${to}.`);
  });
}
