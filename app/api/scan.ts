import { isWholeBus, parseAddress } from '../../main/connection/address';
import type { Connection } from '../../main/connection/connection';
import { findPluggedIn } from '../../main/connection/kinds';
import { identifyNodes, scanGateway } from '../../main/connection/scan';
import { open, using, usingBus } from './open';
import type { FoundNode, Port, ScanOptions } from './job-types';

/** The nodes on a bus, a gateway and the nodes behind it, or with `ble:` the devices in range. */
export async function scan(address: string, options: ScanOptions = {}): Promise<FoundNode[]> {
  const { signal, timeoutMs } = options;
  const nearby = await parseAddress(address).link.survey?.({ signal, timeoutMs });
  if (nearby) return nearby.map(({ address, title, rssi }) => ({ address, name: title, rssi }));
  const job = { signal, open: (node: string): Promise<Connection> => open(node, options) };
  if (!isWholeBus(address))
    return using(address, options, (gateway) => scanGateway(gateway, address, job));
  return usingBus(address, options, (members) => identifyNodes(members, job));
}

/** The serial ports and CAN adapters of this computer. */
export async function listPorts(): Promise<Port[]> {
  return (await findPluggedIn()).map(({ address, title, detail }) => ({ address, title, detail }));
}
