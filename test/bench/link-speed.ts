// How close the client comes to what the wire, and Node itself, allow.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { connect as dial } from 'node:net';
import { takeSnapshot } from '../../main/backup/snapshot';
import { formatBackup } from '../../main/backup/write-backup';
import { Connection, openConnection } from '../../main/connection/connection';
import { connect } from '../../main/device/connect';
import { Conversation } from '../../main/device/conversation';
import type { Channel } from '../../main/link/channel';
import { createChannelPair } from '../../main/link/memory-channel';
import { SerialLink } from '../../main/link/serial-link';
import { parseModel } from '../../main/simulator/model';
import { SimulatedNode } from '../../main/simulator/node';
import { serveChannel } from '../../main/simulator/serve-channel';
import { startProgram } from '../e2e/support/programs';
import type { Measurement } from './index';

const CLI = 'out/cli/index.js';
const BYTE_MS = 10_000 / 115_200;
const READS = 3000;

async function timed(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

async function median(runs: number, measure: () => Promise<number>): Promise<number> {
  const results: number[] = [];
  while (results.length < runs) results.push(await measure());
  return results.sort((a, b) => a - b)[runs >> 1]!;
}

/** Ten children to a group, and settings at the bottom. */
function childrenOf(items: number): object {
  const child = (n: number) =>
    items > 10
      ? [`Group${n}`, { children: childrenOf(items / 10) }]
      : [`sLimit${n}_V`, { type: 'f32', value: n + 0.25 }];
  return Object.fromEntries(Array.from({ length: 10 }, (_, n) => child(n)));
}

/** Gives the time that a backup took, and the time that its bytes need on the line. */
async function backUp(items: number, byteMs: number) {
  const objects = { pNodeID: { value: 'BE4C000000000001' }, ...childrenOf(items) };
  const node = new SimulatedNode(
    parseModel({ dialect: 'v0.6', options: ['metadata'], objects }, 'bench'),
  );
  const [near, far] = createChannelPair('bench');
  let lineMs = 0;
  const pace = (end: Channel) => {
    const write = end.write.bind(end);
    end.write = (bytes) => {
      const due = performance.now() + bytes.length * byteMs;
      lineMs += bytes.length * byteMs;
      // A timer is too coarse for a short line.
      const poll = () => (performance.now() < due ? setImmediate(poll) : write(bytes));
      poll();
    };
  };
  [near, far].forEach(pace);
  serveChannel(node, far, 'line');
  const totalMs = await timed(async () => {
    const connection = new Connection(await connect(new Conversation(new SerialLink(near))));
    const backup = await takeSnapshot(connection, { justConnected: true });
    if (backup.items.length !== items + 1) throw new Error('The backup is not complete.');
    formatBackup(backup);
    await connection.close();
  });
  return { totalMs, lineMs };
}

async function overLoopback(): Promise<Measurement[]> {
  const args = [CLI, 'simulate', 'bms', '--listen', 'tcp://127.0.0.1:0'];
  const server = await startProgram(process.execPath, args, /^Serving/);
  const [address, port] = /tcp:\/\/[\d.]+:(\d+)/.exec(server.line)!;
  const socket = dial(Number(port), '127.0.0.1').setNoDelay();
  const connection = await openConnection(address);
  const item = await connection.require('Conf/sCapacity_Ah', 'item');
  const repeat = (read: () => Promise<unknown>) =>
    timed(async () => {
      for (let done = 0; done < READS; done++) await read();
    });
  const rate = await median(5, async () => {
    const bare = await repeat(() => (socket.write('?Conf/sCapacity_Ah '), once(socket, 'data')));
    return (await repeat(() => connection.device.tree.read([item]))) / bare;
  });
  socket.destroy();
  await connection.close();

  const run = (...words: string[]) => timed(() => execFileSync(process.execPath, words));
  const start = await median(
    9,
    async () => (await run(CLI, 'get', address, item.path)) / (await run('-e', '0')),
  );
  await server.stop();
  return [
    {
      work: 'Sequential reads over TCP, in the time of a bare socket',
      value: rate,
      unit: '×',
      atMost: 1.67,
    },
    {
      work: 'One get from the command line, in the time of node -e 0',
      value: start,
      unit: '×',
      atMost: 4,
    },
  ];
}

export async function measureLinks(): Promise<Measurement[]> {
  const { totalMs, lineMs } = await backUp(100, BYTE_MS);
  const unpaced = (items: number) => median(3, async () => (await backUp(items, 0)).totalMs);
  const growth = (await unpaced(10_000)) / (await unpaced(1000));
  return [
    {
      work: `Back up 100 items at 115200 baud (${totalMs.toFixed(0)} ms; the bytes need ${lineMs.toFixed(0)} ms)`,
      value: totalMs / lineMs,
      unit: '×',
      atMost: 1.15,
    },
    { work: 'Back up 10,000 items, in the time of 1,000', value: growth, unit: '×', atMost: 12 },
    ...(await overLoopback()),
  ];
}
