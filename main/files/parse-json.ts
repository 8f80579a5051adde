import jsonc, { type Node, type ParseError } from 'jsonc-parser';
import { LosslessNumber } from 'lossless-json';
import { badFile } from './file-errors';

const MAX_DEPTH = 64;
const MAX_JSON_VALUES = 2_000_000;
const OPTIONS = { allowTrailingComma: true };

/** JSON as people save it, with comments and trailing commas, and with each part's place. */
export class JsonDocument {
  readonly root: Node;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {
    this.checkLimits();
    const errors: ParseError[] = [];
    const root = jsonc.parseTree(text, errors, OPTIONS);
    const [first] = errors;
    if (text.trim() === '')
      throw badFile(file, 'The file is empty. Check that it is the right one.');
    if (first || !root) {
      const problem = first
        ? jsonc
            .printParseErrorCode(first.error)
            .replace(/\B[A-Z]/g, ' $&')
            .toLowerCase()
        : '';
      throw badFile(
        file,
        `Invalid JSON in line ${this.lineOf(first ?? { offset: 0 })}: ${problem}. Correct it in a text editor.`,
      );
    }
    this.root = root;
  }

  lineOf({ offset }: { offset: number }): number {
    return this.text.slice(0, offset).split(/\r\n?|\n/).length;
  }

  /** An object's members in order, repeated keys included. */
  membersOf(node: Node): [key: string, value: Node][] {
    return (node.children ?? []).flatMap(({ children: [key, value] = [] }): [string, Node][] =>
      key && value ? [[String(key.value), value]] : [],
    );
  }

  /** Every number is a `LosslessNumber`, so that no digit is lost. */
  valueOf(node: Node): unknown {
    if (node.type === 'number')
      return new LosslessNumber(this.text.slice(node.offset, node.offset + node.length));
    if (node.type === 'array') return (node.children ?? []).map((child) => this.valueOf(child));
    if (node.type !== 'object') return node.value;
    const members = this.membersOf(node);
    const seen = new Set<string>();
    const repeated = members.find(([key]) => seen.has(key) || !seen.add(key));
    if (repeated) {
      throw badFile(
        this.file,
        `"${repeated[0]}" in line ${this.lineOf(repeated[1])} is given twice. Remove one.`,
      );
    }
    return Object.fromEntries(members.map(([key, value]) => [key, this.valueOf(value)]));
  }

  /** Before the tree is built, which takes a hundred times the memory of the text. */
  private checkLimits(): void {
    let [depth, values] = [0, 0];
    const refuse = (problem: string): never => {
      throw badFile(this.file, `${problem} Check that it is the right file.`);
    };
    const count = (): void => {
      if (++values > MAX_JSON_VALUES) refuse(`It has more than ${MAX_JSON_VALUES} values.`);
    };
    const enter = (): void => {
      count();
      if (++depth > MAX_DEPTH) refuse(`It is nested too deeply, past ${MAX_DEPTH} levels.`);
    };
    const leave = (): void => void depth--;
    const visitor = {
      onObjectBegin: enter,
      onArrayBegin: enter,
      onObjectEnd: leave,
      onArrayEnd: leave,
    };
    jsonc.visit(this.text, { ...visitor, onLiteralValue: count, onError: count }, OPTIONS);
  }
}

export function parseJsonFile(text: string, file: string): unknown {
  const document = new JsonDocument(text, file);
  return document.valueOf(document.root);
}
