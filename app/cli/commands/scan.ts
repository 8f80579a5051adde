import { addressBehind } from '../../../main/connection/address';
import { openConnection } from '../../../main/connection/connection';
import { findNodesBehind } from '../../../main/connection/scan';
import { StudioError, throwIfCancelled } from '../../../shared/errors';
import type { Identity } from '../../../shared/tree';
import { EXIT } from '../exit-status';
import { withDevice, type CommonOptions } from '../job';
import { describeIdentity, printJson } from '../show';
import { print, table, warn } from '../terminal';

type Found = { address: string } & (Identity | { nodeId: string; problem: string });

export function run(address: string, options: CommonOptions): Promise<number> {
  return withDevice(address, options, async (gateway, { signal }) => {
    const nodes: Found[] = [{ address, ...gateway.device.identity }];
    for (const nodeId of await findNodesBehind(gateway, address)) {
      throwIfCancelled(signal);
      nodes.push(await identify(addressBehind(address, nodeId), nodeId, options));
    }
    if (options.json) printJson({ nodes });
    else
      print(
        table(
          nodes.map((node) => [
            node.address,
            'problem' in node ? node.problem : describeIdentity(node),
          ]),
        ),
      );
    if (nodes.length === 1 && gateway.device.dialect.gateway === 'envelope') {
      warn(
        'Note: a ThingSet++ gateway does not list its nodes. They are found by their reports (add ?reports=0.0.0.0:9002), or named with ?node=ID.',
      );
    }
    return nodes.some((node) => 'problem' in node) ? EXIT.differs : EXIT.done;
  });
}

async function identify(address: string, nodeId: string, options: CommonOptions): Promise<Found> {
  try {
    const connection = await openConnection(address, { timeoutMs: options.timeout });
    await connection.close();
    return { address, ...connection.device.identity };
  } catch (error) {
    if (error instanceof StudioError) return { address, nodeId, problem: error.message };
    throw error;
  }
}
