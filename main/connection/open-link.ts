import { stat } from 'node:fs/promises';
import { StudioError } from '../../shared/errors';
import type { Channel } from '../link/channel';
import { linkOver } from '../link/link-over';
import type { Link } from '../link/link';
import { isReport } from '../protocol/codec';
import type { LinkAddress } from './address';

const CONNECT_TIMEOUT_MS = 5000;

/** Each kind of link loads its own modules, so that a command starts with only what it needs. */
export async function openLink(
  address: LinkAddress,
  timeoutMs = CONNECT_TIMEOUT_MS,
): Promise<Link> {
  switch (address.kind) {
    case 'serial':
      return linkOver(address.framing ?? 'line', () => openSerialPort(address));
    case 'tcp':
      return openTcpLink(address, timeoutMs);
    case 'websocket': {
      const { openWebSocketChannel } = await import('../link/websocket-channel');
      return linkOver('message', () => openWebSocketChannel(new URL(address.url), timeoutMs));
    }
    case 'simulator':
      return (await import('./simulator-link')).openSimulatorLink(address);
  }
}

export async function openSerialPort({
  path,
  baud,
}: LinkAddress & { kind: 'serial' }): Promise<Channel> {
  const info = process.platform === 'win32' ? undefined : await stat(path).catch(() => undefined);
  if (info?.isFile() || info?.isDirectory()) {
    throw new StudioError(
      'usage',
      `${path} is a file, not a device. Check the order of the arguments.`,
    );
  }
  return (await import('../link/serial-channel')).openSerialChannel(path, baud);
}

async function openTcpLink(
  address: LinkAddress & { kind: 'tcp' },
  timeoutMs: number,
): Promise<Link> {
  const { openSocketChannel } = await import('../link/socket-channel');
  let peer: string | undefined;
  const link = await linkOver(address.framing ?? 'stream', async () => {
    const channel = await openSocketChannel(address.host, address.port, timeoutMs);
    peer = channel.remoteAddress;
    return channel;
  });
  if (!address.reports) return link;
  try {
    const { listenForUdpReports } = await import('../link/udp-reports');
    // Every node on the network broadcasts to the same port.
    const listener = await listenForUdpReports(address.reports, (report, sender) => {
      if (sender === peer && isReport(report)) link.emit('message', report);
    });
    link.once('close', () => void listener.close());
    return link;
  } catch (error) {
    await link.close();
    throw error;
  }
}
