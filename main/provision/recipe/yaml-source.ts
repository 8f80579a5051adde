import { LineCounter, isMap, isNode, isScalar, isSeq, parseDocument, visit } from 'yaml';
import type { z } from 'zod';
import { StudioError, messageOf } from '../../../shared/errors';
import { t } from '../../../shared/language/english';
import { badFile } from '../../files/file-errors';
import { refuseBlankOrFenced } from '../../files/file-kind';
import { IN_PLAIN_WORDS, isMissing } from '../../files/schema-words';
import { YAML_ERRORS } from './yaml-errors';

export type Place = PropertyKey[];

const MOST_PROBLEMS = 10;
const MAX_LENGTH = 256 * 1024;

export interface Problem {
  line: number;
  text: string;
}

export class YamlProblems extends StudioError {
  constructor(
    file: string,
    readonly problems: Problem[],
    cause: Error | undefined,
  ) {
    const lines = problems
      .slice(0, MOST_PROBLEMS)
      .map(
        ({ line, text }, at) =>
          `${at === 0 ? t`${file}, line ${line}` : t`Also line ${line}`}: ${text}`,
      );
    super('bad-file', lines.join(' '), { cause });
  }
}

/** Text from a web page is laid out with no-break spaces, which YAML takes for part of a key. */
export function plainText(text: string): string {
  return text
    .replace(/\r\n?/g, '\n')
    .replace(/\cZ$/, '')
    .replace(/^[ \u00a0]*(?:-\u00a0)?(?:\w+:\u00a0)?/gm, (lead) => lead.replaceAll('\u00a0', ' '));
}

/** A YAML file that collects what is wrong with it, each problem with its line. */
export class YamlSource {
  readonly data: unknown;
  private readonly root: unknown;
  private readonly lines = new LineCounter();
  /** The first error of a file that the recipe names. */
  private cause: Error | undefined;
  private readonly problems: Problem[] = [];

  constructor(
    text: string,
    private readonly file: string,
  ) {
    if (text.length > MAX_LENGTH) {
      throw badFile(
        file,
        t`It is larger than ${MAX_LENGTH / 1024} KiB. Put long lists of settings in a file that a restore step names.`,
      );
    }
    refuseBlankOrFenced(text, file);
    const plain = plainText(text);
    // Pretty errors quote the line, which may hold a secret.
    const document = parseDocument(plain, { lineCounter: this.lines, prettyErrors: false });
    const [error] = [...document.errors, ...document.warnings];
    if (error?.code === 'RESOURCE_EXHAUSTION') {
      throw badFile(file, t`It is nested too deeply. Check that it is the right file.`);
    }
    if (error) {
      const { line } = this.lines.linePos(error.pos[0]);
      this.reportLine(line, YAML_ERRORS[error.code] ?? `${error.message}.`);
    }
    visit(document, {
      Scalar: (_, node) => {
        // As numbers, 007, 1.10 and 9007199254740993 would all change.
        if (typeof node.value === 'number' && String(node.value) !== node.source)
          node.value = node.source;
        if (node.type === 'PLAIN' && /^[“”„‘’]/.test(node.source ?? ''))
          this.reportLine(this.lineOfNode(node) ?? 1, t`Use straight quotes ("), not curly ones.`);
      },
    });
    this.root = document.contents;
    try {
      this.data = document.toJS();
    } catch (cause) {
      this.reportLine(1, `${messageOf(cause)}.`);
    }
    this.throwProblems();
  }

  /** The line of a key or an element, or of the nearest one above it that exists. */
  lineOf(place: Place): number {
    let [node, line] = [this.root, 1];
    for (const key of place) {
      const pair = isMap(node)
        ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key)
        : undefined;
      node = isSeq(node) ? node.items[Number(key)] : pair?.value;
      line = this.lineOfNode(pair?.key ?? node) ?? line;
    }
    return line;
  }

  report(place: Place, text: string, cause?: Error): void {
    this.cause ??= cause;
    this.reportLine(this.lineOf(place), text);
  }

  /** Gives undefined, and reports why, if the data at `place` does not fit. */
  parse<T>(schema: z.ZodType<T>, data: unknown, place: Place): T | undefined {
    const result = schema.safeParse(data, IN_PLAIN_WORDS);
    for (const issue of result.error?.issues ?? []) {
      const at = [...place, ...issue.path];
      const key = at.findLast((part) => typeof part === 'string');
      if (issue.code === 'unrecognized_keys') {
        for (const extra of issue.keys) this.report([...at, extra], t`"${extra}" is unknown here.`);
      } else if (isMissing(issue)) {
        this.report(at, t`"${key}" is missing.`);
      } else {
        this.report(at, `${key ?? t`This is no recipe`}: ${issue.message.replace(/\.?$/, '.')}`);
      }
    }
    return result.data;
  }

  throwProblems(): void {
    if (this.problems.length === 0) return;
    const problems = this.problems.toSorted((a, b) => a.line - b.line);
    throw new YamlProblems(this.file, problems, this.cause);
  }

  reportLine(line: number, text: string): void {
    this.problems.push({ line, text });
  }

  private lineOfNode(node: unknown): number | undefined {
    return isNode(node) && node.range ? this.lines.linePos(node.range[0]).line : undefined;
  }
}
