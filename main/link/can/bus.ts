import { EventEmitter } from 'node:events';
import { StudioError } from '../../../shared/errors';
import { t } from '../../../shared/language/english';
import { ReportAssembler, isReport } from '../report-assembler';
import type { CanAdapter, CanFrame } from './adapter';
import { BusHealth } from './bus-health';
import { IsoTp } from './isotp';
import { isFromNode, otherClientIn, type IsoTpRoute } from './isotp-addressing';
import { parsePdu } from './isotp-frames';
import { OtherProtocols } from './other-protocols';
import { OwnAddress, isStudioEui } from './own-address';
import { Pacer, QUIET_MS } from './pacer';
import {
  NEUTRAL,
  classifyFrame,
  discoveryFrame,
  endsOf,
  requestId,
  type BusEvent,
  type BusRoute,
  type Layout,
} from './thingset-ids';

export const PROBE_WAIT_MS = 300;
/** The Zephyr SDK waits a second for the rest of a request, and then crashes. */
export const INSIST_MS = 800;
/** A running node answers a discovery at once. One that boots claims 0.5 s after its own. */
const ANSWER_MS = { toOthers: 300, toUs: 5000 };
/** It is deaf meanwhile, so its claim answers no discovery that has come since. */
const BOOT_CLAIM_MS = { least: 400, most: 1500 };
const NO_ADDRESS = { value: -1, settled: Promise.resolve(), observe: () => undefined };

/** A single frame, or the first of several. */
const beginsMessage = (data: Buffer, prefix: number | undefined): boolean =>
  (data[prefix === undefined ? 0 : 1] ?? 0) < 0x20;

export interface Station {
  address: number;
  layout: Layout;
  fd: boolean;
}

interface BusEvents {
  report: [source: number, message: Buffer];
  item: [source: number, id: number, value: Buffer];
  /** One that nobody asked for shows that the node has started. */
  claim: [source: number, eui: string, unasked: boolean];
  /** A sign of life that only a ThingSet node gives. `oldest` marks the 2020 generation. */
  heard: [source: number, oldest: boolean];
  /** A frame of a reply to us, from a node that no end is bound to. */
  stray: [source: number, layout: Layout, data: Buffer];
  /** A reply has begun where the last request has had one. */
  surplus: [source: number];
  close: [error?: StudioError];
}

/** ThingSet on a CAN adapter: our own address, an ISO-TP end per node, and reports per sender. */
export class CanBus extends EventEmitter<BusEvents> {
  readonly own: Pick<OwnAddress, 'value' | 'settled' | 'observe'>;
  readonly pacer: Pacer;
  readonly others: OtherProtocols;
  readonly health: BusHealth;
  readonly openedAt = Date.now();
  framesSeen = 0;
  /** Whether each address has last answered a probe in CAN FD. */
  readonly answersInFd = new Map<number, boolean>();
  private hasHeardFd = false;
  private hasHeardStudio = false;
  private failure: StudioError | undefined;
  private readonly ends = new Map<number, { station: Station; isotp: IsoTp }>();
  private readonly unanswered = new Set<number>();
  private readonly lent = new Set<number>();
  private readonly discoveries = new Map<number, { at: number; byUs: boolean }>();
  /** When each address was last asked for as a booting node does, with no claim since. */
  private readonly bootDiscoveries = new Map<number, number>();
  /** Of each node's last request: our address when it began, and `framesSeen` when it ended. */
  private readonly requests = new Map<number, { source: number; framesSeen: number }>();
  private readonly assembler = new ReportAssembler();

  constructor(
    readonly adapter: CanAdapter,
    readonly route: BusRoute,
    /** How long a node may take to answer a probe. */
    readonly probeWaitMs = PROBE_WAIT_MS,
    listenMs = QUIET_MS,
    /** The address has a data bit rate, and so says that the bus carries CAN FD. */
    readonly expectsFd = false,
  ) {
    super();
    this.setMaxListeners(0);
    this.pacer = new Pacer(listenMs, (address) => this.askForClaim(address));
    this.others = new OtherProtocols(route);
    this.own = route.isotp
      ? NO_ADDRESS
      : new OwnAddress(adapter, route, probeWaitMs * 0.75, this.pacer, this.others);
    this.on('heard', (source, oldest) => this.others.noteNode(source, oldest));
    adapter.on('frame', (frame) => this.receive(frame));
    this.health = new BusHealth(adapter).once('failure', (error) => {
      this.failure = error;
      void adapter.close();
    });
    adapter.once('close', (cause) => {
      const error = this.failure ?? cause;
      this.failure = error ?? new StudioError('link-lost', t`${adapter.name} was closed.`);
      for (const { isotp } of this.ends.values()) isotp.close();
      this.emit('close', error);
    });
  }

  /** Waits until we have an address, and throws if the adapter has failed. */
  async ready(): Promise<void> {
    await this.own.settled;
    if (this.failure) throw this.failure;
  }

  /** A classic controller destroys an FD frame, so none is sent on a guess. */
  get carriesFd(): boolean {
    return this.expectsFd || this.hasHeardFd;
  }

  isBound(address: number): boolean {
    return this.ends.has(address);
  }

  /** Whether the last request may still wait in the adapter. Two at once would hang the node. */
  mayPileUp(address: number): boolean {
    const isUnheard = this.requests.get(address)?.framesSeen === this.framesSeen;
    return isUnheard && this.adapter.hidesTrouble === true && !this.route.isotp;
  }

  /** A request needs the node's turn from the pacer first. What `others` object to is dropped. */
  async sendTo(
    { address, layout, fd }: Station,
    data: Buffer,
    kind: 'data' | 'flow' = 'data',
  ): Promise<void> {
    const { isotp } = this.route;
    // A probe of another address or layout would reach the same node, out of turn.
    if (isotp && (address !== isotp.node || layout !== 'current')) return;
    if (this.others.objectionTo(address, layout)) return;
    // A request that has begun would break off if its rest came from a new address.
    const goesOn = (data[0] ?? 0) >> 4 === 2;
    const source = (goesOn ? this.requests.get(address)?.source : undefined) ?? this.own.value;
    if (kind === 'data') this.requests.set(address, { source, framesSeen: this.framesSeen });
    if (beginsMessage(data, isotp?.txPrefix)) this.unanswered.add(address);
    const id = isotp?.txId ?? requestId(layout, this.route, source, address, kind);
    this.pacer.noteSent(address);
    await this.adapter.send({ id, extended: isotp?.extended ?? true, data, fd });
  }

  /** Current firmware answers with its claim. It is no request, so it is harmless at any time. */
  askForClaim(address: number, fd = this.answersInFd.get(address)): Promise<void> {
    if (this.route.isotp) return Promise.resolve();
    this.discoveries.set(address, { at: performance.now(), byUs: true });
    // The highest number, so that a studio that is after this address keeps it.
    return this.adapter.send({ ...discoveryFrame(address, NEUTRAL.asking), ...(fd && { fd }) });
  }

  endFor(station: Station, timeoutMs?: number): IsoTp {
    const { txPrefix, rxPrefix, padding } = this.route.isotp ?? {};
    return new IsoTp((data, kind) => this.sendTo(station, data, kind), {
      txPrefix,
      rxPrefix,
      padding,
      pace: this.adapter.pace,
      frameBytes: station.fd ? 64 : 8,
      insistAfterMs: station.layout === 'current' ? INSIST_MS : undefined,
      ...(timeoutMs === undefined ? {} : { timeoutMs }),
    });
  }

  bind(station: Station, timeoutMs?: number): IsoTp {
    this.ends.get(station.address)?.isotp.close();
    const isotp = this.endFor(station, timeoutMs);
    this.ends.set(station.address, { station, isotp });
    return isotp;
  }

  unbind(address: number, isotp: IsoTp): void {
    isotp.close();
    if (this.ends.get(address)?.isotp === isotp) this.ends.delete(address);
  }

  /** Meanwhile, a connected node's replies go to probes. */
  async lend<T>(address: number, work: () => Promise<T>): Promise<T> {
    this.lent.add(address);
    return work().finally(() => this.lent.delete(address));
  }

  private receive(frame: CanFrame): void {
    this.framesSeen++;
    this.hasHeardFd ||= frame.fd === true || frame.data.length > 8;
    if (this.route.isotp) return this.receiveUnder(this.route.isotp, frame);
    const isForeign = this.others.observe(frame);
    const event = isForeign ? undefined : classifyFrame(frame, this.route);
    this.own.observe(frame, event);
    if (!isForeign) this.watchOthers(frame);
    if (event) this.dispatch(event, frame.data);
  }

  private receiveUnder(isotp: IsoTpRoute, frame: CanFrame): void {
    if (isFromNode(frame, isotp))
      return this.dispatch({ kind: 'reply', layout: 'current', source: isotp.node }, frame.data);
    this.others.observe(frame);
    const other = otherClientIn(frame, isotp);
    if (other !== undefined && !this.others.objectionTo(isotp.node, 'current'))
      this.pacer.noteExchange(isotp.node, other);
  }

  private watchOthers(frame: CanFrame): void {
    const ends = endsOf(frame);
    // That includes an address which we have just left.
    const isOurs = ends && [this.own.value, this.requests.get(ends[0])?.source].includes(ends[1]);
    const pdu = ends && !isOurs && parsePdu(frame.data, { frameBytes: 8 });
    if (!pdu) return;
    this.pacer.noteExchange(...ends);
    const status = pdu.kind === 'single' || pdu.kind === 'first' ? pdu.data[0] : undefined;
    if (status === 0x85) this.emit('heard', ends[0], false);
  }

  private wasAsked(address: number): boolean {
    const sinceBootMs = performance.now() - (this.bootDiscoveries.get(address) ?? -Infinity);
    this.bootDiscoveries.delete(address);
    const asked = this.discoveries.get(address);
    if (!asked) return false;
    const limit = asked.byUs ? ANSWER_MS.toUs : ANSWER_MS.toOthers;
    // The first answer may be late. A claim long after it is no second answer.
    asked.byUs = false;
    const hasBooted = sinceBootMs > BOOT_CLAIM_MS.least && sinceBootMs < BOOT_CLAIM_MS.most;
    return !hasBooted && performance.now() - asked.at < limit;
  }

  private dispatch(event: BusEvent, data: Buffer): void {
    switch (event.kind) {
      case 'reply': {
        if ((event.target ?? this.own.value) !== this.own.value) return;
        this.pacer.noteReplyFrame(event.source);
        const begins = beginsMessage(data, this.route.isotp?.rxPrefix);
        if (begins && !this.unanswered.delete(event.source)) this.emit('surplus', event.source);
        const end = this.lent.has(event.source) ? undefined : this.ends.get(event.source);
        if (!end) this.emit('stray', event.source, event.layout, data);
        if (end?.station.layout !== event.layout) return;
        // A long frame shows that a node uses CAN FD, and then it takes no other first frame.
        if (data.length > 8) end.station.fd = true;
        if (end.station.fd) end.isotp.options.frameBytes = 64;
        end.isotp.receive(data);
        return;
      }
      case 'fragment': {
        const report = this.assembler.push(String(event.source), event.fragment);
        if (!report || !isReport(report)) return;
        this.emit('heard', event.source, false);
        this.emit('report', event.source, report);
        return;
      }
      case 'item':
        this.emit('heard', event.source, event.oldest);
        this.emit('item', event.source, event.id, data);
        return;
      case 'claim': {
        if (isStudioEui(event.eui)) return void (this.pacer.sharesBus = this.hasHeardStudio = true);
        const eui = event.eui.toString('hex').toUpperCase();
        this.emit('heard', event.source, false);
        this.emit('claim', event.source, eui, !this.wasAsked(event.source));
        return;
      }
      case 'discovery':
        this.discoveries.set(event.address, { at: performance.now(), byUs: false });
        // A node draws any byte, so that of a roll call tells only where another studio is.
        if (event.random !== NEUTRAL.asking || !this.hasHeardStudio)
          this.bootDiscoveries.set(event.address, performance.now());
        this.pacer.noteAnnouncement(event.address);
    }
  }
}
