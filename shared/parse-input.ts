import { StudioError } from './errors';
import { t } from './language/english';
import type { Shape } from './shape';
import { canConvert, convertUnit, isMeasure, sameUnit } from './units';
import { array, bool, int, isNumber, string, type Value } from './value';

/** Apart from its sentence, so that it is shown in the reader's locale. */
const EXAMPLE = 1234.5;
export interface InputContext {
  /** May follow the number, as in "3.65 V". A multiple of it is converted, as in "3650 mV". */
  unit?: string;
  /** The unit of a number that has none after it, if that is stated elsewhere. */
  bareUnit?: string;
  /** The user's locale writes fractions with a comma, which settles `1,234` and unsettles `[3,2]`. */
  decimalComma?: boolean;
  /** A point may stand between thousands, which unsettles `1.234`. So it does beside a decimal comma. */
  pointMayGroup?: boolean;
  /** In a file, `[3,2]` is two elements as in JSON, however its other cells write fractions. */
  listsAsJson?: boolean;
  /** The number was never typed in a locale, as in a spreadsheet's own number cell. */
  pointIsDecimal?: boolean;
}

const TRUE_WORDS = ['true', 'on', 'yes', 'y', '1', 'wahr', 'vrai'];
const FALSE_WORDS = ['false', 'off', 'no', 'n', '0', 'falsch', 'faux'];
const NUMBER = /^([+-]?)(\d*)(?:([.,])(\d+))?(e[+-]?\d{1,3})?$/i;
const LONGEST_NUMBER = 100;

const unreadable = (message: string): StudioError => new StudioError('bad-value', message);

/** Reads what a person typed. Whether the item can hold it is for `fitValue` to say. */
export function parseInput(text: string, shape: Shape, context: InputContext = {}): Value {
  switch (shape.kind) {
    case 'string':
      return string(text);
    case 'bool':
      return parseSwitch(text.trim());
    case 'bytes':
      return parseHex(text);
    case 'array':
      return parseList(text, shape.element, context);
    case 'unknown':
      return guessValue(text, context);
    default:
      return parseNumber(text, shape.kind === 'int', context);
  }
}

function parseList(text: string, element: Shape, context: InputContext): Value {
  const commaIsDecimal = context.decimalComma && !context.listsAsJson && element.kind !== 'string';
  return array(splitList(text, commaIsDecimal).map((part) => parseElement(part, element, context)));
}

function parseElement(text: string, shape: Shape, context: InputContext): Value {
  return parseInput(
    shape.kind === 'string' ? text.replace(/^"(.*)"$/, '$1') : text,
    shape,
    context,
  );
}

function parseSwitch(text: string): Value {
  if (TRUE_WORDS.includes(text.toLowerCase())) return bool(true);
  if (FALSE_WORDS.includes(text.toLowerCase())) return bool(false);
  throw unreadable(t`"${text}" is neither on nor off. Write true or false.`);
}

function parseHex(text: string): Value {
  const hex = text
    .trim()
    .replace(/^0x|[\s:]/gi, '')
    .toLowerCase();
  if (/^([0-9a-f]{2})*$/.test(hex)) return { type: 'bytes', hex };
  throw new StudioError('bad-value', [{ code: 'not-hex' }]);
}

function parseNumber(typed: string, whole: boolean, context: InputContext): Value {
  const { unit, bareUnit } = context;
  const [, figure = typed, suffix] = /^\s*0x/i.test(typed) ? [] : splitUnit(typed);
  const stated = suffix ?? bareUnit;
  if (suffix && !(unit && canConvert(suffix, unit))) {
    if (!isMeasure(suffix)) return parseFigure(typed, whole, context);
    throw unreadable(
      unit
        ? t`"${typed}" is not a number in ${unit}. Convert it.`
        : t`"${typed}" is not a number alone, and this item names no unit. Write the number that it is to hold.`,
    );
  }
  if (suffix && bareUnit && !sameUnit(suffix, bareUnit))
    throw unreadable(t`"${typed}" is stated to be in ${bareUnit}. Correct one of the two units.`);
  if (!stated || !unit || sameUnit(stated, unit)) return parseFigure(figure, whole, context);
  const number = parseFigure(figure, false, context);
  const text = isNumber(number) ? convertUnit(number.text, stated, unit) : undefined;
  if (text === undefined)
    throw unreadable(t`"${typed}" has no exact value in ${unit}. Write it in ${unit}.`);
  return text.includes('.') ? { type: 'f64', text } : int(BigInt(text));
}

function splitUnit(typed: string): (string | undefined)[] {
  if (typed.length > LONGEST_NUMBER) return [];
  return /^(.*\d)\s*([^\d\s.,].*)$/.exec(typed.normalize('NFKC').trim()) ?? [];
}

function parseFigure(typed: string, whole: boolean, marks: InputContext): Value {
  const text = typed.normalize('NFKC').trim().replace('−', '-');
  if (/^0x[0-9a-f]{1,16}$/i.test(text)) return int(BigInt(text));
  // ThingSet++ shows switches as 1 and 0 in text mode, so they pass for integers.
  if (whole && /^(true|false)$/i.test(text)) return parseSwitch(text);

  const [match, sign, figures = '', separator, fraction = '', power = ''] = NUMBER.exec(text) ?? [];
  if (match === undefined || figures + fraction === '' || text.length > LONGEST_NUMBER) {
    throw unreadable(
      t`"${typed}" is not a number. Write it like ${EXAMPLE}, with no thousands separator.`,
    );
  }
  const looksGrouped = /^[1-9]\d{0,2}$/.test(figures) && fraction.length === 3 && !power;
  const { decimalComma, pointMayGroup = decimalComma } = marks;
  const mayGroup = separator === ',' ? !decimalComma : pointMayGroup;
  if (looksGrouped && !marks.pointIsDecimal && (whole || mayGroup)) {
    const small = `${figures}.${fraction}`.replace(/\.?0+$/, '');
    throw unreadable(
      t`"${text}" could mean ${small} or ${figures + fraction}. Write the one that you mean.`,
    );
  }
  const signed = `${sign === '-' ? '-' : ''}${figures || '0'}`;
  if (!fraction && !power) return int(BigInt(signed));
  return { type: 'f64', text: `${signed}${fraction && `.${fraction}`}${power}` };
}

function splitList(typed: string, commaIsDecimal = false): string[] {
  const bracketed = /^\s*\[(.*)\]\s*$/s.exec(typed)?.[1];
  const text = (bracketed ?? typed).trim();
  if (text === '') {
    if (bracketed === undefined) throw unreadable(t`Write [] for an empty list.`);
    return [];
  }
  // A list of one fraction is shown as "[3,2;]", since JSON writes two numbers as "[3,2]".
  if (text.includes(';'))
    return (commaIsDecimal ? text.replace(/;$/, '') : text).split(';').map((part) => part.trim());
  const isOneNumber = bracketed === undefined && NUMBER.test(splitUnit(text)[1] ?? text);
  if (commaIsDecimal && isOneNumber) return [text];
  const mayHoldDecimalCommas =
    /\d,\d/.test(text) &&
    (commaIsDecimal || /\s/.test(text) || (bracketed === undefined && NUMBER.test(text)));
  if (mayHoldDecimalCommas) {
    throw unreadable(
      t`The commas in "${text}" could separate values or decimals. Write [1.5, 2.5] or 1,5; 2,5.`,
    );
  }
  return text.split(text.includes(',') ? ',' : /\s+/).map((part) => part.trim());
}

/** For write-only items and parameters of unknown type. Quotes force text. */
function guessValue(text: string, context: InputContext): Value {
  const quoted = /^"(.*)"$/s.exec(text)?.[1];
  if (quoted !== undefined) return string(quoted);
  if (text === 'true' || text === 'false') return parseSwitch(text);
  const [, figure = text, suffix] = splitUnit(text);
  const hasUnit = suffix && context.unit && canConvert(suffix, context.unit);
  return /^-?\d/.test(text) && NUMBER.test(hasUnit ? figure : text)
    ? parseNumber(text, false, context)
    : string(text);
}
