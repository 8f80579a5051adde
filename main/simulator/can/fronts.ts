import type { CanAdapter, CanFrame } from '../../link/can/adapter';
import {
  BELL,
  SLCAN_BITRATES,
  SlcanSplitter,
  formatSlcanFrame,
  parseSlcanFrame,
} from '../../link/can/slcan-syntax';
import type { Channel } from '../../link/channel';
import type { Faults } from '../faults';

/** Makes a virtual bus part of a real one. */
export function joinBuses(
  virtual: CanAdapter,
  real: CanAdapter,
  fd = false,
  faults?: Faults,
): void {
  const pass = (frame: CanFrame): void => void real.send({ ...frame, fd });
  virtual.on('frame', faults?.onFrames(pass) ?? pass);
  real.on('frame', (frame) => void virtual.send(frame));
}

export interface SlcanHabits {
  /** The bus is silent at any other bit rate. */
  bitrate: number;
  acknowledges?: boolean;
  timeStamps?: boolean;
  faults?: Faults;
}

/** Acts as an slcan adapter on the channel, with `bus` on its CAN side. */
export function serveSlcan(
  channel: Channel,
  bus: CanAdapter,
  { bitrate, acknowledges = true, timeStamps, faults }: SlcanHabits,
): void {
  const splitter = new SlcanSplitter();
  let open = false;
  let chosenBitrate: number | undefined;
  const write = (text: string): void => channel.write(Buffer.from(text, 'latin1'));

  const obey = (line: string): string => {
    const frame = parseSlcanFrame(line);
    if (frame && open) {
      if (chosenBitrate === bitrate) void bus.send(frame);
      return frame.extended ? 'Z\r' : 'z\r';
    }
    if (/^S[0-8]$/.test(line) && !open) chosenBitrate = SLCAN_BITRATES[Number(line[1])];
    else if (line === (open ? 'C' : 'O')) open = !open;
    else if (line !== '') return BELL;
    return '\r';
  };
  channel.on('data', (chunk) => {
    const answers = splitter.push(chunk).map(obey).join('');
    if (acknowledges && answers) write(answers);
  });
  const pass = (frame: CanFrame): void => {
    const stamp = timeStamps
      ? (Date.now() % 60_000).toString(16).toUpperCase().padStart(4, '0')
      : '';
    if (open && chosenBitrate === bitrate)
      write(formatSlcanFrame(frame).replace('\r', `${stamp}\r`));
  };
  bus.on('frame', faults?.onFrames(pass) ?? pass);
}
