import { t } from '../../shared/language/english';
import { didYouMean, nearestName } from '../../shared/nearest-name';
import { nameOf, parentOf } from '../../shared/tree';
import { IN_PLAIN_WORDS } from '../files/schema-words';
import { ENTRY_KEYS, KEYS_OF_OBJECTS, KEYS_OF_PROFILES, type Place } from './entry';
import { entrySchema } from './entry-schema';
import type { Keys, LocatedJson } from './located-json';

/** A mistake that a metadata file gets away with, and a profile does not. */
export interface Slip {
  keys: Keys;
  text: string;
  /** The item that it has cost a limit. */
  unguards?: string;
}

const LIMIT_KEYS = ['min', 'max', 'maxLength', 'enum', 'minimum', 'maximum', 'minval', 'maxval'];

const RISING_LIMITS = [
  ['min', 'max'],
  ['softMin', 'softMax'],
  ['min', 'softMax'],
  ['softMin', 'max'],
] as const;

/** Throws for a value that cannot be meant. A field that is named in a slip is removed. */
export function checkEntries(source: LocatedJson, places: Place[]): Slip[] {
  return places.flatMap((place) => [...strayKeys(place), ...wrongFields(source, place)]);
}

function strayKeys({ path, keys, fields, strays }: Place): Slip[] {
  const unknown = (key: string, path: string, at: Keys): Slip => ({
    keys: at,
    unguards: nearestName(key, LIMIT_KEYS) ? path : undefined,
    text:
      (path ? t`"${key}" of ${path} is not a known key.` : t`"${key}" is not a known key.`) +
      didYouMean(key, ENTRY_KEYS),
  });
  // With "titel": {"en": "…"}, the mistake is not "en".
  const name = nameOf(path);
  const isMisspelt = Object.keys(fields).length === 0 && nearestName(name, KEYS_OF_OBJECTS);
  if (isMisspelt && strays.length > 0) return [unknown(name, parentOf(path), keys)];
  return strays.map((key) => unknown(key, path, [...keys, key]));
}

function wrongFields(source: LocatedJson, place: Place): Slip[] {
  const { path, keys } = place;
  const { error } = entrySchema.safeParse(place.fields, IN_PLAIN_WORDS);
  const slips = (error?.issues ?? []).map((issue): Slip => {
    const key = String(issue.path[0]);
    const text = `${t`"${key}" of ${path}`}: ${issue.message}.`;
    // Metadata files were free to use these keys for something else.
    if (!KEYS_OF_PROFILES.includes(key)) throw source.problem([...keys, key], text);
    place.fields = Object.fromEntries(Object.entries(place.fields).filter(([it]) => it !== key));
    return { keys: [...keys, key], text };
  });
  for (const [low, high] of RISING_LIMITS) {
    if (Number(place.fields[low] ?? -Infinity) <= Number(place.fields[high] ?? Infinity)) continue;
    const text = t`"${low}" of ${path} is above its "${high}", so no value would fit.`;
    throw source.problem([...keys, low], text);
  }
  return slips;
}
