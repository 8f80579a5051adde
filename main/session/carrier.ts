import { t } from '../../shared/language/english';
import { looksSecret } from '../../shared/secrets';
import type { Value } from '../../shared/value';
import { decodeReply, modeOf, replyCompleteness } from '../protocol/codec';
import type { Dialect } from '../protocol/dialect';
import type { Reply, Request } from '../protocol/message';
import { suits } from '../protocol/status';
import { Activity } from './activity';
import type { Conversation, Exchange, Marker } from './conversation';
import { decodedReply, decodedRequest } from './decode-traffic';
import { Encoder, type EncoderOptions } from './encoder';
import { mayBeMisread } from './guards/lost-packets';
import { markerFor, type Anchor } from './guards/markers';
import type { SoleUnit } from './guards/sole-unit';
import { showMessage, showReply, showRequest, type SecretTest, type Trace } from './trace';
import { Turns } from './turns';

export const PART_LOST = t`The firmware loses a part of it on this link.`;
/** Of the time-out: how soon a device that has always been quick is asked again. */
export const PATIENCE = { read: 1 / 6, write: 1 / 2 };

type Timing = Pick<
  Exchange,
  'timeoutMs' | 'patienceMs' | 'changes' | 'confidential' | 'selfChecked'
>;

interface Answer {
  raw: Buffer;
  reply: Reply;
}

export interface SessionOptions extends EncoderOptions {
  timeoutMs: number;
  trace?: Trace;
  isSecret?: SecretTest;
  isPrivate?: (path: string, value: Value | undefined, dialect: Dialect) => boolean;
  /** For turns that outlast a reconnect. */
  turns?: Turns;
  signal?: AbortSignal;
}

/** Carries one request to a node, once and in its turn, and decodes and traces the reply. */
export abstract class Carrier extends Encoder {
  readonly isSecret: SecretTest;
  /** What a trace leaves out: people paste those into bug reports. */
  readonly isPrivate: SecretTest = (path, value) =>
    this.options.isPrivate?.(path, value, this.dialect) ?? this.isSecret(path, value);
  readonly turns: Turns;
  readonly activity = new Activity();
  abstract readonly sole: SoleUnit;
  protected anchor: Anchor | undefined;
  private lastAnswer: Answer | undefined;

  constructor(
    readonly conversation: Conversation,
    readonly options: SessionOptions,
  ) {
    super(conversation.link, options);
    this.turns = options.turns ?? new Turns();
    this.isSecret = options.isSecret ?? ((path, value) => looksSecret({ path, value }));
  }

  /** The node ID, which markers read from now on. Undefined while it is unknown, or being changed. */
  anchorOn(anchor: Anchor | undefined): void {
    this.anchor = anchor;
  }

  /** For the console alone. It takes its turn like any request, and is never repeated. */
  async exchangeRaw(
    message: Buffer,
    shown: string,
    {
      decoded,
      confidential,
      isRead,
    }: { decoded?: string; confidential: boolean; isRead?: boolean },
  ): Promise<Answer | undefined> {
    await this.sole.admit(message);
    const onSend = (): void => this.options.trace?.('sent', shown, { decoded, typed: true });
    const timing = {
      timeoutMs: this.options.timeoutMs,
      changes: !isRead,
      selfChecked: true,
      confidential,
    };
    return this.carry(message, timing, () => true, onSend);
  }

  /**
   * Sends a read once, and gives the reply as it came. A printed one may hold stale bytes of the
   * device's buffer, so only its status is traced.
   */
  peek(message: Buffer): Promise<Buffer | undefined> {
    return this.turns.request(async () => {
      const { timeoutMs, trace } = this.options;
      const answer = await this.carry(
        message,
        { timeoutMs, patienceMs: timeoutMs * PATIENCE.read, selfChecked: true },
        () => true,
        () => trace?.('sent', showMessage(message)),
      );
      if (answer) trace?.('received', showMessage(answer.raw, true));
      return answer?.raw;
    });
  }

  /** The bytes that the latest reply came as, for passing it on. */
  bytesOf(reply: Reply): Buffer | undefined {
    return this.lastAnswer?.reply === reply ? this.lastAnswer.raw : undefined;
  }

  /** Whether no request has been answered since the one that gave these bytes. */
  isLatest(raw: Buffer): boolean {
    return this.lastAnswer?.raw === raw;
  }

  protected exchange(
    request: Request,
    message: Buffer,
    timing: Timing,
  ): Promise<Reply | undefined> {
    return this.turns.request(() => this.exchangeTraced(request, message, timing));
  }

  private async exchangeTraced(
    request: Request,
    message: Buffer,
    timing: Timing,
  ): Promise<Reply | undefined> {
    const { trace } = this.options;
    const binary = modeOf(message) === 'binary';
    const answer = await this.carry(
      message,
      timing,
      (reply) => suits(reply, request),
      () =>
        trace?.('sent', showRequest(message, request, this.isPrivate), {
          decoded: binary ? decodedRequest(request, this.isPrivate) : undefined,
        }),
    );
    if (answer && binary && this.traits.binary === 'printed') {
      // Stale bytes of the device's buffer follow the status.
      trace?.('received', showMessage(answer.raw, true));
      return { mode: 'binary', status: answer.reply.status };
    }
    if (answer && trace) {
      const text = showReply(answer.raw, answer.reply, request, this.isPrivate);
      trace('received', text, { decoded: binary ? decodedReply(answer.reply, text) : undefined });
    }
    const lacksPacket =
      answer &&
      !timing.changes &&
      this.conversation.link.mayLackPacket?.(answer.raw) &&
      mayBeMisread(request, answer.reply, this.readsExactly);
    return lacksPacket
      ? { ...answer.reply, payload: undefined, malformed: PART_LOST }
      : answer?.reply;
  }

  private async carry(
    message: Buffer,
    timing: Timing,
    isWanted: (reply: Reply) => boolean,
    onSend: () => void,
  ): Promise<Answer | undefined> {
    const { route } = this.options;
    this.activity.begin(timing.changes);
    let reply: Reply | undefined;
    const exchange = this.exchangeOf(message, timing, onSend);
    exchange.accepts = (received) => {
      reply = decodeReply(received, this.dialect);
      const stranger =
        route && reply?.node && reply.node.toUpperCase() !== route.node.toUpperCase();
      return reply !== undefined && !stranger && isWanted(reply);
    };
    const raw = await this.conversation.exchange(exchange);
    this.activity.end(timing.changes, !!raw && !!reply);
    this.sole.noteExchange(timing.changes ?? false);
    if (!raw || !reply) return undefined;
    return (this.lastAnswer = { raw, reply });
  }

  protected exchangeOf(message: Buffer, timing: Timing, onSend?: () => void): Exchange {
    const { trace } = this.options;
    // Spelt out, as spreading costs a tenth of a read.
    return {
      message,
      timeoutMs: timing.timeoutMs,
      patienceMs: timing.patienceMs,
      changes: timing.changes,
      confidential: timing.confidential,
      selfChecked: timing.selfChecked,
      accepts: undefined,
      isComplete: this.isComplete,
      nextMarker: this.nextMarker,
      onMarkerReply: this.traceMarkerReply,
      onSend:
        trace && ((sent) => (sent === message ? onSend?.() : trace('sent', showMessage(sent)))),
    };
  }

  private readonly isComplete: Exchange['isComplete'] = (received) =>
    replyCompleteness(received, this.dialect);

  private readonly nextMarker = (sequence: number): Marker | undefined =>
    this.anchor && markerFor(this, this.anchor, sequence);

  private readonly traceMarkerReply = (reply: Buffer): void => {
    const isPrinted = this.traits.binary === 'printed' && modeOf(reply) === 'binary';
    this.options.trace?.('received', showMessage(reply, isPrinted));
  };
}
