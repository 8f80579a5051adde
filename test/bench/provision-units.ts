// Simulated units and their serial lines. Real ones cost the station no time, so these run in a
// thread of their own.
import { once } from 'node:events';
import {
  MessageChannel,
  Worker,
  parentPort,
  workerData,
  type MessagePort,
} from 'node:worker_threads';
import { BaseChannel } from '../../main/link/channel';
import { loadModel } from '../../main/simulator/load-model';
import { SimulatedNode } from '../../main/simulator/node';
import { serveChannel } from '../../main/simulator/serve-channel';

const MS_PER_BYTE = (10 * 1000) / 115_200;
const ROLE = 'simulated units';

type Order = { nodeIds: string[]; paced: boolean } | { nodeId: string; port: MessagePort };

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

class PortChannel extends BaseChannel {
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
  private readonly worker = new Worker(new URL(import.meta.url), { workerData: ROLE });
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

if (workerData === ROLE) {
  const model = await loadModel('bms');
  let units: SimulatedNode[] = [];
  let paced = false;
  parentPort!.on('message', (order: Order) => {
    if ('port' in order) {
      const unit = units.find(({ nodeId }) => nodeId === order.nodeId)!;
      return serveChannel(unit, new PortChannel(order.port, paced), 'line');
    }
    paced = order.paced;
    units = order.nodeIds.map((nodeId) => new SimulatedNode(model, { nodeId }));
    for (const unit of units) unit.advance(40_000);
    parentPort!.postMessage('ready');
  });
  // The benchmarks are bundled into one file, whose rest must not run in this thread too.
  await new Promise(() => undefined);
}
