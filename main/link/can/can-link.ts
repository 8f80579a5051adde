import { EventEmitter } from 'node:events';
import { StudioError, hasCode } from '../../../shared/errors';
import { t } from '../../../shared/language/english';
import type { Link, LinkEvents, Patience } from '../link';
import { isReport } from '../report-assembler';
import type { LinkTraits } from '../traits';
import { INSIST_MS, type CanBus } from './bus';
import type { BusDirectory } from './directory';
import type { IsoTp } from './isotp';
import { segment } from './isotp-frames';
import type { BusNode } from './probe';
import { RepeatGuard } from './repeat-guard';
import { RollCall } from './roll-call';
import { findTwin, hearsOneNode } from './sole-node';
import { MAX_REQUEST_BYTES, NODE_ADDRESSES, formatAddress, type Layout } from './thingset-ids';
import { stranded, withheld } from './troubles';

/** A reply that is doubted this soon was no time-out. Another would begin within this time too. */
const DOUBT_MS = 50;
const HASTE_MS = 60;
/** A repeat can be lost too. This many, `HASTE_MS` apart, fit into what is left of the node's second. */
const LAST_FRAME_REPEATS = 3;

export interface CanLinkOptions {
  timeoutMs?: number;
  release: () => Promise<void>;
}

/** The way to one node on a bus. It follows the node when its address changes. */
export class CanLink extends EventEmitter<LinkEvents> implements Link {
  private readonly bus: CanBus;
  private isotp: IsoTp;
  private readonly repeats = new RepeatGuard((reply) => {
    this.resetsSinceReply = 0;
    this.brokenReplies = reply ? 0 : this.brokenReplies + 1;
    if (reply) this.emit('message', reply);
    else this.emit('damaged');
  });
  private readonly left = new Set<number>();
  private resetsSinceReply = 0;
  private brokenReplies = 0;
  private awaitsReply = false;
  private lastReplyAt = 0;
  private sending: Promise<unknown> = Promise.resolve();
  private lastFrameRepeat: NodeJS.Timeout | undefined;
  private readonly closing = new AbortController();

  constructor(
    private readonly directory: BusDirectory,
    private node: BusNode,
    private readonly options: CanLinkOptions,
  ) {
    super();
    this.bus = directory.bus;
    this.isotp = this.bind();
    this.bus.on('report', this.onReport).on('item', this.onItem).on('claim', this.onClaim);
    this.bus.on('close', this.onBusClosed).health.on('notice', this.onNotice);
  }

  /** It stands as it is in a sentence of any language. */
  get name(): string {
    return `${this.bus.adapter.name} (CAN ${formatAddress(this.node.address)})`;
  }

  get traits(): LinkTraits {
    const showsRestarts = this.node.eui !== undefined;
    const { frameBytes, txPrefix } = this.isotp.options;
    const room = frameBytes - (txPrefix === undefined ? 0 : 1);
    const crashesOnLostFrame = showsRestarts || this.node.generation === 'current';
    return {
      binary: 'preferred',
      // Another client may use the same foreign IDs as we do.
      isPrivate: this.bus.route.isotp === undefined,
      showsRestarts,
      requestsAreRisky: crashesOnLostFrame,
      // Two frames: the first, whose loss does no harm, and the last, which is repeated.
      safeRequestBytes: crashesOnLostFrame ? 2 * room - 3 : undefined,
      mayLackReports: this.bus.route.isotp !== undefined,
      silenceAdvice: t`It answered a probe, but no request. Check for two nodes at that address.`,
    };
  }

  obstacle(message: Buffer): string | undefined {
    const limit = MAX_REQUEST_BYTES[this.node.generation === 'old' ? '2021' : this.node.layout];
    return message.length > limit
      ? t`This firmware takes at most ${limit} bytes at once on CAN.`
      : undefined;
  }

  async send(message: Buffer): Promise<void> {
    this.stopAwaiting();
    if ((await this.mayPileUp()) || !(await this.takeTurn())) return;
    this.refuseIfWithheld();
    // Old firmware never clears its buffer, and would read a path on into an earlier request.
    const bare = (message[0] ?? 0) >= 0x20 && !message.includes(' ');
    const request = bare ? Buffer.concat([message, Buffer.from(' ')]) : message;
    const frames = segment(request, this.isotp.options);
    this.repeats.expectReply(frames.length === 1);
    const startedAt = performance.now();
    this.sending = this.isotp.send(request);
    // A request that was not taken gets no reply, so there is no point in waiting for one.
    if ((await this.sending) !== 'sent') setImmediate(() => this.emit('damaged'));
    else if (frames.length > 1) this.repeatUnlessAnswered(frames.at(-1) as Buffer, startedAt);
  }

  /** A node that stays silent may have moved without a claim, as old firmware does. */
  async reset(): Promise<void> {
    const isDoubt = !this.awaitsReply && performance.now() - this.lastReplyAt < DOUBT_MS;
    this.awaitsReply = false;
    this.bus.pacer.giveUp(this.node.address, isDoubt ? DOUBT_MS : undefined);
    if (!isDoubt) await this.bus.adapter.checkHealth?.();
    // The replies of two nodes on one address break each other.
    if (this.brokenReplies > 1) await this.confirmAlone();
    const { nodeId } = this.node;
    if (++this.resetsSinceReply % 3 !== 0 || nodeId === undefined) return;
    this.bus.unbind(this.node.address, this.isotp);
    try {
      const found = await this.directory.locate(nodeId, this.patience);
      if (found && !this.bus.isBound(found.address)) this.node = found;
    } finally {
      const isOpen = !this.closing.signal.aborted;
      if (isOpen && !this.bus.isBound(this.node.address)) this.isotp = this.bind();
    }
  }

  async confirmAlone(): Promise<void> {
    this.stopAwaiting();
    this.brokenReplies = 0;
    const error = await findTwin(this.bus, this.node, [...this.left], this.patience);
    if (!error) return this.left.clear();
    void this.end(error);
    throw error;
  }

  async hearsOneUnit(ask: () => Promise<void>): Promise<boolean> {
    return this.left.size === 0 && (await hearsOneNode(this.bus, this.node, ask));
  }

  async moveNode(address: number, request: () => Promise<void>): Promise<boolean> {
    const { first, last } = NODE_ADDRESSES;
    if (address < first || address > last) {
      throw new StudioError('refused', t`A CAN address is a number from ${first} to ${last}.`);
    }
    const from = this.node.address;
    if (address !== from && (await this.directory.isTaken(address))) {
      throw new StudioError(
        'refused',
        t`Address ${formatAddress(address)} is in use on this bus. Choose another, or take that node off the bus.`,
      );
    }
    let moved = false;
    const onStray = (source: number, _layout: Layout, data: Buffer): void => {
      if (source !== address) return;
      moved = true;
      this.bus.pacer.finish(address);
      this.isotp.receive(data);
    };
    this.bus.on('stray', onStray).off('claim', this.onClaim);
    try {
      await request();
      // The status may be lost, but a claim shows as well where the node sends from.
      for (let tries = 0; tries < 3 && !moved && this.awaitsReply; tries++) {
        moved = address !== from && (await RollCall.hold(this.bus, [from])).claims.has(address);
      }
    } finally {
      this.bus.off('stray', onStray).on('claim', this.onClaim);
    }
    if (!moved) return false;
    const trouble = stranded(address, this.node.eui ? [this.node.eui] : []);
    this.directory.noteMove(from, trouble);
    await this.end(trouble.error);
    return true;
  }

  close(): Promise<void> {
    return this.end();
  }

  private get patience(): Patience {
    return { signal: this.closing.signal, onNotice: this.onNotice };
  }

  /** False if the link was closed meanwhile. */
  private async takeTurn(): Promise<boolean> {
    for (;;) {
      const { address } = this.node;
      await this.bus.ready();
      try {
        await this.bus.pacer.take(address, this.patience);
        // Our address may have changed meanwhile.
        await this.bus.ready();
      } catch (error) {
        if (hasCode(error, 'cancelled')) return false;
        throw error;
      }
      this.awaitsReply = address === this.node.address && !this.closing.signal.aborted;
      if (this.awaitsReply) return true;
      this.bus.pacer.giveUp(address, 0);
    }
  }

  /** A call for its claim is harmless however many wait in the adapter, and shows that none does. */
  private async mayPileUp(): Promise<boolean> {
    const { address, eui } = this.node;
    if (eui === undefined || !this.bus.mayPileUp(address)) return false;
    await RollCall.hold(this.bus, [address]);
    return this.bus.mayPileUp(address);
  }

  /** Another protocol may turn up at any time. */
  private refuseIfWithheld(): void {
    const { address, layout } = this.node;
    const why = this.bus.others.objectionTo(address, layout);
    if (!why) return;
    const trouble = withheld(this.bus, address, why, []);
    this.directory.noteMove(address, trouble);
    void this.end(trouble.error);
    throw trouble.error;
  }

  private stopAwaiting(): void {
    if (this.awaitsReply) this.bus.pacer.giveUp(this.node.address);
    this.awaitsReply = false;
  }

  /** The Zephyr SDK crashes if the last frame of a request is lost, and ignores it if it was not. */
  private repeatUnlessAnswered(lastFrame: Buffer, startedAt: number): void {
    if (!this.awaitsReply || this.node.layout !== 'current') return;
    const { node } = this;
    // Waiting for flow control in vain has used up most of the node's patience.
    const waitMs = performance.now() - startedAt < INSIST_MS - HASTE_MS ? INSIST_MS : HASTE_MS;
    const repeat = (left: number): void => {
      // First, as the reply may come at once, and must find the timer to clear.
      if (left > 1) this.lastFrameRepeat = setTimeout(repeat, HASTE_MS, left - 1);
      void this.bus.sendTo(node, lastFrame);
    };
    this.lastFrameRepeat = setTimeout(repeat, waitMs, LAST_FRAME_REPEATS);
  }

  private bind(): IsoTp {
    this.directory.noteUse(this.node);
    return this.bus
      .bind(this.node, this.options.timeoutMs)
      .on('message', (reply) => {
        if (isReport(reply)) {
          // It answers no request, but shows that the node has nothing else under way.
          if (!this.awaitsReply) this.bus.pacer.finish(this.node.address);
          return void this.emit('message', reply);
        }
        clearTimeout(this.lastFrameRepeat);
        this.awaitsReply = false;
        this.lastReplyAt = performance.now();
        this.bus.pacer.finish(this.node.address);
        this.repeats.receive(reply);
      })
      .on('fault', (fault) => fault !== 'interrupted' && this.repeats.receive(undefined))
      .on('progress', () => {
        clearTimeout(this.lastFrameRepeat);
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

  private readonly onClaim = (address: number, eui: string, unasked: boolean): void => {
    const from = this.node.address;
    if (!unasked || eui !== (this.node.eui ?? this.node.nodeId?.toUpperCase())) return;
    this.emit('restart');
    if (address === from || this.bus.isBound(address)) return;
    this.stopAwaiting();
    this.left.add(from);
    this.bus.unbind(from, this.isotp);
    this.node = { ...this.node, address };
    this.directory.noteMove(from, this.node);
    this.isotp = this.bind();
  };

  private readonly onNotice = (text?: string): void => void this.emit('notice', text);

  private readonly onBusClosed = (error?: StudioError): void => void this.end(error, true);

  /** A request or a reply that is under way is finished first, or waited out. */
  private async end(error?: StudioError, busIsGone = false): Promise<void> {
    if (this.closing.signal.aborted) return;
    this.closing.abort();
    this.bus.off('report', this.onReport).off('item', this.onItem).off('claim', this.onClaim);
    this.bus.off('close', this.onBusClosed).health.off('notice', this.onNotice);
    this.emit('close', error);
    if (!busIsGone) {
      await this.sending;
      await this.bus.pacer.waitOut(this.node.address);
    }
    clearTimeout(this.lastFrameRepeat);
    this.stopAwaiting();
    this.bus.unbind(this.node.address, this.isotp);
    await this.options.release();
  }
}
