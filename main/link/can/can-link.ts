import { EventEmitter } from 'node:events';
import type { StudioError } from '../../../shared/errors';
import type { Link, LinkEvents } from '../link';
import type { CanBus } from './bus';
import { formatAddress, type BusDirectory } from './directory';
import type { IsoTp } from './isotp';
import { segment } from './isotp-frames';
import type { BusNode } from './probe';
import { RepeatGuard } from './repeat-guard';
import { MAX_REQUEST_BYTES } from './thingset-ids';

/** The way to one node on a bus. It follows the node when its address changes. */
export class CanLink extends EventEmitter<LinkEvents> implements Link {
  readonly framing = 'can';
  private readonly bus: CanBus;
  private isotp: IsoTp;
  private readonly repeats = new RepeatGuard((reply) => {
    this.resetsSinceReply = 0;
    if (reply) this.emit('message', reply);
    else this.emit('damaged');
  });
  private resetsSinceReply = 0;
  private closed = false;

  constructor(
    private readonly directory: BusDirectory,
    private node: BusNode,
    private readonly options: { timeoutMs?: number; release: () => Promise<void> },
  ) {
    super();
    this.bus = directory.bus;
    this.isotp = this.bind();
    this.bus.on('report', this.onReport).on('item', this.onItem).on('claim', this.onClaim);
    this.bus.on('close', this.onBusClosed);
  }

  get name(): string {
    return `${this.bus.adapter.name}, node ${formatAddress(this.node.address)}`;
  }

  obstacle(message: Buffer): string | undefined {
    const limit = MAX_REQUEST_BYTES[this.node.layout];
    return message.length > limit
      ? `This firmware takes at most ${limit} bytes at once on CAN.`
      : undefined;
  }

  async send(message: Buffer): Promise<void> {
    await this.bus.ready();
    // Old firmware never clears its buffer, and would read a path on into an earlier request.
    const bare = (message[0] ?? 0) >= 0x20 && !message.includes(' ');
    const request = bare ? Buffer.concat([message, Buffer.from(' ')]) : message;
    this.repeats.expectReply(segment(request, this.isotp.options).length === 1);
    // A request that was not taken gets no reply, so there is no point in waiting for one.
    if ((await this.isotp.send(request)) !== 'sent') setImmediate(() => this.emit('damaged'));
  }

  /** A node that stays silent may have moved without a claim, as old firmware does. */
  async reset(): Promise<void> {
    this.isotp.reset();
    const { nodeId } = this.node;
    if (++this.resetsSinceReply % 3 !== 0 || nodeId === undefined) return;
    this.bus.unbind(this.node.address, this.isotp);
    try {
      const found = await this.directory.locate(nodeId);
      if (found && !this.bus.isBound(found.address)) this.node = found;
    } finally {
      if (!this.closed && !this.bus.isBound(this.node.address)) this.isotp = this.bind();
    }
  }

  close(): Promise<void> {
    return this.end();
  }

  private bind(): IsoTp {
    return this.bus
      .bind(this.node, this.options.timeoutMs)
      .on('message', (reply) => this.repeats.receive(reply))
      .on('fault', (fault) => fault !== 'interrupted' && this.repeats.receive(undefined))
      .on('progress', () => {
        this.repeats.noteProgress();
        this.emit('progress');
      });
  }

  private readonly onReport = (source: number, message: Buffer): void => {
    if (source === this.node.address) this.emit('message', message);
  };

  private readonly onItem = (source: number, id: number, value: Buffer): void => {
    if (source === this.node.address) this.emit('item', id, value);
  };

  private readonly onClaim = (address: number, eui: string): void => {
    const from = this.node.address;
    if (address === from || eui !== this.node.nodeId?.toUpperCase() || this.bus.isBound(address))
      return;
    this.bus.unbind(from, this.isotp);
    this.node = { ...this.node, address };
    this.directory.noteMove(from, this.node);
    this.isotp = this.bind();
  };

  private readonly onBusClosed = (error?: StudioError): void => void this.end(error);

  private async end(error?: StudioError): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    this.bus.unbind(this.node.address, this.isotp);
    this.bus.off('report', this.onReport).off('item', this.onItem).off('claim', this.onClaim);
    this.bus.off('close', this.onBusClosed);
    this.emit('close', error);
    await this.options.release();
  }
}
