// Simulated units and their serial lines. Real ones cost the station no time, so these run in a
// thread of their own.
import { once } from 'node:events';
import { dirname, join } from 'node:path';
import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';
import { BaseChannel } from '../../main/link/channel';

const MS_PER_BYTE = (10 * 1000) / 115_200;

export type Order = { nodeIds: string[]; paced: boolean } | { nodeId: string; port: MessagePort };

/** One direction of a line: bytes get through when the last of them would have. */
function serialLine(paced: boolean, deliver: (bytes: Uint8Array) => void) {
  let freeAt = 0;
  let sent = Promise.resolve();
  return (bytes: Uint8Array) => {
    if (!paced) return deliver(bytes);
    const due = (freeAt = Math.max(freeAt, performance.now()) + bytes.length * MS_PER_BYTE);
    sent = sent
      .then(
        () => new Promise((resolve) => setTimeout(resolve, Math.max(due - performance.now(), 0))),
      )
      .then(() => deliver(bytes));
  };
}

export class PortChannel extends BaseChannel {
  private readonly send: (bytes: Uint8Array) => void;

  constructor(
    private readonly port: MessagePort,
    paced: boolean,
  ) {
    super('fixture');
    this.send = serialLine(paced, (bytes) => port.postMessage(bytes));
    port.on(
      'message',
      serialLine(paced, (bytes) => this.receive(Buffer.from(bytes))),
    );
    port.on('close', () => this.lose('The other side closed it.'));
  }

  protected transmit(bytes: Uint8Array): void {
    this.send(Uint8Array.from(bytes));
  }

  protected async release(): Promise<void> {
    this.port.close();
  }
}

export class UnitFloor {
  private readonly worker = new Worker(join(dirname(process.argv[1]!), 'provision-worker.js'));
  private made = 0;

  /** Takes the last units away. Gives the node IDs of the new ones. */
  async newUnits(count: number, paced: boolean): Promise<string[]> {
    const nodeIds = Array.from({ length: count }, () => `B${this.made++}`);
    this.worker.postMessage({ nodeIds, paced });
    await once(this.worker, 'message');
    return nodeIds;
  }

  channelTo(nodeId: string): PortChannel {
    const { port1, port2: port } = new MessageChannel();
    this.worker.postMessage({ nodeId, port }, [port]);
    return new PortChannel(port1, false);
  }

  async close(): Promise<void> {
    await this.worker.terminate();
  }
}
