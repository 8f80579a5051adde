import { setTimeout as delay } from 'node:timers/promises';
import type { CanBus, Station } from './bus';
import type { IsoTp } from './isotp';
import type { Layout } from './thingset-ids';

/** Single frames that read the node ID at its fixed ID, and where v0.3 has it by convention. */
const ASK_NODE_ID = Buffer.of(3, 0x01, 0x18, 0x1d);
const ASK_DEVICE_ID = Buffer.of(0x05, 0x00, 0x18, 0x19);

export interface BusNode extends Station {
  nodeId?: string;
}

export interface Target {
  address: number;
  layout: Layout;
}

/** Asks many addresses at once who is there. The reply shows the node's layout, and CAN FD. */
export async function probe(
  bus: CanBus,
  targets: Target[],
  { firstOnly = false } = {},
): Promise<BusNode[]> {
  const asked = targets.filter(({ address }) => address !== bus.own.value && !bus.isBound(address));
  if (asked.length === 0) return [];
  const answers: Promise<BusNode | undefined>[] = [];
  const enough = new AbortController();
  const onStray = (address: number, layout: Layout, data: Buffer): void => {
    if (!asked.some((target) => target.address === address && target.layout === layout)) return;
    const answer = hearOut(bus, { address, layout, fd: data.length > 8 }, data);
    answers.push(answer);
    if (firstOnly) void answer.then((node) => node && enough.abort());
  };
  bus.on('stray', onStray);
  try {
    for (const target of asked) await bus.sendTo({ ...target, fd: false }, ASK_NODE_ID);
    await delay(bus.probeWaitMs, undefined, { signal: enough.signal }).catch(() => undefined);
  } finally {
    bus.off('stray', onStray);
  }
  const nodes = (await Promise.all(answers)).filter((node) => node !== undefined);
  await bus.ready();
  return [...new Map(nodes.map((node) => [node.address, node])).values()];
}

async function hearOut(
  bus: CanBus,
  station: Station,
  firstFrame: Buffer,
): Promise<BusNode | undefined> {
  const isotp = bus.bind(station);
  try {
    const reply = await nextMessage(bus, isotp, () => isotp.receive(firstFrame));
    if (!reply || (reply[0] ?? 0) < 0x80) return undefined;
    const isOldest = reply.length === 1 && station.layout !== 'current';
    const idReply = isOldest
      ? await nextMessage(bus, isotp, () => void isotp.send(ASK_DEVICE_ID))
      : reply;
    return { ...station, nodeId: idReply && nodeIdIn(idReply) };
  } finally {
    bus.unbind(station.address, isotp);
  }
}

function nextMessage(bus: CanBus, isotp: IsoTp, start: () => void): Promise<Buffer | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve(undefined), bus.probeWaitMs * 2);
    isotp.once('message', (message) => {
      clearTimeout(timer);
      resolve(message);
    });
    start();
  });
}

/** Status 85, since v0.6 a null, and a CBOR string of up to 255 bytes. */
function nodeIdIn(reply: Buffer): string | undefined {
  return /^\x85\xf6?(?:[\x61-\x77]|\x78.)([A-Za-z0-9_-]{1,64})$/s.exec(
    reply.toString('latin1'),
  )?.[1];
}
