import { titleOf } from './names';
import { nameOf } from './tree';

/* eslint-disable lingui/no-unlocalized-strings -- parts of a device's own name, which stays English */
/** Only what has one meaning in a battery system. "Dis" alone may also be "disable". */
const WORDS: [RegExp, string][] = [
  [/\bChg\b/g, 'Charge'],
  [/\bDis(?= (Limit|Min|Max|Current|Total|Enable)\b)/g, 'Discharge'],
  [/\bBat\b/g, 'Battery'],
  [/\bNom\b/g, 'Nominal'],
  [/\bOcv\b/g, 'Open-Circuit Voltage'],
  [/\b(SOC|Soc)\b/g, 'State of Charge'],
  [/\b(SOH|Soh)\b/g, 'State of Health'],
  [/\bWi Fi\b/g, 'Wi-Fi'],
];
/* eslint-enable lingui/no-unlocalized-strings */

/** An item's title, without the abbreviations if it was only made from the name. */
export function spelledOut({ path, title }: { path: string; title: string }): string {
  const plain = WORDS.reduce((text, [word, full]) => text.replace(word, full), title);
  return plain !== title && title === titleOf(nameOf(path)) ? plain : title;
}
