import { t } from './language/english';

const ITEM_PREFIX = /^[crwpstoz](?=[A-Z0-9_])/;
const ANY_PREFIX = /^(?:[a-z](?=[A-Z])|x-|[_.])/;
const PHYSICAL_UNIT =
  /_([numckMG]?(V|A|Ah|W|Wh|VA|var|Ohm|Hz|s|m|g|l|N|Nm|Pa|bar|J|F|H|K)|deg[CF]?|pct|ppm|rpm|dBm?|min|h|d|days?|bits?)\d?(_\w+)?$/;
const UNIT_SYMBOLS: Record<string, string> = {
  degC: '°C',
  degF: '°F',
  deg: '°',
  pct: '%',
  m2: 'm²',
  m3: 'm³',
  s2: 's²',
};

/** The letter that tells an item's kind since v0.5: `s` in `sCapacity_Ah`. */
export function itemPrefixOf(name: string): string | undefined {
  return ITEM_PREFIX.exec(name)?.[0];
}

/** Names with white space, slashes or quotes would change the meaning of a request. */
export function isAddressable(name: string): boolean {
  return /^[^\s/"\\\p{C}]{1,128}$/u.test(name);
}

function splitUnit(name: string): { stem: string; unit: string } {
  const at = name.indexOf('_', 1);
  return at < 0 ? { stem: name, unit: '' } : { stem: name.slice(0, at), unit: name.slice(at + 1) };
}

function splitWords(text: string): string[] {
  return (
    text.match(/\p{Lu}{2,}s(?!\p{Ll})|\p{Lu}+(?!\p{Ll})\d*|\p{Lu}?\p{Ll}+\d*|\d+|\p{L}+/gu) ?? []
  );
}

/** The words of a name in lower case, without its prefix. */
export function wordsOf(name: string): string[] {
  return splitWords(name.replace(ANY_PREFIX, '')).map((word) => word.toLowerCase());
}

/** The same for each way in which people type one name: case, spaces and punctuation are gone. */
export const lettersOf = (text: string): string => text.toLowerCase().replace(/[^\p{L}\d]/gu, '');

/** `sCellOvervoltage_V` gives "Cell Overvoltage". */
export function titleOf(name: string): string {
  if (name === 't_s') return t`Time`;
  const words = splitWords(splitUnit(name).stem.replace(ANY_PREFIX, ''));
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join(' ') || name;
}

/** `rSpeed_m_s` gives "m/s". */
export function unitOf(name: string): string | undefined {
  const { unit } = splitUnit(name);
  return /^[A-Za-z]/.test(unit) ? prettyUnit(unit) : undefined;
}

/** Puts back the characters that a name cannot hold: `degC` gives "°C". */
export function prettyUnit(unit: string): string {
  return unit
    .split(/[_-](?=\D)/)
    .map((part) => (Object.hasOwn(UNIT_SYMBOLS, part) ? UNIT_SYMBOLS[part] : part))
    .map((part) => part?.replace(/^u(?=[A-Zsm])/, 'µ').replace(/Ohm$/, 'Ω'))
    .join('/');
}

/** `sLowPass_Hz` has one, and `api_token` has none. */
export function hasPhysicalUnit(name: string): boolean {
  return PHYSICAL_UNIT.test(name);
}
