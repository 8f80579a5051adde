import { on, once } from 'node:events';
import { WebSocket } from 'ws';
import { SOCKET_PATH } from '../../../shared/contract/transport';

const LAST_LINES = 40;

/** What the host knows of each open unit, which a picture of the page does not show. */
export async function lastTraffic(address: string): Promise<string> {
  const { host, origin, search } = new URL(address);
  const socket = new WebSocket(`ws://${host}${SOCKET_PATH}${search}`, { origin });
  const signal = AbortSignal.timeout(5000);
  const call = (name: string, input: object) => {
    socket.send(JSON.stringify({ id: 1, request: { name, input } }));
    return firstReply(socket, signal);
  };
  const lines = [`Now: ${new Date().toISOString()}`];
  try {
    await once(socket, 'open', { signal });
    for (const { id, address, link, linkProblem = '' } of await call('listDevices', {})) {
      lines.push(`${address} is ${link}. ${linkProblem}`);
      const traffic = await call('readTraffic', { deviceId: id, after: 0 });
      for (const { time, kind, text } of traffic.slice(-LAST_LINES))
        lines.push(`${new Date(time).toISOString()} ${kind} ${text.slice(0, 100)}`);
    }
  } catch (error) {
    lines.push(`The host does not tell: ${String(error)}`);
  }
  socket.terminate();
  return lines.join('\n');
}

async function firstReply(socket: WebSocket, signal: AbortSignal) {
  for await (const [data] of on(socket, 'message', { signal })) {
    const { reply } = JSON.parse(String(data));
    if (reply) return reply.output;
  }
}
