import { StudioError } from '../../../shared/errors';
import { t } from '../../../shared/language/english';
import { usage } from '../address-options';
import type { GroupMember, NodeGroup } from '../kind';
import type { Link, LinkOptions } from '../link';
import { Pool, type Lease } from '../pool';
import { waitFor } from '../remote/wait';
import { twins } from '../twins';
import { Broker } from './broker';
import { BrokerLink } from './broker-link';
import { BrokerNodes, type BrokerNode } from './broker-nodes';
import type { BrokerAddress } from './address';
import { ANSWER_MS } from './topics';

const WAIT_MS = 10_000;
const ADVICE = t`Check the topics that this user may read. For a node that reports seldom, keep the whole broker open, or monitor it.`;

const brokers = new Pool<BrokerNodes>();

/** A single node is subscribed to alone, unless all are followed anyway. */
function leaseBroker(address: BrokerAddress, nodeId?: string): Promise<Lease<BrokerNodes>> {
  const only = brokers.has({ address }) ? undefined : nodeId;
  return brokers.lease({ address, only }, () => BrokerNodes.open(address, only));
}

function isReady(node: BrokerNode, mayAsk: boolean): boolean {
  const { answer, isConnected, recent, isLoRaWan, greetedAt = 0 } = node;
  if (answer) return isConnected !== false;
  return recent.length > 0 && (isLoRaWan || !mayAsk || Date.now() - greetedAt >= ANSWER_MS);
}

export async function tryBroker(address: BrokerAddress): Promise<void> {
  const broker = new Broker(address);
  await broker.connect({ filters: [] });
  await broker.close();
}

export async function openBrokerLink(
  address: BrokerAddress,
  nodeId: string | undefined,
  { timeoutMs = WAIT_MS, waits, signal, onNotice }: LinkOptions,
): Promise<Link> {
  if (nodeId === undefined)
    throw usage(t`This is a whole broker. Add ?node=ID.`, { code: 'list-nodes' });
  const lease = await leaseBroker(address, nodeId);
  const { held: all } = lease;
  const node = all.nodeOf(nodeId);
  const ready = (): true | undefined => {
    if (all.hasTwin(node)) throw twins(node.id, all.broker.name);
    return isReady(node, all.mayAsk) || undefined;
  };
  try {
    if (!node.answer) all.greet(node);
    if (await waitFor(ready, 1.2 * ANSWER_MS, signal)) return new BrokerLink(lease, node);
    onNotice?.(t`Waiting for node ${nodeId} to report.`);
    const isThere = await waitFor(ready, waits ? Infinity : timeoutMs - ANSWER_MS, signal);
    onNotice?.(undefined);
    if (isThere) return new BrokerLink(lease, node);
    throw new StudioError(
      'no-answer',
      node.isConnected === false
        ? t`Node ${nodeId} has left ${all.broker.name}. Check the device, and its bridge or gateway.`
        : t`Node ${nodeId} neither answers nor reports on ${all.broker.name}. ${ADVICE}`,
    );
  } catch (error) {
    await lease.release();
    throw error;
  }
}

export async function openBrokerNodes(
  address: BrokerAddress,
  listenMs = ANSWER_MS,
): Promise<NodeGroup> {
  const { held: all, release } = await leaseBroker(address);
  const memberOf = (node: BrokerNode): GroupMember[] => {
    const { id, isConnected, answer, recent } = node;
    const member = { node: id, nodeId: id };
    if (all.hasTwin(node)) return [{ ...member, problem: twins(id, all.broker.name).message }];
    if (isConnected === false) return [{ ...member, problem: t`It has left the broker.` }];
    return answer || recent.length > 0 ? [member] : [];
  };
  const members = (): GroupMember[] =>
    [...all.nodes.values()].flatMap(memberOf).sort((a, b) => (a.node < b.node ? -1 : 1));
  return {
    async scan(patience) {
      if (patience) await waitFor(() => undefined, listenMs, patience.signal);
      return members();
    },
    refresh: () => Promise.resolve(members()),
    explainAbsence: () =>
      new StudioError('no-answer', t`No node has reported on ${all.broker.name}. ${ADVICE}`),
    close: release,
  };
}
