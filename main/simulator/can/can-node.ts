import { randomInt } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { formatValue } from '../../../shared/format-value';
import { hasRole } from '../../../shared/roles';
import { Serializer } from '../../../shared/serializer';
import type { DialectId } from '../../../shared/tree';
import { frameLengthFor, type CanAdapter, type CanFrame } from '../../link/can/adapter';
import { IsoTp } from '../../link/can/isotp';
import { hasId, type IsoTpRoute } from '../../link/can/isotp-addressing';
import { segment } from '../../link/can/isotp-frames';
import type { Layout } from '../../link/can/thingset-ids';
import { encodeValue } from '../../protocol/cbor-encode';
import type { SimulatedNode } from '../node';

export interface CanNodeOptions {
  /** By default, the node's own address item, or 1. */
  address?: number;
  fd?: boolean;
  /** With `fd`: it overlooks classic frames, as an ISO-TP socket for CAN FD does on Linux. */
  ignoresClassic?: boolean;
  layout?: Layout;
  /** Another ISO-TP format, as its client sees it. The node then sends no claims and no reports. */
  isotp?: IsoTpRoute;
  /** Without the Zephyr SDK's faults, which no client survives on a bus that repeats frames. */
  mended?: boolean;
  /** For v0.5 firmware on an early SDK, such as the BMS v23.0, which claims its address too. */
  claims?: boolean;
}

interface CanHabits {
  layout: Layout;
  /** Claims an address and sends whole reports, where older firmware broadcasts single values. */
  current: boolean;
  /** Has the Zephyr SDK's one reply buffer, and its ways to hang and to crash. */
  fragile?: boolean;
  buffers: { request: number; response?: number };
}

const HABITS_2021: CanHabits = {
  layout: '2021',
  current: false,
  buffers: { request: 100, response: 500 },
};
const HABITS_NOW: CanHabits = { layout: 'current', current: true, buffers: { request: 600 } };
const HABITS: Record<DialectId, CanHabits> = {
  'v0.3': HABITS_2021,
  'v0.4': HABITS_2021,
  'v0.5': { ...HABITS_NOW, current: false },
  'v0.6': { ...HABITS_NOW, fragile: true },
  plusplus: HABITS_NOW,
};
const ITEM_IDS: Record<Layout, number> = {
  current: 0x1e000000,
  '2021': 0x1f000000,
  '2020': 0x1b000000,
};
const CLAIM_MS = 500;

/** A node's CAN port. Its IDs are written out here, apart from the client's, as firmware has them. */
export class CanNode {
  /** Where it listens. */
  address: number;
  /** The requests that had a frame between their first and their last, whose loss is a crash. */
  readonly longRequests: Buffer[] = [];
  /** While it waits for another node to object to its address. */
  private booting: NodeJS.Timeout | undefined;
  private repliesUnderWay = 0;
  private hasSentLongReply = false;
  private readonly isFragile: boolean;
  private readonly habits: CanHabits;
  private readonly layout: Layout;
  private readonly buffer: Buffer;
  private readonly addressPath: string | undefined;
  private readonly clients = new Map<number, IsoTp>();
  private readonly output = new Serializer();
  private reportNumber = 0;

  constructor(
    readonly node: SimulatedNode,
    readonly adapter: CanAdapter,
    private readonly options: CanNodeOptions = {},
  ) {
    this.habits = HABITS[node.dialect];
    this.layout = options.layout ?? this.habits.layout;
    this.isFragile = this.habits.fragile === true && !options.mended;
    this.buffer = Buffer.alloc(this.habits.buffers.request);
    this.addressPath = node.model.objects.find(({ name }) => hasRole(name, 'bus-address'))?.path;
    this.address = options.address ?? this.storedAddress() ?? 1;
    this.moveTo(this.address);
    const report = (_message: Buffer, path: string): void => this.report(path);
    const boot = (): void => this.boot(this.storedAddress() ?? this.address);
    node.on('report', report).on('boot', boot);
    adapter.setMaxListeners(0).on('frame', (frame) => this.receive(frame));
    adapter.once('close', () => {
      clearTimeout(this.booting);
      node.off('report', report).off('boot', boot);
      for (const client of this.clients.values()) client.close();
    });
  }

  moveTo(address: number): void {
    this.listenOn(address);
    this.claim();
  }

  /** The Zephyr SDK sends from a written address at once, and listens there after a restart. */
  private get sender(): number {
    return (this.isFragile ? this.storedAddress() : undefined) ?? this.address;
  }

  private listenOn(address: number): void {
    clearTimeout(this.booting);
    this.booting = undefined;
    this.address = address;
    for (const client of this.clients.values()) client.close();
    this.clients.clear();
    if (this.addressPath) this.node.poke(this.addressPath, { type: 'int', text: String(address) });
  }

  private boot(address: number): void {
    this.listenOn(address);
    this.hasSentLongReply = false;
    if (!this.habits.current || this.options.isotp) return;
    const id = 0x130000fe | (randomInt(0x100) << 16) | (address << 8);
    void this.adapter.send({ id, extended: true, data: Buffer.alloc(0) });
    this.booting = setTimeout(() => this.moveTo(address), CLAIM_MS).unref();
  }

  private storedAddress(): number | undefined {
    return this.addressPath ? Number(formatValue(this.node.peek(this.addressPath))) : undefined;
  }

  private claim(): void {
    if (this.options.isotp) return;
    const claims = this.options.claims ?? this.habits.current;
    if (!claims || !(this.node.answers('binary') || this.node.answers('text'))) return;
    const eui = Buffer.alloc(8);
    eui.write(this.node.nodeId, 'hex');
    void this.adapter.send({ id: 0x1300ff00 | this.sender, extended: true, data: eui });
  }

  private receive(frame: CanFrame): void {
    const { id, extended, data } = frame;
    const { isotp, ignoresClassic } = this.options;
    if (ignoresClassic && !frame.fd) return;
    if (isotp) {
      if (hasId(frame, isotp.txId, isotp.extended)) this.clientAt(isotp.rxId).receive(data);
      return;
    }
    if (!extended) return;
    const [source, target] = [id & 0xff, (id >> 8) & 0xff];
    if (this.booting) {
      const isTaken = id >>> 24 === 0x13 && target === 0xff && source === this.address;
      if (isTaken) this.boot(randomInt(1, 0xfd));
    } else if (this.layout === '2020') {
      if (id === this.address || id === this.address << 8)
        this.clientAt(this.address).receive(data);
    } else if (((id >> 24) & 3) === 3) {
      if (id >>> 24 === 0x13 && target === this.address) this.claim();
    } else if (target === this.address && this.takesRequest(id)) {
      // A node built for CAN FD ignores a first frame that is not of its own full length.
      if (this.options.fd && (data[0] ?? 0) >> 4 === 1 && data.length < 64) return;
      const route =
        this.layout === '2021' ? 0xda : (((id >> 16) & 0x0f) << 4) | ((id >> 20) & 0x0f);
      const isFlowControl = (data[0] ?? 0) >> 4 === 3;
      // Flow control is matched by the address that a reply is sent from.
      if (isFlowControl && this.sender !== this.address) return;
      if (isFlowControl && this.isFragile && !this.hasSentLongReply) {
        this.node.recordHarm(data, 'Flow control comes before any long reply, which crashes.');
        return this.node.reset();
      }
      this.clientAt((id & 0x1f000000) | (route << 16) | (source << 8) | this.address).receive(data);
    }
  }

  /** The SDK filters on the frame type alone; older firmware on the byte after it too. */
  private takesRequest(id: number): boolean {
    if (this.habits.current) return ((id >> 24) & 3) === 0;
    return ((id >> 16) & 0x3ff) === (this.layout === '2021' ? 0x2da : 0);
  }

  private clientAt(replyId: number): IsoTp {
    const known = this.clients.get(replyId);
    if (known) return known;
    const { fd, isotp: client } = this.options;
    const extended = client?.extended ?? true;
    const idFor = (kind: string): number => {
      if (client) return replyId;
      if (kind === 'flow') return this.layout === '2020' ? replyId << 8 : replyId;
      return (replyId & ~0xff) | this.sender;
    };
    const isotp = new IsoTp(
      (data, kind) => this.adapter.send({ id: idFor(kind), extended, data, fd }),
      {
        frameBytes: fd ? 64 : 8,
        txPrefix: client?.rxPrefix,
        rxPrefix: client?.txPrefix,
        padding: client?.padding,
        separationMs: this.layout === 'current' ? 1 : 0,
      },
    );
    const replies = new Serializer();
    isotp.on('message', (request) => {
      if (this.isFragile && this.repliesUnderWay > 0) {
        return this.node.hang(request, 'It comes while a reply is unfinished, which deadlocks.');
      }
      if (segment(request, isotp.options).length > 2) this.longRequests.push(request);
      const reply = this.answer(request);
      if (!reply) return;
      const holdsBuffer = Number(segment(reply, isotp.options).length > 1);
      this.hasSentLongReply ||= holdsBuffer > 0;
      this.repliesUnderWay += holdsBuffer;
      void replies.run(() => isotp.send(reply)).then(() => (this.repliesUnderWay -= holdsBuffer));
    });
    isotp.on('fault', (fault) => {
      if (!this.isFragile) return;
      // Only the bus can drop a frame from the middle, so that is no client's fault.
      if (fault !== 'sequence')
        this.node.recordHarm(Buffer.alloc(0), 'A request breaks off, which crashes.');
      this.node.reset();
    });
    this.clients.set(replyId, isotp);
    return isotp;
  }

  /** The receive buffer is never cleared. */
  private answer(request: Buffer): Buffer | undefined {
    const length = request.copy(this.buffer);
    const cut = Buffer.from(this.buffer.subarray(0, length));
    if (length < request.length)
      this.node.recordHarm(request, 'It is cut off by the CAN receive buffer, and still runs.');
    return this.node.handle(cut, {
      following: this.buffer.subarray(length),
      responseBuffer: this.habits.buffers.response,
    });
  }

  private report(path: string): void {
    if (this.booting || this.options.isotp) return;
    if (this.habits.current) {
      const message = this.node.report(path, 'binary');
      if (message) void this.output.run(() => this.sendInFragments(message));
      return;
    }
    for (const [id, value] of this.node.membersOf(path)) {
      const data = encodeValue(value);
      if (data.length <= 8)
        void this.adapter.send({
          id: ITEM_IDS[this.layout] | (id << 8) | this.address,
          extended: true,
          data,
        });
    }
  }

  private async sendInFragments(message: Buffer): Promise<void> {
    const { fd } = this.options;
    const size = fd ? 64 : 8;
    const count = Math.ceil(message.length / size);
    const number = this.reportNumber++ % 4;
    for (let index = 0; index < count; index++) {
      const kind = count === 1 ? 3 : index === 0 ? 0 : index === count - 1 ? 2 : 1;
      const chunk = message.subarray(index * size, (index + 1) * size);
      const data = Buffer.concat([chunk], frameLengthFor(chunk.length));
      const id = 0x1d000000 | (number << 14) | (kind << 12) | ((index % 16) << 8) | this.sender;
      await this.adapter.send({ id, extended: true, data, fd });
      await delay(1);
    }
  }
}
