/** A node that got a request twice starts its second reply within this time of the first. */
const SECOND_REPLY_MS = 3;
const CHANGED = 0x84;

/**
 * CAN can deliver a frame twice, and a message of one frame has no sequence number to show it.
 * Either way a reply comes twice, and the second must not pass for the answer to the next request.
 */
export class RepeatGuard {
  private request: Buffer = Buffer.alloc(0);
  private mayBeAnsweredTwice = false;
  private previous: { request: Buffer; reply: Buffer } | undefined;
  private held: NodeJS.Timeout | undefined;

  /** `deliver` gets undefined for a reply that is lost or in doubt. */
  constructor(private readonly deliver: (reply: Buffer | undefined) => void) {}

  expectReplyTo(request: Buffer, inOneFrame: boolean): void {
    clearTimeout(this.held);
    this.request = request;
    this.mayBeAnsweredTwice = inOneFrame;
  }

  /** A second reply has begun. It is as good as the first, and takes its place. */
  noteProgress(): void {
    clearTimeout(this.held);
  }

  receive(reply: Buffer | undefined): void {
    const { previous, request } = this;
    clearTimeout(this.held);
    // A run of writes is answered alike each time, and a spare acknowledgement answers no read.
    const inDoubt =
      reply &&
      reply[0] !== CHANGED &&
      previous?.reply.equals(reply) &&
      !previous.request.equals(request);
    if (reply) this.previous = { request, reply };
    if (!reply || inDoubt) this.deliver(undefined);
    else if (!this.mayBeAnsweredTwice) this.deliver(reply);
    else this.held = setTimeout(() => this.deliver(reply), SECOND_REPLY_MS);
  }
}
