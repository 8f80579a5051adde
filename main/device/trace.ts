import { formatQuoted, formatValue } from '../../shared/format-value';
import { childPath } from '../../shared/tree';
import { array, string, type Value } from '../../shared/value';
import { modeOf } from '../protocol/codec';
import type { Reply, Request } from '../protocol/message';

/** Receives wire traffic, with secrets and function arguments already hidden. */
export type Trace = (kind: 'sent' | 'received' | 'log', text: string) => void;
export type SecretTest = (path: string) => boolean;

export const HIDDEN = '<hidden>';

/** Text as it is, binary as hex. */
export function showMessage(message: Buffer, hidePayload = false): string {
  if (modeOf(message) === 'binary') {
    const hex = message.toString('hex', 0, hidePayload ? 1 : undefined).replace(/..(?!$)/g, '$& ');
    return hidePayload ? `${hex} ${HIDDEN}` : hex;
  }
  const text = message.toString('utf8');
  return hidePayload ? text.replace(/ .*/s, ` ${HIDDEN}`) : text;
}

export function showRequest(message: Buffer, request: Request, isSecret: SecretTest): string {
  const secret =
    (request.op === 'exec' && request.args.length > 0) ||
    (request.op === 'update' && request.changes.some(({ item }) => isSecret(item.path)));
  return showMessage(message, secret);
}

export function showReply(
  message: Buffer,
  { payload, malformed }: Reply,
  request: Request,
  isSecret: SecretTest,
): string {
  if (request.op !== 'get' && request.op !== 'fetch' && request.op !== 'record') {
    return showMessage(message, request.op === 'exec' && isSecret(request.target.path));
  }
  if (!payload) return showMessage(message, malformed !== undefined);
  const masked =
    request.op === 'fetch'
      ? maskList(
          payload,
          request.keys.map((key) => isSecret(key.path)),
        )
      : mask(payload, request.target.path, isSecret);
  if (formatQuoted(masked) === formatQuoted(payload)) return showMessage(message);
  return showMessage(message, true).replace(HIDDEN, () => formatQuoted(masked));
}

function maskList(payload: Value, secret: boolean[]): Value {
  if (!secret.includes(true)) return payload;
  // A short list, or a bare value, cannot be matched to the keys.
  if (payload.type !== 'array' || payload.items.length !== secret.length) return string(HIDDEN);
  return array(payload.items.map((item, index) => (secret[index] ? string(HIDDEN) : item)));
}

function mask(value: Value, path: string, isSecret: SecretTest): Value {
  if (value.type !== 'map') return isSecret(path) && value.type !== 'null' ? string(HIDDEN) : value;
  // A value that comes under an ID may be anything, a secret too.
  const entries = value.entries.map(([key, item]): [Value, Value] => [
    key,
    key.type === 'string'
      ? mask(item, childPath(path, formatValue(key)), isSecret)
      : string(HIDDEN),
  ]);
  return { type: 'map', entries };
}
