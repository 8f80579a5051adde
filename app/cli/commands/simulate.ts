import { parseAddress, parseEndpoint, type LinkAddress } from '../../../main/connection/address';
import { openSerialPort } from '../../../main/connection/open-link';
import { createResponder } from '../../../main/simulator/gateway';
import { listenTcp, listenWebSocket, sendUdpReports } from '../../../main/simulator/listen';
import { loadModel } from '../../../main/simulator/load-model';
import type { Responder } from '../../../main/simulator/responder';
import { defaultFraming, serveChannel } from '../../../main/simulator/serve-channel';
import { StudioError } from '../../../shared/errors';
import { EXIT } from '../exit-status';
import { printJson } from '../show';
import { untilStopped } from '../signals';
import { print, warn } from '../terminal';

interface Options {
  listen: string;
  framing?: 'line' | 'shell';
  nodeId?: string;
  udpReports?: number;
  json?: boolean;
}

interface Service {
  address: string;
  /** Rejects if the port goes away. */
  lost?: Promise<void>;
  close(): Promise<void>;
}

export async function run(model: string, options: Options): Promise<number> {
  const { link } = parseAddress(withHost(options.listen));
  const responder = createResponder(await loadModel(model.replace(/^sim:/, '')), {
    nodeId: options.nodeId,
  });
  let harmed = false;
  responder.on('harm', ({ reason }) => {
    harmed = true;
    warn(`Harmful request: ${reason}`);
  });
  const stopped = untilStopped();
  const reports =
    options.udpReports === undefined
      ? undefined
      : sendUdpReports(responder, { port: options.udpReports, enhanced: true });
  const service = await serve(responder, link, options);
  responder.start();
  const { dialect, nodeId } = responder;
  if (options.json) printJson({ address: service.address, dialect, nodeId }, 0);
  else
    print(`Serving ${model} (${dialect}, node ${nodeId}) on ${service.address}. Ctrl+C stops it.`);
  try {
    await Promise.race([stopped, service.lost ?? stopped]);
  } finally {
    responder.stop();
    await Promise.all([service.close(), reports?.close()]);
  }
  return harmed ? EXIT.differs : EXIT.done;
}

/** `tcp://:9001` and `tcp:9001` mean loopback. */
function withHost(address: string): string {
  return address.replace(/^(tcp|ws):(?:\/\/)?:?(\d+)$/, '$1://127.0.0.1:$2');
}

async function serve(responder: Responder, link: LinkAddress, options: Options): Promise<Service> {
  if (link.kind === 'serial') {
    const channel = await openSerialPort(link);
    serveChannel(
      responder,
      channel,
      options.framing ?? link.framing ?? defaultFraming(responder.dialect),
    );
    const lost = new Promise<void>((resolve, reject) =>
      channel.once('close', (error) => (error ? reject(error) : resolve())),
    );
    return { address: link.path, lost, close: () => channel.close() };
  }
  if (link.kind === 'simulator' || options.listen.startsWith('wss:')) {
    throw new StudioError(
      'usage',
      'The simulator listens on a serial port, tcp://HOST:PORT or ws://HOST:PORT.',
    );
  }
  const endpoint = parseEndpoint(withHost(options.listen));
  const listener =
    link.kind === 'tcp'
      ? await listenTcp(responder, { ...endpoint, framing: options.framing ?? link.framing })
      : await listenWebSocket(responder, endpoint);
  const host = endpoint.host.includes(':') ? `[${endpoint.host}]` : endpoint.host;
  return {
    address: `${link.kind === 'tcp' ? 'tcp' : 'ws'}://${host}:${listener.port}`,
    close: () => listener.close(),
  };
}
