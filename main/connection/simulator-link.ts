import type { Framing, Link } from '../link/link';
import { linkOver } from '../link/link-over';
import { createChannelPair } from '../link/memory-channel';
import { createResponder } from '../simulator/gateway';
import { loadModel } from '../simulator/load-model';
import type { Responder } from '../simulator/responder';
import { serveChannel } from '../simulator/serve-channel';
import type { LinkAddress } from './address';

/** A simulated device that lives as long as the link to it. */
export async function openSimulatorLink(
  address: LinkAddress & { kind: 'simulator' },
): Promise<Link> {
  const responder = createResponder(await loadModel(address.model), { nodeId: address.nodeId });
  const usual = responder.dialect === 'plusplus' ? 'message' : 'line';
  const link = await linkToResponder(responder, address.framing ?? usual, `sim:${address.model}`);
  responder.start();
  link.once('close', () => responder.stop());
  return link;
}

export function linkToResponder(
  responder: Responder,
  framing: Framing,
  name: string,
): Promise<Link> {
  return linkOver(framing, () => {
    const [near, far] = createChannelPair(name);
    serveChannel(responder, far, framing);
    return Promise.resolve(near);
  });
}
