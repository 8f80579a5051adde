import { EventEmitter } from 'node:events';
import {
  frameMilliseconds,
  type AdapterEvents,
  type CanAdapter,
  type CanFrame,
} from '../../link/can/adapter';

interface Waiting {
  frame: CanFrame;
  since: number;
  sent: () => void;
}

class Port extends EventEmitter<AdapterEvents> implements CanAdapter {
  readonly queue: Waiting[] = [];
  closed = false;

  constructor(
    readonly name: string,
    private readonly wake: () => void,
  ) {
    super();
  }

  send(frame: CanFrame): Promise<void> {
    if (this.closed) return Promise.resolve();
    return new Promise((sent) => {
      this.queue.push({ frame, since: performance.now(), sent });
      this.wake();
    });
  }

  close(): Promise<void> {
    if (!this.closed) {
      this.closed = true;
      for (const { sent } of this.queue.splice(0)) sent();
      this.emit('close');
    }
    return Promise.resolve();
  }
}

/** A CAN bus in this process. With a bit rate, frames take their time and the lowest ID wins. */
export class VirtualBus {
  /** The time that all frames so far have held the bus. */
  busyMs = 0;
  /** Decides what the others receive of a frame: it, nothing, or more. For faults. */
  tamper: (frame: CanFrame) => CanFrame[] = (frame) => [frame];
  private readonly ports = new Set<Port>();
  private freeAt = 0;
  private scheduled = false;

  constructor(private readonly bitrate?: number) {}

  attach(name: string): CanAdapter {
    const port = new Port(name, () => this.schedule());
    this.ports.add(port);
    return port.once('close', () => this.ports.delete(port));
  }

  private schedule(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    // A timer cannot wait for less than a millisecond, in which four frames pass.
    setImmediate(() => {
      this.scheduled = false;
      while (this.passFrame());
      if ([...this.ports].some(({ queue }) => queue.length > 0)) this.schedule();
    });
  }

  private passFrame(): boolean {
    const heads = [...this.ports].flatMap((port) =>
      port.queue.slice(0, 1).map((head) => ({ port, ...head })),
    );
    const start = Math.max(this.freeAt, Math.min(...heads.map(({ since }) => since)));
    const [winner] = heads
      .filter(({ since }) => since <= start)
      .sort((a, b) => a.frame.id - b.frame.id);
    if (!winner) return false;
    const duration = this.bitrate ? frameMilliseconds(winner.frame, this.bitrate) : 0;
    if (start + duration > performance.now()) return false;
    this.freeAt = start + duration;
    this.busyMs += duration;
    winner.port.queue.shift();
    for (const { id, extended, data } of this.tamper(winner.frame)) {
      for (const port of this.ports)
        if (port !== winner.port) port.emit('frame', { id, extended, data });
    }
    winner.sent();
    return true;
  }
}
