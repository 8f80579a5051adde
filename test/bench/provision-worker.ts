import { parentPort } from 'node:worker_threads';
import { loadModel } from '../../main/simulator/load-model';
import { SimulatedNode } from '../../main/simulator/node';
import { serveChannel } from '../../main/simulator/serve-channel';
import { PortChannel, type Order } from './provision-units';

const model = await loadModel('bms');
let units: SimulatedNode[] = [];
let paced = false;
parentPort!.on('message', (order: Order) => {
  if ('port' in order) {
    const unit = units.find(({ nodeId }) => nodeId === order.nodeId)!;
    return serveChannel(unit, new PortChannel(order.port, paced), 'line');
  }
  paced = order.paced;
  units = order.nodeIds.map((nodeId) => new SimulatedNode(model, { nodeId }));
  for (const unit of units) unit.advance(40_000);
  parentPort!.postMessage('ready');
});
