import { t } from '../../shared/language/english';
import type { LinkField } from '../../shared/link-form';
import { isSecretName } from '../../shared/secrets';
import { DIALECT_IDS, type DialectId } from '../../shared/tree';
import { AddressOptions, usage } from '../link/address-options';
import { choicesOf } from '../link/fields';
import type { Target } from '../link/kind';
import { portName } from '../link/serial/port-name';
import type { Mode } from '../protocol/dialect';
import { DIALECTS } from '../protocol/dialects';
import { expandName } from './device-names';
import { LINK_KINDS } from './kinds';

export type LinkAddress = Target & ReturnType<(typeof LINK_KINDS)[number]['parse']>;

export interface Address {
  link: LinkAddress;
  /** The node behind a gateway. */
  node?: string;
  mode?: Mode;
  /** These two hold unless the front end gives its own. */
  timeoutMs?: number;
  dialect?: DialectId;
}

/** The options of every kind of link. */
export const COMMON_FIELDS: LinkField[] = [
  {
    name: 'timeoutMs',
    label: t`Time-out, in ms`,
    placeholder: '2000',
    hint: t`For each answer, and for a unit to start.`,
  },
  {
    name: 'dialect',
    label: t`Protocol`,
    choices: choicesOf({
      [t`As detected`]: '',
      ...Object.fromEntries(DIALECT_IDS.map((id) => [DIALECTS[id].label, id])),
    }),
  },
  {
    name: 'mode',
    label: t`Mode`,
    choices: choicesOf({ [t`As suits the request`]: '', [t`Text`]: 'text', [t`Binary`]: 'binary' }),
  },
].map((field) => ({ ...field, isRare: true }));

export function parseAddress(text: string): Address {
  const [, typed = '', query = ''] = /^([^?]*)\??(.*)$/s.exec(expandName(text).trim()) ?? [];
  const base = isHostAndPort(typed) ? `tcp://${typed}` : typed;
  const options = new AddressOptions(query);
  const nodes = options.takeAll('node');
  const [node, behind] = nodes;
  const malformed = nodes.find((it) => !/^[A-Za-z0-9_-]{1,64}$/.test(it));
  if (malformed !== undefined)
    throw usage(t`"${malformed}" is no node ID.`, { code: 'list-nodes' });
  const mode = options.choice('mode', ['text', 'binary']);
  const timeoutMs = options.integer('timeoutMs', 1, 600_000);
  const dialect = options.choice('dialect', [...DIALECT_IDS]);
  const [, scheme = '', rest = base] = /^([a-z]{2,}):(.*)$/is.exec(base) ?? [];
  const all = LINK_KINDS.flatMap((kind) => kind.examples);
  const examples = t`${all.slice(0, -1).join(', ')} or ${all.at(-1)}`;
  const kind = LINK_KINDS.find(({ schemes }) => schemes.includes(scheme.toLowerCase()));
  if (rest === '' && !kind?.standsAlone) throw usage(t`Name a device, such as ${examples}.`);
  if (!kind)
    throw usage(t`"${scheme}:" is not a kind of link that this version has. Use ${examples}.`);
  const link: LinkAddress = kind.parse({ base, rest, node, options });
  options.rejectRest();
  // The first would be written to in place of the one that is meant.
  if (new Set(nodes).size > (link.locate ? 2 : 1))
    throw usage(t`This link cannot reach a node through another. Give node= once.`);
  const routed = link.locate ? behind : link.picksNode ? undefined : node;
  return { link, node: routed, mode, timeoutMs, dialect };
}

/** Not `gsusb:0`, which has a scheme, nor `COM3:9600`, which is no host. */
function isHostAndPort(text: string): boolean {
  const host = /^(\[[\da-f:.]+\]|[\w.-]+):\d+$/i.exec(text)?.[1]?.toLowerCase();
  if (host === undefined || /^(com\d+|tty\w+)$/.test(host)) return false;
  return !LINK_KINDS.some(({ schemes }) => schemes.includes(host));
}

/** With its port as Windows lists it, for where addresses are told apart by their text. */
export function withPortName(text: string): string {
  return text
    .trim()
    .replace(
      /^(serial:|slcan:)?((?:\\\\\.\\)?com\d+:?)(?=\?|$)/i,
      (_, scheme: string = '', port: string) => scheme.toLowerCase() + portName(port),
    );
}

/** Whether the address names many nodes. */
export const isWholeBus = (text: string): boolean => !!parseAddress(text).link.openGroup;

/** The address of a node on the bus, or behind the gateway, at `address`. */
export function addressBehind(address: string, node: string): string {
  return `${address}${address.includes('?') ? '&' : '?'}node=${encodeURIComponent(node)}`;
}

export function holdsCredentials(address: string): boolean {
  if (!URL.canParse(address)) return false;
  const { username, password, searchParams } = new URL(address);
  const namesFile = (key: string): boolean => key === 'key' && /^(listen|mqtts):/i.test(address);
  const namesSecret = (key: string): boolean =>
    !namesFile(key) && (isSecretName(key) || /auth/i.test(key));
  // A broker's user has a password beside it. Elsewhere the name may be the token.
  const namesToken = username !== '' && !/^mqtts?:/i.test(address);
  return namesToken || password !== '' || [...searchParams.keys()].some(namesSecret);
}
