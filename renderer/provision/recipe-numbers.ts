// A recipe is a file, so its numbers have a point whatever the user's locale.
import { unitOf } from '../../shared/names';
import { parseInput } from '../../shared/parse-input';
import type { StepTarget } from '../../shared/recipe-outline';
import { nameOf } from '../../shared/tree';
import { isNumber } from '../../shared/value';
import { formats } from '../language/language';

/** A fraction, and the unit that may follow it. */
const FRACTION = /^\s*([-+−]?\d*[.,]\d+(?:e[-+]?\d+)?)(\s*[^\d.,;]*)$/i;
const withoutBrackets = (text: string): string => text.replace(/^\s*\[(.*)\]\s*$/, '$1');

export function asShown(text: string): string {
  if (!formats.hasDecimalComma) return text;
  if (withoutBrackets(text) === text) return FRACTION.test(text) ? text.replace('.', ',') : text;
  return formats.number(text);
}

/** Refuses a number that could have a separator of thousands. All else is for the recipe to judge. */
export function withPoint(typed: string): string {
  if (typed.includes(';')) {
    const parts = withoutBrackets(typed).replace(/;\s*$/, '').split(';');
    return `[${parts.map((part) => withPoint(part.trim())).join(', ')}]`;
  }
  const { hasDecimalComma } = formats;
  // The recipe would split "[3,2]" at what may be a decimal comma.
  if (hasDecimalComma && withoutBrackets(typed) !== typed && /\d,\d/.test(typed))
    parseInput(typed, { kind: 'array', element: { kind: 'f64' } }, { decimalComma: true });
  const [, figure, unit = ''] = FRACTION.exec(typed) ?? [];
  if (figure === undefined) return typed;
  parseInput(figure, { kind: 'f64' }, { decimalComma: hasDecimalComma });
  return figure.replace(',', '.').replace('−', '-') + unit;
}

/** By what a unit holds there, and without one by the item's name. A version is no number. */
export function holdsNumbers(path: string, target: StepTarget | undefined): boolean {
  if (target?.kind !== 'item' || !target.value) return unitOf(nameOf(path)) !== undefined;
  const { value } = target;
  return value.type === 'array' ? value.items.every(isNumber) : isNumber(value);
}
