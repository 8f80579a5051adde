import type { Offer } from '../../shared/offers';
import { bluetooth } from '../link/bluetooth/kind';
import { gsUsb } from '../link/can/gsusb/kind';
import { pcan } from '../link/can/pcan/kind';
import { slcan } from '../link/can/slcan/kind';
import { socketCan } from '../link/can/socketcan/kind';
import { listen } from '../link/listen/kind';
import { mqtt } from '../link/mqtt/kind';
import { tcp, webSocket } from '../link/network/kind';
import { serial } from '../link/serial/kind';
import { simulator } from '../simulator/kind';

/** In the order of the help and of the start page. */
export const LINK_KINDS = [
  serial,
  bluetooth,
  socketCan,
  slcan,
  pcan,
  gsUsb,
  tcp,
  webSocket,
  listen,
  mqtt,
  simulator,
];

export const DISCOVERIES = LINK_KINDS.flatMap(({ discovery }) => discovery ?? []);

export async function findOffers(title: string): Promise<Offer[]> {
  const offers = await DISCOVERIES.find((list) => list.title === title)?.find();
  return (offers ?? []).map((offer) => ({
    ...offer,
    alternatives: LINK_KINDS.flatMap((kind) => kind.alternativeTo?.(offer) ?? []),
  }));
}

/** The ports and adapters of this computer. What takes seconds to find is left to a scan. */
export async function findPluggedIn(): Promise<Offer[]> {
  const real = DISCOVERIES.filter(({ simulated, isSlow }) => !simulated && !isSlow);
  return (await Promise.all(real.map((list) => list.find()))).flat();
}
