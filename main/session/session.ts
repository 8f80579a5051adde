import { explain } from '../../shared/reasons';
import { Serializer } from '../../shared/serializer';
import { ROOT } from '../../shared/tree';
import type { Mode } from '../protocol/dialect';
import { unsupported, type Reply, type Request } from '../protocol/message';
import { STATUS } from '../protocol/status';
import { Carrier, PART_LOST, PATIENCE, type SessionOptions } from './carrier';
import { noAnswer, type Conversation, type Exchange } from './conversation';
import { readsSeveral } from './guards/lost-packets';
import { answersAnother } from './guards/reply-shape';
import { SoleUnit } from './guards/sole-unit';
import { Verifier } from './guards/verifier';
import { holdsSecret } from './trace';
import { UpdateOrder } from './update-order';

const READ_TRIES = 5;
const ROOT_NAMES: Request = { op: 'list', target: ROOT, of: 'names' };

/** Reads and changes for one node: chooses the mode, repeats what may be repeated, and doubts replies. */
export class Session extends Carrier {
  readonly sole: SoleUnit;
  readonly updateOrder = new UpdateOrder();
  /** For a request that was refused for want of a login, and so has not acted. */
  afterLogin: (
    again: () => Promise<Reply | undefined>,
    refusal: Reply,
    read?: Buffer,
  ) => Promise<Reply | undefined> = (_, refusal) => Promise.resolve(refusal);
  /** Two jobs that change the device must not interleave, or neither's read-back would hold. */
  private readonly exclusive = new Serializer();
  private readonly verifier: Verifier;

  constructor(conversation: Conversation, options: SessionOptions) {
    super(conversation, options);
    const { timeoutMs, route } = options;
    const exchange = (): Exchange => {
      const patienceMs = this.traits.isSerial ? timeoutMs * PATIENCE.read : undefined;
      return this.exchangeOf(Buffer.alloc(0), { timeoutMs, patienceMs });
    };
    this.verifier = new Verifier(conversation, () => conversation.checkStep(exchange()));
    this.sole = new SoleUnit(conversation, {
      route,
      signal: options.signal,
      exchange,
      isWatched: () => this.turns.isWatched,
      nodeId: () => this.anchor?.item.value,
      read: (request) => this.read(request, ['text', 'binary']),
    });
  }

  get isNoisy(): boolean {
    return this.verifier.isNoisy;
  }

  /** A reply of a hundred CAN frames would leave a gap in a fast chart. */
  get wantsShortReplies(): boolean {
    const { safeRequestBytes, isRemote } = this.traits;
    const isSlow = safeRequestBytes !== undefined && !isRemote;
    return this.turns.isWatched && isSlow && this.readModes.includes('binary');
  }

  /** Whether a listing is better asked for by IDs, and in parts. */
  goesByIds(request: Request): boolean {
    return this.wantsShortReplies || this.isRisky(request);
  }

  /** Runs work that neither a change nor the heartbeat may fall into. */
  exclusively<T>(work: () => Promise<T>): Promise<T> {
    return this.exclusive.run(work);
  }

  /** For the job of `Device.change`: it reaches one unit alone, and believes no damaged reply. */
  changing<T>(job: () => Promise<T>): Promise<T> {
    return this.sole.during(() => this.verifier.withVotes(job));
  }

  /**
   * Runs reads so that what they give is undamaged, and answers our own requests. One check serves
   * them all, and they may be run again. Only polling does without.
   */
  verified<T>(read: () => Promise<T>): Promise<T> {
    return this.verifier.verify(read);
  }

  /** For whoever keeps what was read: `forget` is called before `verified` runs reads again. */
  onDistrust(forget: () => void): void {
    this.verifier.onDistrust.push(forget);
  }

  /** For what several replies must agree in. If they do not, one of them was not meant for us. */
  expectAlike(facts: unknown[]): void {
    if (new Set(facts).size > 1) this.conversation.noteStray();
  }

  /** For requests that change nothing, and so may be repeated. Undefined if no mode carries it. */
  async read(request: Request, modes: Mode[] = this.readModes): Promise<Reply | undefined> {
    let reply: Reply | undefined;
    for (const mode of this.available(...modes)) {
      const message = this.encode(request, mode);
      if (typeof message === 'string') continue;
      reply = await this.askSurely(request, message);
      // Before there are markers, text must show that the device was not just busy.
      const mayBeBusy = !reply && mode === 'binary' && this.onLine && !this.anchor;
      if (mayBeBusy && (await this.read(ROOT_NAMES, ['text'])))
        reply = await this.askSurely(request, message);
      if (reply?.status === STATUS.notCarried) {
        reply = undefined;
        continue;
      }
      if (reply && !reply.malformed) break;
      if (this.conversation.link.mayLackPacket && (reply || this.anchor)) {
        // It would lose the same packet again. A shorter reply, or one in the other mode, may not.
        if (readsSeveral(request)) return { mode, status: STATUS.responseTooLarge };
        reply ??= { mode, status: STATUS.content, malformed: PART_LOST };
      }
      if (reply) continue;
      if (mode === 'text' && this.anchor && readsSeveral(request)) {
        // The markers were answered. v0.6 stays silent if a reply ends just at its buffer's end.
        return { mode, status: STATUS.responseTooLarge };
      }
      if (mode === 'text' || !this.onLine) throw noAnswer(this.conversation.link.name);
      // The markers between the tries were answered, so it is binary that does not get through.
      this.modes = ['text'];
    }
    return reply;
  }

  /** For what binary mode does not give, once the unit is known to answer text. */
  async readInText(request: Request): Promise<Reply | undefined> {
    const message = this.encode(request, 'text');
    const isSafe = typeof message !== 'string' && this.isShortEnough(request, 'text');
    return isSafe ? this.askSurely(request, message) : undefined;
  }

  /** Asks once, to find out whether the unit has that mode. */
  async answersIn(mode: Mode): Promise<boolean> {
    const message = this.encode(ROOT_NAMES, mode);
    const { timeoutMs } = this.options;
    return (
      typeof message !== 'string' && !!(await this.exchange(ROOT_NAMES, message, { timeoutMs }))
    );
  }

  /** For writes and calls, which are never repeated. Undefined if no reply came. */
  async sendOnce(
    request: Request,
    minTimeoutMs = 0,
    modes = this.writeModesFor(request),
  ): Promise<Reply | undefined> {
    if (this.traits.readOnly) throw unsupported(explain(this.traits.readOnly));
    for (const mode of this.shortestFirst(request, modes)) {
      const message = this.encode(request, mode);
      if (typeof message === 'string') continue;
      await this.turns.afterSample();
      await this.sole.admit(request);
      const timeoutMs = Math.max(this.options.timeoutMs, minTimeoutMs);
      // Reading shows what became of a write, but nothing shows whether a function ran.
      const patienceMs =
        request.op === 'exec' ? undefined : Math.max(timeoutMs * PATIENCE.write, minTimeoutMs);
      const confidential = holdsSecret(request, this.isSecret);
      const timing = { timeoutMs, patienceMs, changes: true, confidential };
      const send = (): Promise<Reply | undefined> =>
        this.updateOrder.guard(request, () =>
          this.verifier.trustRefusal(() => this.exchange(request, message, timing)),
        );
      const reply = await send();
      return reply?.status === STATUS.unauthorized ? this.afterLogin(send, reply) : reply;
    }
    throw unsupported(this.obstacle(request, modes) ?? '');
  }

  /** Gives a promise while other work has the link. */
  letOthersGo(): Promise<unknown> | undefined {
    return this.exclusive.isIdle ? this.turns.giveWay() : undefined;
  }

  private async askSurely(request: Request, message: Buffer): Promise<Reply | undefined> {
    const ask = (): Promise<Reply | undefined> =>
      this.verifier.believe(() => this.askUntilAnswered(request, message));
    const reply = await ask();
    if (reply?.status === STATUS.unauthorized) return this.afterLogin(ask, reply, message);
    if (!reply || !answersAnother(request, reply, this.dialect)) return reply;
    // Replies for another client can agree with each other, and so pass a vote.
    this.conversation.noteStray();
    return ask();
  }

  private async askUntilAnswered(request: Request, message: Buffer): Promise<Reply | undefined> {
    const { timeoutMs } = this.options;
    for (let attempt = 1; attempt <= READ_TRIES; attempt++) {
      const otherWork = this.letOthersGo();
      if (otherWork) await otherWork;
      // A network's delay varies too much to be learnt from.
      const patienceMs =
        this.traits.isSerial && attempt < READ_TRIES ? timeoutMs * PATIENCE.read : undefined;
      const reply = await this.exchange(request, message, { timeoutMs, patienceMs });
      if (!reply) continue;
      this.verifier.noteReply(attempt > 1);
      return reply;
    }
    return undefined;
  }
}
