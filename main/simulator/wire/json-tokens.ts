import type { Device } from '../core/device';
import { STATUS, refuse } from './status';

/** Firmware sees JSON as a flat row of tokens, and checks little more than the brackets. */
export interface Token {
  kind: 'map' | 'list' | 'string' | 'word';
  /** As sent: a string is without its quotes, but keeps its escapes. */
  text: string;
  start: number;
  end: number;
}

const TOKEN_TABLE_SIZE = 50;
const STRING = /"((?:[^"\\]|\\["/\\bfnrt]|\\u[0-9a-fA-F]{4})*)"/y;
const WORD = /[^\t\r\n ,:\]}]+/y;

/** Gives the tokens up to the first error, if there is one. */
export function tokenize(payload: string, strict = false): { tokens: Token[]; valid: boolean } {
  const [source = ''] = payload.split('\0');
  const tokens: Token[] = [];
  const open: Token[] = [];
  for (let at = 0; at < source.length; at++) {
    const character = source.charAt(at);
    if (character === '{' || character === '[') {
      const kind = character === '{' ? 'map' : 'list';
      const token: Token = { kind, text: '', start: at, end: source.length };
      tokens.push(token);
      open.push(token);
    } else if (character === '}' || character === ']') {
      const token = open.pop();
      if (token?.kind !== (character === '}' ? 'map' : 'list')) return { tokens, valid: false };
      token.end = at + 1;
    } else if (!'\t\r\n ,:'.includes(character)) {
      const token = scanScalar(source, at);
      const offends = strict && token?.kind === 'word' && !isStrictWord(source, token, open.at(-1));
      if (!token || offends) return { tokens, valid: false };
      tokens.push(token);
      at = token.kind === 'string' ? token.end : token.end - 1;
    }
  }
  return { tokens, valid: open.length === 0 };
}

function scanScalar(source: string, at: number): Token | undefined {
  const quoted = source.charAt(at) === '"';
  const pattern = quoted ? STRING : WORD;
  pattern.lastIndex = at;
  const text = pattern.exec(source)?.[quoted ? 1 : 0];
  if (text === undefined || (!quoted && /[^ -~]/.test(text))) return undefined;
  const start = quoted ? at + 1 : at;
  return { kind: quoted ? 'string' : 'word', text, start, end: start + text.length };
}

/** A strict parser wants a word to start like a JSON value, to be no key, and not to come last. */
function isStrictWord(source: string, { text, start, end }: Token, container?: Token): boolean {
  const isKey = container?.kind === 'map' && !source.slice(0, start).trimEnd().endsWith(':');
  return /^[-\dtfn]/.test(text) && !isKey && end < source.length;
}

/** The C libraries tell their parser that its table is far larger than it is. */
export function tokenizeIntoTable(device: Device, payload: string, strict = false): Token[] {
  const { tokens, valid } = tokenize(payload, strict);
  if (tokens.length > TOKEN_TABLE_SIZE) {
    device.observer.harmed(`More than ${TOKEN_TABLE_SIZE} JSON tokens overwrite device memory.`);
    device.corruptAccessLevel();
    refuse(STATUS.badRequest, 'Invalid payload');
  }
  return valid ? tokens : refuse(STATUS.badRequest, 'JSON parsing error');
}

export const isScalarToken = ({ kind }: Token): boolean => kind === 'word' || kind === 'string';

/** Splits a text request at its first space. */
export function splitRequest(request: Buffer): { method: string; path: string; payload: string } {
  const text = request.toString('latin1');
  const space = text.includes(' ', 1) ? text.indexOf(' ', 1) : text.length;
  return { method: text.charAt(0), path: text.slice(1, space), payload: text.slice(space + 1) };
}
