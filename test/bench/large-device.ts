// A v0.6 node in text mode that is larger than any firmware, and than a simulator's model may be.
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { WebSocketServer } from 'ws';

export const RECORDS = 100_000;
export const LIVE_ITEMS = 20;
const REPORTS_PER_SECOND = 100;
const WORDS = ['Cell', 'Pack', 'Load', 'Solar', 'Grid', 'Fan', 'Relay', 'Shunt'];
const UNITS = ['V', 'A', 'degC', 'W'];

const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));

const settings = (count: number) =>
  Object.fromEntries(times(count, (n) => [`s${WORDS[n % 8]}Limit${n}_${UNITS[n % 4]}`, n + 0.5]));

function liveValues() {
  const seconds = Date.now() / 1000;
  const wave = (n: number) => 10 * n + 4 * Math.sin(seconds / (1 + n / 4)) + Math.random() / 2;
  return Object.fromEntries(
    times(LIVE_ITEMS, (n) => [`rChannel${n}_${UNITS[n % 4]}`, Number(wave(n).toFixed(3)) + 0.0001]),
  );
}

const record = (n: number) => ({
  t_s: 1_760_000_000 + n * 60,
  rCode: n % 7,
  rVoltage_V: Number((52 + Math.sin(n / 3000) * 3 + (n % 13) / 50).toFixed(2)),
  rCells_V: times(4, (cell) => Number((3.3 + ((n + cell) % 9) / 100).toFixed(2))),
  rNote: `Event ${n}`,
});

/** 10,000 settings: 2,000 in one group, and 80 in each of a hundred others. */
export async function serveLargeDevice(): Promise<{
  address: string;
  startReports(): void;
  close(): void;
}> {
  const groups: Record<string, object> = {
    Crowded: settings(2000),
    ...Object.fromEntries(times(100, (n) => [`Module${n}`, settings(80)])),
  };
  const root = {
    pNodeID: 'BE4C000000000001',
    pNodeName: 'Large device',
    Live: null,
    Log: RECORDS,
    mLive: Object.keys(liveValues()).map((name) => `Live/${name}`),
    ...Object.fromEntries(Object.keys(groups).map((name) => [name, null])),
  };
  const answer = (request: string): string => {
    const [, path = '', payload] = /^\?(\S*) ?(.*)$/.exec(request) ?? [];
    if (path === '/') return ':C5';
    const index = /^Log\/(\d+)$/.exec(path)?.[1];
    const special = { '': root, Live: liveValues(), Log: record(0) }[path];
    const found = (index ? record(Number(index)) : (special ?? groups[path])) as Record<
      string,
      unknown
    >;
    if (!found || payload === undefined) return ':A4';
    const names = payload === '' ? undefined : (JSON.parse(payload) as string[] | null);
    const content =
      names === null ? Object.keys(found) : (names?.map((name) => found[name]) ?? found);
    return `:85 ${JSON.stringify(content)}`;
  };

  let due = Infinity;
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  server.on('connection', (socket) => {
    socket.on('message', (request) => socket.send(answer(String(request))));
    const timer = setInterval(() => {
      for (; due < performance.now(); due += 1000 / REPORTS_PER_SECOND) {
        socket.send(`#mLive ${JSON.stringify({ Live: liveValues() })}`);
      }
    }, 5);
    socket.on('close', () => clearInterval(timer));
  });
  await once(server, 'listening');
  return {
    address: `ws://127.0.0.1:${(server.address() as AddressInfo).port}/?mode=text`,
    startReports: () => void (due = performance.now()),
    close: () => {
      for (const client of server.clients) client.terminate();
      server.close();
    },
  };
}
