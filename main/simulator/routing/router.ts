import type { Reception } from '../core/firmware';
import type { SimulatedNode } from '../node';

/** How a gateway of one dialect passes messages on. */
export interface Router {
  /** The nodes start with the gateway's own. */
  route(
    request: Buffer,
    reception: Reception,
    own: SimulatedNode,
    nodes: SimulatedNode[],
  ): Buffer | undefined;
  /** Marks a report with the node that it comes from. */
  relay(report: Buffer, path: string, sender: SimulatedNode): Buffer | undefined;
}
