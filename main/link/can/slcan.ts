import { EventEmitter } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { StudioError } from '../../../shared/errors';
import { Serializer } from '../../../shared/serializer';
import type { Channel } from '../channel';
import {
  QUEUE_FULL_ADVICE,
  frameMilliseconds,
  type AdapterEvents,
  type CanAdapter,
  type CanFrame,
} from './adapter';
import {
  BELL,
  SLCAN_BITRATES,
  SlcanSplitter,
  formatSlcanFrame,
  parseSlcanFrame,
} from './slcan-syntax';

const ACK_WAIT_MS = 100;
/** How far sending may run ahead of the wire. Adapters buffer only a few frames. */
const LEAD_MS = 2;
const REFUSALS_OF_A_FULL_QUEUE = 8;

export interface SlcanSettings {
  bitrate: number;
  baud: number;
}

/** A USB adapter that speaks the Lawicel protocol. Some never acknowledge, so none is relied on. */
class SlcanAdapter extends EventEmitter<AdapterEvents> implements CanAdapter {
  private readonly splitter = new SlcanSplitter();
  private readonly queue = new Serializer();
  private onAnswer: ((refused: boolean) => void) | undefined;
  private busyUntil = 0;
  private refusals = 0;
  private failure: StudioError | undefined;

  constructor(
    private readonly channel: Channel,
    private readonly settings: SlcanSettings,
  ) {
    super();
    channel.on('data', (chunk) => this.splitter.push(chunk).forEach((line) => this.receive(line)));
    channel.on('close', (error) => this.emit('close', error ?? this.failure));
  }

  get name(): string {
    return this.channel.name;
  }

  async open(): Promise<void> {
    // The first ends any half-sent command; the second is refused if the channel is closed already.
    await this.command('');
    await this.command('C');
    const rate = await this.command(`S${SLCAN_BITRATES.indexOf(this.settings.bitrate)}`);
    if (rate && (await this.command('O'))) return;
    await this.channel.close();
    throw new StudioError(
      'unreachable',
      `The adapter on ${this.name} refuses to open at ${this.settings.bitrate} bit/s. Plug it in again, or choose another bit rate.`,
    );
  }

  send(frame: CanFrame): Promise<void> {
    return this.queue.run(async () => {
      if (frame.fd) return this.fail('does not carry CAN FD, which this node uses. Use SocketCAN.');
      const line = formatSlcanFrame(frame);
      const lead = this.busyUntil - performance.now();
      if (lead > LEAD_MS) await delay(lead - LEAD_MS / 2);
      const onSerial = (line.length * 10_000) / this.settings.baud;
      const onBus = frameMilliseconds(frame, this.settings.bitrate);
      this.busyUntil = Math.max(this.busyUntil, performance.now()) + Math.max(onSerial, onBus);
      this.channel.write(Buffer.from(line));
    });
  }

  async close(): Promise<void> {
    await this.command('C');
    await this.channel.close();
  }

  /** Gives false if the adapter refused. */
  private command(text: string): Promise<boolean> {
    this.channel.write(Buffer.from(`${text}\r`));
    return new Promise((resolve) => {
      const timer = setTimeout(() => this.onAnswer?.(false), ACK_WAIT_MS);
      this.onAnswer = (refused) => {
        clearTimeout(timer);
        this.onAnswer = undefined;
        resolve(!refused);
      };
    });
  }

  private receive(line: string): void {
    const frame = parseSlcanFrame(line);
    const refused = line.endsWith(BELL);
    this.refusals = refused ? this.refusals + 1 : 0;
    if (frame) this.emit('frame', frame);
    else if (refused || line === '') this.onAnswer?.(refused);
    if (this.refusals === REFUSALS_OF_A_FULL_QUEUE) void this.fail(QUEUE_FULL_ADVICE);
  }

  private fail(problem: string): Promise<void> {
    this.failure = new StudioError('unreachable', `The adapter on ${this.name} ${problem}`);
    return this.channel.close();
  }
}

export async function openSlcan(channel: Channel, settings: SlcanSettings): Promise<CanAdapter> {
  const adapter = new SlcanAdapter(channel, settings);
  await adapter.open();
  return adapter;
}
