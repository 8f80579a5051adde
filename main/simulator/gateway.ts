import { EventEmitter } from 'node:events';
import { StudioError } from '../../shared/errors';
import type { DialectId } from '../../shared/tree';
import type { Reception } from './core/firmware';
import type { Model } from './model';
import { SimulatedNode, type NodeOptions } from './node';
import type { Responder, ResponderEvents } from './responder';
import { absolutePaths } from './routing/absolute-paths';
import { envelopes } from './routing/envelopes';
import type { Router } from './routing/router';

const GATEWAYS: Partial<Record<DialectId, { router: Router; reaches: DialectId[] }>> = {
  'v0.6': { router: absolutePaths, reaches: ['v0.6'] },
  plusplus: { router: envelopes, reaches: ['plusplus', 'v0.6'] },
};

/** A node that also passes requests on to the nodes behind it, and their reports back. */
export class SimulatedGateway extends EventEmitter<ResponderEvents> implements Responder {
  /** The gateway's own node, then those behind it. */
  readonly nodes: SimulatedNode[];
  private readonly router: Router;

  constructor(
    readonly own: SimulatedNode,
    readonly behind: SimulatedNode[],
  ) {
    super();
    this.setMaxListeners(0);
    this.nodes = [own, ...behind];
    this.router = routerFor(own, behind);
    own.on('log', (text, uptimeMs) => this.emit('log', text, uptimeMs));
    for (const node of this.nodes) {
      node.on('harm', (harm) => this.emit('harm', harm));
      node.on('report', (report, path) => {
        const message = node === own ? report : this.router.relay(report, path, node);
        if (message) this.emit('report', message, path);
      });
    }
  }

  get dialect(): DialectId {
    return this.own.dialect;
  }

  get nodeId(): string {
    return this.own.nodeId;
  }

  handle(request: Buffer, reception: Reception = {}): Buffer | undefined {
    return this.router.route(request, reception, this.own, this.nodes);
  }

  recordHarm(request: Buffer, reason: string): void {
    this.own.recordHarm(request, reason);
  }

  start(): void {
    for (const node of this.nodes) node.start();
  }

  stop(): void {
    for (const node of this.nodes) node.stop();
  }
}

/** A gateway if the model has nodes behind it, else a node. `nodeId` is for the first node. */
export function createResponder(
  model: Model,
  options: NodeOptions = {},
): SimulatedNode | SimulatedGateway {
  const own = new SimulatedNode(model, options);
  if (model.behind.length === 0) return own;
  const behind = model.behind.map(
    (node) => new SimulatedNode(node.model, { ...options, nodeId: node.nodeId }),
  );
  return new SimulatedGateway(own, behind);
}

function routerFor(own: SimulatedNode, behind: SimulatedNode[]): Router {
  const gateway = GATEWAYS[own.dialect];
  if (!gateway) throw new StudioError('usage', `A ${own.dialect} node cannot be a gateway.`);
  const stranger = behind.find(({ dialect }) => !gateway.reaches.includes(dialect));
  if (stranger) {
    throw new StudioError(
      'usage',
      `A ${own.dialect} gateway cannot reach a ${stranger.dialect} node.`,
    );
  }
  const ids = [own, ...behind].map(({ nodeId }) => nodeId.toUpperCase());
  if (ids.includes('') || new Set(ids).size < ids.length) {
    throw new StudioError(
      'usage',
      'A gateway and each node behind it need a node ID of their own.',
    );
  }
  return gateway.router;
}
