import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { fetchMetadata } from '../../main/metadata/metadata-url';
import { startStudio, temporaryHome } from '../studio/support';
import { cli } from '../support/processes';

const DOCUMENT = '{"sLimit_A": {"max": 5}}';
let home: string;

beforeEach(async () => void (home = await temporaryHome()));

async function serve(answer: RequestListener) {
  const asked: string[] = [];
  const server = createServer((request, response) => {
    asked.push(request.url!);
    answer(request, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { asked, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/meta.json` };
}

function deviceNaming(url: string): string {
  const objects = {
    pNodeID: { value: 'A1' },
    cMetadataURL: { value: url, size: 64 },
    sLimit_A: { type: 'u8', value: 1 },
  };
  writeFileSync(join(home, 'model.json'), JSON.stringify({ dialect: 'v0.6', objects }));
  return `sim:${join(home, 'model.json')}`;
}

test('the studio fetches only when told to, and later uses its copy', async () => {
  const { url, asked } = await serve((_, response) => response.end(DOCUMENT));
  const address = deviceNaming(url);
  const open = async () => {
    const { client } = startStudio();
    const { id: deviceId } = await client.call('connect', { address });
    const limit = async () => (await client.call('readTree', { deviceId })).at(-1)?.max;
    return { client, deviceId, limit };
  };
  const { client, deviceId, limit } = await open();
  expect([await limit(), asked]).toEqual([undefined, []]);
  await expect(client.call('fetchMetadata', { deviceId, url: `${url}?other` })).rejects.toThrow(
    /another address/,
  );
  await client.call('fetchMetadata', { deviceId, url });
  expect(await limit()).toBe('5');
  expect([await (await open()).limit(), asked]).toEqual(['5', ['/meta.json']]);
  await client.call('dropMetadata', { deviceId, slot: 'url' });
  expect(await (await open()).limit()).toBeUndefined();
});

test('the command line fetches with --metadata device, and later uses its copy', async () => {
  const { url, asked } = await serve((_, response) => response.end(DOCUMENT));
  const set = ['set', deviceNaming(url), 'sLimit_A=6'];
  expect([(await cli(home, set)).status, asked]).toEqual([0, []]);
  expect((await cli(home, [...set, '--metadata', 'device'])).out).toMatch(/maximum of 5/);
  expect([(await cli(home, set)).status, asked.length]).toEqual([1, 1]);
});

test.each<[string, RequestListener, RegExp]>([
  ['too large', (_, response) => response.end(Buffer.alloc(3 * 2 ** 20, ' ')), /larger than 2 MiB/],
  ['absent', (_, response) => response.writeHead(404).end(), /answers 404/],
  ['no metadata', (_, response) => response.end('<html>'), /Invalid JSON/],
  [
    'in a loop',
    (_, response) => response.writeHead(302, { location: '/again' }).end(),
    /without end/,
  ],
])('a document that is %s is refused', async (_, answer, message) => {
  await expect(fetchMetadata((await serve(answer)).url)).rejects.toThrow(message);
});

test('a download that stalls is given up', async () => {
  const { url } = await serve((_, response) => response.write('{'));
  await expect(fetchMetadata(url, { timeoutMs: 200 })).rejects.toThrow(/within 0.2 s/);
});

test('a redirect to another server is not followed, nor a file read', async () => {
  const other = await serve((_, response) => response.end(DOCUMENT));
  const { url } = await serve((_, response) =>
    response.writeHead(302, { location: other.url }).end(),
  );
  await expect(fetchMetadata(url)).rejects.toThrow(/has moved/);
  expect(other.asked).toEqual([]);
  await expect(fetchMetadata(`file://${home}/model.json`)).rejects.toThrow(/no http/);
});
