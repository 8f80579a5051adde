import jsonc from 'jsonc-parser';
import { LosslessNumber } from 'lossless-json';
import { t } from '../../shared/language/english';
import { badFile } from './file-errors';
import { refuseBlankOrFenced } from './file-kind';

const MAX_DEPTH = 64;
const MAX_JSON_VALUES = 2_000_000;
/** Settings alone hold no records. */
const MAX_VISITED_VALUES = 250_000;

export interface JsonMember {
  /** From the top down. */
  keys: string[];
  value: unknown;
  line: number;
}

interface Container {
  /** Of an object: undefined for a list. */
  keys?: string[];
  values: unknown[];
  line: number;
}

/** JSON as people save it, with comments and trailing commas. Numbers are `LosslessNumber`s. */
export function parseJsonFile(text: string, file: string): unknown {
  return build(text, file);
}

/** Visits what nested objects hold besides objects, repeated keys included, and keeps none of it. */
export function visitJsonMembers(
  text: string,
  file: string,
  visit: (member: JsonMember) => void,
): void {
  build(text, file, visit);
}

/** Whether the outermost object has one of these keys. Reads no further than it must. */
export function hasTopKey(text: string, keys: string[]): boolean {
  const scanner = jsonc.createScanner(text, true);
  let [depth, last] = [0, ''];
  for (scanner.scan(); scanner.getTokenOffset() < text.length; scanner.scan()) {
    const start = text.charAt(scanner.getTokenOffset());
    if ('{['.includes(start)) depth++;
    else if ('}]'.includes(start)) depth--;
    else if (start === ':' && depth === 1 && keys.includes(last)) return true;
    last = scanner.getTokenValue();
  }
  return false;
}

const SYNTAX_ERRORS: Record<string, string> = {
  InvalidSymbol: t`invalid symbol`,
  InvalidNumberFormat: t`invalid number format`,
  PropertyNameExpected: t`property name expected`,
  ValueExpected: t`value expected`,
  ColonExpected: t`colon expected`,
  CommaExpected: t`comma expected`,
  CloseBraceExpected: t`close brace expected`,
  CloseBracketExpected: t`close bracket expected`,
  EndOfFileExpected: t`end of file expected`,
  InvalidCommentToken: t`invalid comment token`,
  UnexpectedEndOfComment: t`unexpected end of comment`,
  UnexpectedEndOfString: t`unexpected end of string`,
  UnexpectedEndOfNumber: t`unexpected end of number`,
  InvalidUnicode: t`invalid unicode`,
  InvalidEscapeCharacter: t`invalid escape character`,
  InvalidCharacter: t`invalid character`,
};

const tooMuch = (file: string, problem: string): Error =>
  badFile(file, problem, t`Check that it is the right file.`);

function checkDepth(depth: number, file: string): void {
  if (depth > MAX_DEPTH) throw tooMuch(file, t`It is nested too deeply, past ${MAX_DEPTH} levels.`);
}

/** In one pass and without a syntax tree, which takes forty times the memory of the text. */
function build(text: string, file: string, visit?: (member: JsonMember) => void): unknown {
  refuseBlankOrFenced(text, file);
  const top: Container = { values: [], line: 0 };
  const open: Container[] = [];
  /** The lines of the keys in the open objects. */
  const lines: number[] = [];
  const most = visit ? MAX_VISITED_VALUES : MAX_JSON_VALUES;
  let [values, lists] = [0, 0];
  const isVisited = (): boolean => !!visit && lists === 0;

  const add = (value: unknown, line: number): void => {
    if (++values > most) throw tooMuch(file, t`It has more than ${most} values.`);
    if (isVisited()) visit?.({ keys: open.map(({ keys }) => keys?.at(-1) ?? ''), value, line });
    else (open.at(-1) ?? top).values.push(value);
  };
  const enter = (line: number, keys?: string[]): void => {
    checkDepth(open.push({ keys, values: [], line: line + 1 }), file);
    if (!keys) lists++;
  };
  const leave = (): void => {
    const { keys, values: held, line } = open.pop() as Container;
    if (!keys) lists--;
    const keyLines = lines.splice(lines.length - (keys?.length ?? 0));
    // A copy has no room to grow.
    if (!keys) add(held.slice(), line);
    else if (!isVisited()) add(toObject(keys, held, keyLines, file), line);
  };

  jsonc.visit(
    text,
    {
      onObjectBegin: (_offset, _length, line) => enter(line, []),
      onArrayBegin: (_offset, _length, line) => enter(line),
      onObjectEnd: leave,
      onArrayEnd: leave,
      onObjectProperty: (key, _offset, _length, line) => {
        open.at(-1)?.keys?.push(key);
        lines.push(line + 1);
      },
      onLiteralValue: (value: unknown, offset, length, line) =>
        add(
          typeof value === 'number'
            ? new LosslessNumber(text.slice(offset, offset + length))
            : value,
          line + 1,
        ),
      onError: (error, _offset, _length, line) => {
        const problem = SYNTAX_ERRORS[jsonc.printParseErrorCode(error)];
        throw badFile(
          file,
          t`Invalid JSON in line ${line + 1}: ${problem}. Correct it in a text editor.`,
        );
      },
    },
    { allowTrailingComma: true },
  );
  return top.values[0];
}

function toObject(keys: string[], values: unknown[], lines: number[], file: string): object {
  const object: Record<string, unknown> = {};
  keys.forEach((key, at) => {
    if (Object.hasOwn(object, key))
      throw badFile(file, t`"${key}" in line ${lines[at]} is given twice. Remove one.`);
    const value = values[at];
    if (key !== '__proto__') object[key] = value;
    else
      Object.defineProperty(object, key, {
        value,
        enumerable: true,
        writable: true,
        configurable: true,
      });
  });
  return object;
}
