import { setTimeout as delay } from 'node:timers/promises';
import { StudioError } from '../../../shared/errors';
import { Serializer } from '../../../shared/serializer';
import type { CanBus } from './bus';
import { probe, type BusNode, type Target } from './probe';
import { NODE_ADDRESSES, type Layout } from './thingset-ids';

/** Firmware reports once a second. */
const LISTEN_MS = 1100;
const ALL_ADDRESSES = Array.from({ length: NODE_ADDRESSES.last }, (_, index) => index + 1);
const USUAL_LAYOUTS: Layout[] = ['current', '2021'];

export interface Census {
  nodes: BusNode[];
  /** Addresses that send ThingSet frames, but answer no request. */
  mute: number[];
}

export const formatAddress = (address: number): string =>
  `0x${address.toString(16).padStart(2, '0')}`;

const inLayouts = (addresses: number[], layouts: Layout[]): Target[] =>
  layouts.flatMap((layout) => addresses.map((address) => ({ address, layout })));

/** Who is on a bus. Stock firmware ignores broadcast discovery, so each address is asked. */
export class BusDirectory {
  private readonly nodes = new Map<number, BusNode>();
  /** Senders since the last census, and whether they are of the oldest generation. */
  private heard = new Map<number, boolean>();
  /** Two probes at once would take each other's replies. */
  private readonly probing = new Serializer();

  constructor(readonly bus: CanBus) {
    bus.on('heard', (address, oldest) => this.heard.set(address, oldest));
  }

  scan(): Promise<Census> {
    return this.probing.run(async () => {
      await this.bus.ready();
      const found = await probe(this.bus, inLayouts(ALL_ADDRESSES, USUAL_LAYOUTS));
      await delay(Math.max(this.bus.openedAt + LISTEN_MS - Date.now(), 0));
      return this.completeCensus(found);
    });
  }

  /** A scan of only those addresses that were in use or have been heard. */
  refresh(): Promise<Census> {
    return this.probing.run(async () => {
      await this.bus.ready();
      return this.completeCensus(await probe(this.bus, [...this.nodes.values()]));
    });
  }

  /** The node at an address, or with a node ID. */
  async locate(node: number | string): Promise<BusNode | undefined> {
    if (typeof node === 'number') return this.probing.run(() => this.locateAddress(node));
    const isWanted = ({ nodeId }: BusNode): boolean => nodeId?.toUpperCase() === node.toUpperCase();
    const [known, twin] = [...this.nodes.values()].filter(isWanted);
    const confirmed = known && !twin ? await this.locate(known.address) : undefined;
    if (confirmed && isWanted(confirmed)) return confirmed;
    const [found, other] = (await this.scan()).nodes.filter(isWanted);
    if (!found || !other) return found;
    throw new StudioError(
      'wrong-device',
      `Two nodes have the ID ${node}. Name one by its address: node=${formatAddress(found.address)} or node=${formatAddress(other.address)}.`,
    );
  }

  /** For a node that has claimed a new address. */
  noteMove(from: number, node: BusNode): void {
    this.nodes.delete(from);
    this.nodes.set(node.address, node);
  }

  /** Why nothing was found. */
  explainAbsence(wanted: string): StudioError {
    const { adapter, framesSeen } = this.bus;
    return new StudioError(
      'no-answer',
      framesSeen === 0
        ? `The bus on ${adapter.name} is silent. Check the nodes' power, that CAN-H and CAN-L are not swapped, and the bit rate: 500000, or 250000 for devices from before 2022.`
        : `There is traffic on ${adapter.name}, but ${wanted} does not answer. A scan of the bus lists the nodes.`,
    );
  }

  private async locateAddress(address: number): Promise<BusNode | undefined> {
    await this.bus.ready();
    if (this.bus.isBound(address)) return this.nodes.get(address);
    // The oldest layout has IDs of the top priority, so it is tried only when the others fail.
    for (const layouts of [USUAL_LAYOUTS, USUAL_LAYOUTS, ['2020' as const], USUAL_LAYOUTS]) {
      const [node] = await probe(this.bus, inLayouts([address], layouts), { firstOnly: true });
      if (node) return this.nodes.set(address, node).get(address);
    }
    return undefined;
  }

  /** Gives a second chance to each that is known or was heard, but has not answered. */
  private async completeCensus(answered: BusNode[]): Promise<Census> {
    const { heard } = this;
    this.heard = new Map();
    const inUse = [...this.nodes.values()].filter(({ address }) => this.bus.isBound(address));
    const found = new Map([...inUse, ...answered].map((node) => [node.address, node]));
    const targets = [...heard].flatMap(([address, oldest]) =>
      inLayouts([address], oldest ? ['2020'] : USUAL_LAYOUTS),
    );
    const missing = [
      ...targets,
      ...[...this.nodes.values()].filter(({ address }) => !heard.has(address)),
    ];
    for (const node of await probe(
      this.bus,
      missing.filter(({ address }) => !found.has(address)),
    )) {
      found.set(node.address, node);
    }
    this.nodes.clear();
    const nodes = [...found.values()].sort((a, b) => a.address - b.address);
    for (const node of nodes) this.nodes.set(node.address, node);
    return {
      nodes,
      mute: [...heard.keys()].filter((address) => address !== 0 && !found.has(address)),
    };
  }
}
