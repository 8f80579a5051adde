import { EventEmitter } from 'node:events';
import { StudioError } from '../../../shared/errors';
import { ReportAssembler } from '../report-assembler';
import type { CanAdapter, CanFrame } from './adapter';
import { IsoTp } from './isotp';
import { OwnAddress, isStudioEui } from './own-address';
import {
  classifyFrame,
  requestId,
  type BusEvent,
  type BusRoute,
  type Layout,
} from './thingset-ids';

export const PROBE_WAIT_MS = 300;

export interface Station {
  address: number;
  layout: Layout;
  fd: boolean;
}

interface BusEvents {
  report: [source: number, message: Buffer];
  item: [source: number, id: number, value: Buffer];
  claim: [source: number, eui: string];
  /** A sign of life that only a ThingSet node gives. `oldest` marks the 2020 generation. */
  heard: [source: number, oldest: boolean];
  /** A reply frame from a node that no end is bound to. */
  stray: [source: number, layout: Layout, data: Buffer];
  close: [error?: StudioError];
}

/** ThingSet on a CAN adapter: our own address, an ISO-TP end per node, and reports per sender. */
export class CanBus extends EventEmitter<BusEvents> {
  readonly own: OwnAddress;
  readonly openedAt = Date.now();
  framesSeen = 0;
  private failure: StudioError | undefined;
  private readonly ends = new Map<number, { station: Station; isotp: IsoTp }>();
  private readonly assembler = new ReportAssembler();

  constructor(
    readonly adapter: CanAdapter,
    readonly route: BusRoute,
    /** How long a node may take to answer a probe. */
    readonly probeWaitMs = PROBE_WAIT_MS,
  ) {
    super();
    this.setMaxListeners(0);
    this.own = new OwnAddress(adapter, route, probeWaitMs * 0.75);
    adapter.on('frame', (frame) => this.receive(frame));
    adapter.once('close', (error) => {
      this.failure = error ?? new StudioError('link-lost', `${adapter.name} was closed.`);
      for (const { isotp } of this.ends.values()) isotp.close();
      this.emit('close', error);
    });
  }

  /** Waits until we have an address, and throws if the adapter has failed. */
  async ready(): Promise<void> {
    await this.own.settled;
    if (this.failure) throw this.failure;
  }

  isBound(address: number): boolean {
    return this.ends.has(address);
  }

  sendTo(
    { address, layout, fd }: Station,
    data: Buffer,
    kind: 'data' | 'flow' = 'data',
  ): Promise<void> {
    const id = requestId(layout, this.route, this.own.value, address, kind);
    return this.adapter.send({ id, extended: true, data, fd });
  }

  bind(station: Station, timeoutMs?: number): IsoTp {
    this.ends.get(station.address)?.isotp.close();
    const isotp = new IsoTp((data, kind) => this.sendTo(station, data, kind), {
      frameBytes: station.fd ? 64 : 8,
      ...(timeoutMs === undefined ? {} : { timeoutMs }),
    });
    this.ends.set(station.address, { station, isotp });
    return isotp;
  }

  unbind(address: number, isotp: IsoTp): void {
    isotp.close();
    if (this.ends.get(address)?.isotp === isotp) this.ends.delete(address);
  }

  private receive(frame: CanFrame): void {
    this.framesSeen++;
    const event = classifyFrame(frame, this.route);
    this.own.observe(frame, event);
    if (event) this.dispatch(event, frame.data);
  }

  private dispatch(event: BusEvent, data: Buffer): void {
    switch (event.kind) {
      case 'reply': {
        if ((event.target ?? this.own.value) !== this.own.value) return;
        const end = this.ends.get(event.source);
        if (!end) this.emit('stray', event.source, event.layout, data);
        if (end?.station.layout !== event.layout) return;
        // Only a long frame shows that a node uses CAN FD, and then it takes no other first frame.
        if (data.length > 8) end.station.fd = true;
        if (end.station.fd) end.isotp.options.frameBytes = 64;
        end.isotp.receive(data);
        return;
      }
      case 'fragment': {
        const report = this.assembler.push(String(event.source), event.fragment);
        if (!report || ![0x1e, 0x1f, 0x23].includes(report[0] ?? 0)) return;
        this.emit('heard', event.source, false);
        this.emit('report', event.source, report);
        return;
      }
      case 'item':
        this.emit('heard', event.source, event.oldest);
        this.emit('item', event.source, event.id, data);
        return;
      case 'claim':
        if (isStudioEui(event.eui)) return;
        this.emit('heard', event.source, false);
        this.emit('claim', event.source, event.eui.toString('hex').toUpperCase());
        return;
      case 'discovery':
    }
  }
}
