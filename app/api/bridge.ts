import type { BridgeOptions } from './job-types';
import { open } from './open';

/** Offers a device or a bus through an MQTT broker, until it is aborted. Only the start can fail. */
export async function bridge(
  address: string,
  broker: string,
  options: BridgeOptions = {},
): Promise<void> {
  const { runBridge } = await import('../../main/bridge/bridge');
  const { allowChanges, signal = new AbortController().signal, onNotice } = options;
  await runBridge(address, broker, {
    // A login would hold for every client.
    open: (node) => open(node, { ...options, password: undefined }),
    allowChanges,
    signal,
    onNotice: (text) => onNotice?.(text),
  });
}
