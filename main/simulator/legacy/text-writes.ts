import { callFunction } from '../core/functions';
import { childNamed, type DataObject, type Scalar } from '../format/data-object';
import { Crash } from '../harm';
import { isScalarToken, type Token } from '../wire/json-tokens';
import { decodeBase64, fitsBuffer, holdsText, parsePlainJson } from '../wire/json-values';
import { STATUS, demandRole, refuse } from '../wire/status';
import { findPath, finishUpdate, type Library } from './library';
import { statusLine } from './text-values';

const STACK_BUFFER_BYTES = 20;

/** All pairs are checked before any is written. A last token without a partner is ignored. */
export function update(library: Library, parent: DataObject, tokens: Token[]): string {
  if (tokens.length < 2) refuse(STATUS.badRequest);
  const rest = tokens.slice(tokens[0]?.kind === 'map' ? 1 : 0);
  const pairs = rest.flatMap((key, index): [DataObject, Token][] => {
    const value = rest[index + 1];
    return index % 2 === 0 && value ? [[checkPair(library, parent, key, value), value]] : [];
  });
  for (const [index, [item, token]] of pairs.entries()) {
    if (item.kind !== 'item') continue;
    const value = parseToken(item, token);
    if (value !== undefined) library.device.write(item, value);
    else if (index < pairs.length - 1) {
      throw new Crash(`The bad value for ${item.path} is taken for the next name, which crashes.`);
    }
  }
  finishUpdate(library.device, parent);
  return statusLine(library, STATUS.changed);
}

function checkPair(library: Library, parent: DataObject, key: Token, value: Token): DataObject {
  const { copiesStringsToStack, stringTooLongStatus } = library.generation;
  if (key.kind !== 'string' || !isScalarToken(value)) refuse(STATUS.badRequest);
  const item = childNamed(parent, key.text) ?? refuse(STATUS.notFound);
  demandRole(library.device, item.write);
  if (holdsText(item)) {
    if (!fitsBuffer(item, value.text)) refuse(stringTooLongStatus);
    if (!copiesStringsToStack) return item;
    if (value.text.length > STACK_BUFFER_BYTES) {
      throw new Crash(`A string of more than ${STACK_BUFFER_BYTES} bytes overruns the stack.`);
    }
  }
  const unreadable = item.kind === 'item' && parseToken(item, value) === undefined;
  if (unreadable || value.text.length > STACK_BUFFER_BYTES) refuse(STATUS.unsupportedFormat);
  return item;
}

function parseToken(item: DataObject, token: Token): Scalar | undefined {
  if (!isScalarToken(token)) return undefined;
  if (!holdsText(item)) return parsePlainJson(item, token.text);
  if (token.kind !== 'string' || !fitsBuffer(item, token.text)) return undefined;
  return item.type === 'bytes' ? decodeBase64(token.text) : token.text;
}

export function exec(library: Library, object: DataObject, tokens: Token[]): string {
  const { device } = library;
  if (object.kind !== 'function' && tokens.length > 0) refuse(STATUS.badRequest);
  if (object === device.root) throw new Crash('A call with an empty path crashes.');
  demandRole(device, object.kind === 'function' ? object.write : []);
  const values = tokens.slice(tokens[0]?.kind === 'list' ? 1 : 0);
  for (const parameter of object.children) {
    const token = values.shift() ?? refuse(STATUS.badRequest);
    device.set(parameter, parseToken(parameter, token) ?? refuse(STATUS.unsupportedFormat));
  }
  if (values.length > 0) refuse(STATUS.badRequest);
  const result = callFunction(device, object);
  return statusLine(library, STATUS.valid) + (typeof result === 'bigint' ? ` ${result}` : '');
}

export function editSubset(
  library: Library,
  subset: DataObject,
  tokens: Token[],
  adds: boolean,
): string {
  const { device, generation } = library;
  const token = tokens[0] ?? refuse(STATUS.badRequest);
  if (tokens.length > 1 || subset.kind === 'array') refuse(STATUS.notImplemented);
  if (subset === device.root) throw new Crash('Adding or removing with an empty path crashes.');
  if (subset.kind !== 'subset' || token.kind !== 'string') refuse(STATUS.notAllowed);
  const member = generation.nestsMembers
    ? findPath(device, token.text)?.object
    : device.model.objects.find(({ name }) => name === token.text);
  device.setMember(subset, member ?? refuse(STATUS.notFound), adds);
  return statusLine(library, adds ? STATUS.created : STATUS.deleted);
}
