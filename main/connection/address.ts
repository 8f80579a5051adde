import { StudioError } from '../../shared/errors';
import { SLCAN_BITRATES } from '../link/can/slcan-syntax';
import { NODE_ADDRESSES, type BusRoute } from '../link/can/thingset-ids';
import type { Framing } from '../link/link';
import type { Mode } from '../protocol/dialect';

export interface Endpoint {
  host: string;
  port: number;
}

export type AdapterAddress =
  | { kind: 'socketcan'; name: string }
  | { kind: 'slcan'; path: string; baud: number; bitrate: number }
  | { kind: 'rack'; nodes?: number };

export interface BusAddress {
  kind: 'can';
  adapter: AdapterAddress;
  route: BusRoute;
  /** An address on the bus, or a node ID. Without it, the whole bus is meant. */
  node?: number | string;
}

export type LinkAddress =
  | BusAddress
  | { kind: 'serial'; path: string; baud: number; framing?: 'line' | 'shell' }
  | ({ kind: 'tcp'; framing?: Framing; reports?: Partial<Endpoint> & { port: number } } & Endpoint)
  | { kind: 'websocket'; url: string }
  | { kind: 'simulator'; model: string; framing?: Framing; nodeId?: string };

export interface Address {
  link: LinkAddress;
  /** The node behind a gateway. */
  node?: string;
  mode?: Mode;
}

const DEFAULT_BAUD = 115200;
const DEFAULT_BITRATE = 500_000;
const DEFAULT_TCP_PORT = 9001;
const EXAMPLES =
  '/dev/ttyUSB0, COM3, socketcan:can0, slcan:COM4, tcp://HOST:9001, ws://HOST/PATH or sim:bms';

const usage = (message: string): StudioError => new StudioError('usage', message);

export function parseAddress(text: string): Address {
  const [, base = '', query = ''] = /^([^?]*)\??(.*)$/s.exec(text.trim()) ?? [];
  const options = new Options(query);
  const node = options.take('node');
  if (node !== undefined && !/^[A-Za-z0-9_-]{1,64}$/.test(node)) {
    throw usage(`"${node}" is no node ID. "thingset-studio scan" lists the nodes.`);
  }
  const mode = options.choice('mode', ['text', 'binary']);
  const link = parseLink(base, options);
  if (link.kind !== 'websocket') options.rejectRest();
  return link.kind === 'can'
    ? { link: { ...link, node: toBusNode(node) }, mode }
    : { link, node, mode };
}

export function isWholeBus(text: string): boolean {
  const { link } = parseAddress(text);
  return link.kind === 'can' && link.node === undefined;
}

function toBusNode(node: string | undefined): number | string | undefined {
  if (node === undefined || !/^(0x[0-9a-f]{1,3}|\d{1,3})$/i.test(node)) return node;
  if (Number(node) >= NODE_ADDRESSES.first && Number(node) <= NODE_ADDRESSES.last)
    return Number(node);
  throw usage(`A node's address is from 1 to 253 (0x01 to 0xfd), not ${node}.`);
}

function onBus(adapter: AdapterAddress, options: Options): BusAddress {
  const bus = options.integer('bus', 0, 15);
  const sourceBus = options.integer('sourceBus', 0, 15);
  const bridge = options.integer('bridge', 0, 255);
  if (bridge !== undefined && (bus ?? sourceBus) !== undefined) {
    throw usage('Firmware routes by buses or by bridges. Give bus= or bridge=, not both.');
  }
  return { kind: 'can', adapter, route: { bus, sourceBus, bridge } };
}

/** The address of a node on the bus, or behind the gateway, at `address`. */
export function addressBehind(address: string, node: string): string {
  return `${address}${address.includes('?') ? '&' : '?'}node=${encodeURIComponent(node)}`;
}

function parseLink(base: string, options: Options): LinkAddress {
  const [, scheme, rest = base] = /^([a-z]{2,}):(.*)$/is.exec(base) ?? [];
  if (rest === '') throw usage(`Name a device, such as ${EXAMPLES}.`);
  switch (scheme?.toLowerCase()) {
    case undefined:
    case 'serial': {
      const baud = options.integer('baud', 50, 12_000_000) ?? DEFAULT_BAUD;
      return {
        kind: 'serial',
        path: rest,
        baud,
        framing: options.choice('framing', ['line', 'shell']),
      };
    }
    case 'tcp': {
      const framing = options.choice('framing', ['stream', 'line', 'shell']);
      return {
        kind: 'tcp',
        ...parseEndpoint(base),
        framing,
        reports: parseReports(options.take('reports')),
      };
    }
    case 'ws':
    case 'wss':
      return { kind: 'websocket', url: parseUrl(base).href + options.rest() };
    case 'socketcan':
      if (!/^[\w.-]{1,15}$/.test(rest))
        throw usage('Name the CAN interface, as in socketcan:can0.');
      if (options.take('bitrate') !== undefined) {
        throw usage(
          `The system sets the bit rate of SocketCAN: sudo ip link set ${rest} up type can bitrate 250000`,
        );
      }
      return onBus({ kind: 'socketcan', name: rest }, options);
    case 'slcan': {
      const baud = options.integer('baud', 50, 12_000_000) ?? DEFAULT_BAUD;
      const bitrate = Number(
        options.choice('bitrate', SLCAN_BITRATES.map(String)) ?? DEFAULT_BITRATE,
      );
      return onBus({ kind: 'slcan', path: rest, baud, bitrate }, options);
    }
    case 'sim': {
      if (rest === 'rack')
        return onBus({ kind: 'rack', nodes: options.integer('nodes', 1, 200) }, options);
      const framing = options.choice('framing', ['line', 'shell', 'stream', 'message']);
      return { kind: 'simulator', model: rest, framing, nodeId: options.take('nodeId') };
    }
    default:
      throw usage(`"${scheme}:" is not a kind of link that this version has. Use ${EXAMPLES}.`);
  }
}

function parseUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.hostname && !url.hash) return url;
  throw usage('The address has no valid host and port. Write it like tcp://192.168.1.20:9001.');
}

export function parseEndpoint(text: string): Endpoint {
  // Unlike ws:, an unknown scheme keeps a port of 80.
  const { hostname, port } = parseUrl(text.replace(/^\w+:/, 'tcp:'));
  return { host: hostname.replace(/^\[|\]$/g, ''), port: port ? Number(port) : DEFAULT_TCP_PORT };
}

function parseReports(
  text: string | undefined,
): (Partial<Endpoint> & { port: number }) | undefined {
  if (text === undefined) return undefined;
  const [, host, port] = /^(?:(.+):)?(\d{1,5})$/.exec(text) ?? [];
  if (port && Number(port) <= 65535) return { host, port: Number(port) };
  throw usage(
    'Write the UDP port for reports as reports=9002, or reports=0.0.0.0:9002 for broadcasts.',
  );
}

class Options {
  private readonly values: URLSearchParams;
  private readonly known: string[] = [];

  constructor(query: string) {
    this.values = new URLSearchParams(query);
  }

  take(name: string): string | undefined {
    const value = this.values.get(name) ?? undefined;
    this.values.delete(name);
    this.known.push(name);
    return value;
  }

  choice<const T extends string>(name: string, choices: T[]): T | undefined {
    const value = this.take(name);
    const chosen = choices.find((choice) => choice === value);
    if (value === undefined || chosen) return chosen;
    throw usage(`${name} cannot be "${value}". Use ${choices.join(' or ')}.`);
  }

  integer(name: string, min: number, max: number): number | undefined {
    const value = this.take(name);
    if (value === undefined) return undefined;
    if (/^(\d+|0x[0-9a-f]+)$/i.test(value) && Number(value) >= min && Number(value) <= max)
      return Number(value);
    throw usage(`${name} must be a whole number from ${min} to ${max}, not "${value}".`);
  }

  rest(): string {
    return this.values.size > 0 ? `?${this.values.toString()}` : '';
  }

  rejectRest(): void {
    const [name] = this.values.keys();
    if (name === undefined) return;
    throw usage(`"${name}" is no option of this link. It takes ${this.known.join(', ')}.`);
  }
}
