import { readFileSync } from 'node:fs';

export interface Recorded {
  note: string;
  scenario?: string;
  send?: string;
  recv?: string;
  sendHex?: string;
  recvHex?: string;
  report?: string;
  reportHex?: string;
  exportJson?: string;
  exportHex?: string;
  burst?: boolean;
  fault?: boolean;
  unsafe?: boolean;
  undefined?: boolean;
  responseBuffer?: number;
  stringEscaping?: boolean;
}

/** The lines of one recording of real firmware, such as `v0.6-text`. */
export function recording(name: string): Recorded[] {
  const text = readFileSync(new URL(`../fixtures/wire/${name}.jsonl`, import.meta.url), 'utf8');
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

const bytesOf = (text?: string, hex?: string) =>
  hex === undefined ? Buffer.from(text ?? '') : Buffer.from(hex, 'hex');

export const sentBytes = (line: Recorded) => bytesOf(line.send, line.sendHex);
export const receivedBytes = (line: Recorded) => bytesOf(line.recv, line.recvHex);
export const reportBytes = (line: Recorded) => bytesOf(line.report, line.reportHex);
