import type { CanAdapter, CanFrame } from './adapter';
import { IsoTp, type IsoTpOptions } from './isotp';

export interface IsoTpAddress {
  txId: number;
  rxId: number;
  extended: boolean;
  txPrefix?: number;
  rxPrefix?: number;
}

const PRIORITY_BITS = 0x1c000000;

export function normalAddress(
  txId: number,
  rxId: number,
  extended = Math.max(txId, rxId) > 0x7ff,
): IsoTpAddress {
  return { txId, rxId, extended };
}

function fixedAddress(base: number, source: number, target: number): IsoTpAddress {
  return normalAddress(base | (target << 8) | source, base | (source << 8) | target, true);
}

export function normalFixedAddress(source: number, target: number): IsoTpAddress {
  return fixedAddress(0x18da0000, source, target);
}

/** Each frame starts with the address of its receiver. */
export function extendedAddress(ids: IsoTpAddress, source: number, target: number): IsoTpAddress {
  return { ...ids, txPrefix: target, rxPrefix: source };
}

/** Each frame starts with the same extension, under 11-bit IDs or fixed 29-bit ones. */
export function mixedAddress(
  ids: IsoTpAddress | { source: number; target: number },
  extension: number,
): IsoTpAddress {
  const address = 'source' in ids ? fixedAddress(0x18ce0000, ids.source, ids.target) : ids;
  return { ...address, txPrefix: extension, rxPrefix: extension };
}

/** An ISO-TP end on an adapter, for as long as that is open. Any number can share one adapter. */
export function bindIsoTp(
  adapter: CanAdapter,
  address: IsoTpAddress,
  options: Partial<IsoTpOptions> = {},
): IsoTp {
  const { txId, rxId, extended, txPrefix, rxPrefix } = address;
  const fd = (options.frameBytes ?? 8) > 8;
  const isotp = new IsoTp((data) => adapter.send({ id: txId, extended, data, fd }), {
    ...options,
    txPrefix,
    rxPrefix,
  });
  // A receiver ignores the priority of a fixed address.
  const ignored = [0x18da, 0x18ce].includes(rxId >>> 16) ? PRIORITY_BITS : 0;
  adapter.setMaxListeners(0);
  adapter.on('frame', (frame: CanFrame) => {
    if (frame.extended === extended && ((frame.id ^ rxId) & ~ignored) === 0)
      isotp.receive(frame.data);
  });
  adapter.once('close', () => isotp.close());
  return isotp;
}
