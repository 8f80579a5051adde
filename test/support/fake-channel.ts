import { BaseChannel } from '../../main/link/channel';

/** A channel whose far end is the test. */
export class FakeChannel extends BaseChannel {
  readonly written: Buffer[] = [];

  constructor() {
    super('fake');
  }

  feed(...chunks: (Buffer | string)[]) {
    for (const chunk of chunks) this.receive(Buffer.from(chunk));
  }

  protected transmit(bytes: Uint8Array) {
    this.written.push(Buffer.from(bytes));
  }

  protected async release() {}
}
