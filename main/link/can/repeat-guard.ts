/** A node that got a request twice starts its second reply within this time of the first. */
const SECOND_REPLY_MS = 3;

/**
 * CAN can deliver a frame twice, and a request of one frame has no sequence number to show it.
 * The node then answers twice, and its second reply must not pass for the answer to the next.
 */
export class RepeatGuard {
  private mayBeAnsweredTwice = false;
  private held: NodeJS.Timeout | undefined;

  /** `deliver` gets undefined for a reply that is lost. */
  constructor(private readonly deliver: (reply: Buffer | undefined) => void) {}

  expectReply(toOneFrame: boolean): void {
    clearTimeout(this.held);
    this.mayBeAnsweredTwice = toOneFrame;
  }

  /** A second reply has begun. It is as good as the first, and takes its place. */
  noteProgress(): void {
    clearTimeout(this.held);
  }

  receive(reply: Buffer | undefined): void {
    clearTimeout(this.held);
    if (!reply || !this.mayBeAnsweredTwice) this.deliver(reply);
    else this.held = setTimeout(() => this.deliver(reply), SECOND_REPLY_MS);
  }
}
