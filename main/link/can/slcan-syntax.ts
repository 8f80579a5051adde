import type { CanFrame } from './adapter';

/** The index is the digit of the `S` command. */
export const SLCAN_BITRATES = [10, 20, 50, 100, 125, 250, 500, 800, 1000].map(
  (kbit) => kbit * 1000,
);
export const BELL = '\x07';

const TIME_STAMP_DIGITS = 4;
const MAX_LINE = 256;

export function formatSlcanFrame({ id, extended, data }: CanFrame): string {
  const digits = `${id.toString(16).padStart(extended ? 8 : 3, '0')}${data.length}${data.toString('hex')}`;
  return `${extended ? 'T' : 't'}${digits.toUpperCase()}\r`;
}

export function parseSlcanFrame(line: string): CanFrame | undefined {
  // The letter's case tells the kind of ID, while the digits come in either case.
  const extended = line.startsWith('T');
  const idDigits = extended ? 8 : 3;
  const length = Number(line[1 + idDigits]);
  const hex = line.slice(2 + idDigits);
  const id = parseInt(line.slice(1, 1 + idDigits), 16);
  if (!/^[tT][0-9A-Fa-f]+$/.test(line) || !(length <= 8) || id >= 2 ** (extended ? 29 : 11))
    return undefined;
  if (![0, TIME_STAMP_DIGITS].includes(hex.length - 2 * length)) return undefined;
  return { id, extended, data: Buffer.from(hex.slice(0, 2 * length), 'hex') };
}

/** Cuts an adapter's output into lines. A refusal is a lone bell, with no line end. */
export class SlcanSplitter {
  private rest = '';

  push(chunk: Buffer): string[] {
    const text = this.rest + chunk.toString('latin1').replaceAll('\n', '');
    const lines = text.replaceAll(BELL, `${BELL}\r`).split('\r');
    this.rest = (lines.pop() ?? '').slice(-MAX_LINE);
    return lines;
  }
}
