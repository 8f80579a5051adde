import { execFile } from 'node:child_process';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { takeSnapshot } from '../../main/backup/snapshot';
import { SlcanSplitter, formatSlcanFrame, parseSlcanFrame } from '../../main/link/can/slcan-syntax';
import { FRAGMENT_KINDS, ReportAssembler } from '../../main/link/report-assembler';
import { decodeReply } from '../../main/protocol/codec';
import { DIALECTS } from '../../main/protocol/dialects';
import { listenTcp } from '../../main/simulator/listen';
import type { SimulatedNode } from '../../main/simulator/node';
import { held, makeNode, scratchFolder, wire } from '../support/bench';
import { CLI, start } from '../support/processes';
import { useVirtualTime } from '../support/virtual-time';

const bytes = fc.uint8Array({ maxLength: 60 }).map((data) => Buffer.from(data));

describe('parsers take anything', () => {
  it('replies', () => {
    const heads = fc.constantFrom('', ':85 ', ':85 Content. {"a":', ':85 [', '\x85', '\x85\xf6');
    fc.assert(
      fc.property(
        heads,
        bytes,
        fc.constantFrom(...Object.values(DIALECTS)),
        (head, rest, dialect) => {
          const reply = decodeReply(Buffer.concat([Buffer.from(head, 'latin1'), rest]), dialect);
          expect(reply?.payload && reply.malformed).toBeUndefined();
        },
      ),
    );
  });

  it('slcan, which finds the next frame after it', () => {
    const frame = { id: 0x123, extended: false, data: Buffer.of(1, 2) };
    fc.assert(
      fc.property(fc.array(bytes), (chunks) => {
        const splitter = new SlcanSplitter();
        const lines = [...chunks, Buffer.from(`\r${formatSlcanFrame(frame)}`)].flatMap((chunk) =>
          splitter.push(chunk),
        );
        expect(lines.map(parseSlcanFrame).at(-1)).toEqual(frame);
      }),
    );
  });

  it('report fragments, of which none gets into a later report', () => {
    const fragment = fc.record({
      kind: fc.constantFrom(...FRAGMENT_KINDS),
      message: fc.nat(1),
      sequence: fc.nat(2),
      data: bytes,
    });
    fc.assert(
      fc.property(fc.array(fragment), (fragments) => {
        const assembler = new ReportAssembler();
        for (const part of fragments) assembler.push('a', part);
        assembler.push('a', { kind: 'first', message: 0, sequence: 0, data: Buffer.of(1) });
        expect(
          assembler.push('a', { kind: 'last', message: 0, sequence: 1, data: Buffer.of(2) }),
        ).toEqual(Buffer.of(1, 2));
      }),
    );
  });
});

/** A v0.6 node in text mode that answers as told. */
async function pretender(answer: (request: string) => string) {
  const handle = (request: Buffer) =>
    Buffer.from(String(request) === '?/' ? ':C5' : answer(String(request)));
  const node = Object.assign(Object.create(await makeNode('v0.6')) as SimulatedNode, { handle });
  return wire(node, { framing: 'message', mode: 'text' });
}

describe('a device cannot hang us with an endless', () => {
  it('tree', async () => {
    const connection = await pretender((request) =>
      request.endsWith(' null') ? ':85 ["Deeper"]' : ':85 {"Deeper":null}',
    );
    await expect(connection.discover()).rejects.toThrow('goes past 16 levels');
  });

  it('record count', async () => {
    const { device } = await wire(await makeNode('v0.6'));
    const records = (await device.tree.discover()).find((node) => node.kind === 'records')!;
    await expect(device.records.readAll({ ...records, count: 2 ** 32 })).rejects.toThrow(
      'claims more than',
    );
  });

  it('line', async () => {
    useVirtualTime();
    let babbles = false;
    let babbling: NodeJS.Timeout | undefined;
    const connection = await wire(await makeNode('v0.6'), {
      tamper: (chunk, deliver) => {
        if (!babbles) return deliver(chunk);
        babbling ??= setInterval(() => deliver(Buffer.alloc(500, ':')), 500);
      },
    });
    babbles = true;
    await expect(takeSnapshot(connection)).rejects.toThrow('stopped answering');
  });
});

describe.skipIf(process.platform === 'win32')('a job that is stopped', () => {
  it('by a full disk leaves the old file whole', async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'unit.json'), 'the old backup');
    const script = 'trap "" XFSZ; ulimit -f 1; exec "$0" "$1" backup sim:bms -o unit.json';
    const options = { cwd: folder, env: { ...process.env, THINGSET_STUDIO_HOME: folder } };
    const [error, , message] = await new Promise<unknown[]>((resolve) =>
      execFile('sh', ['-c', script, process.execPath, CLI], options, (...result) =>
        resolve(result),
      ),
    );
    expect(error).toMatchObject({ code: 2 });
    expect(message).toContain('Cannot write unit.json');
    expect(readFileSync(join(folder, 'unit.json'), 'utf8')).toBe('the old backup');
    expect(readdirSync(folder)).toEqual(['unit.json']);
  });

  it('by Ctrl+C says what was written', async () => {
    const node = await makeNode('bms');
    const listener = await listenTcp(node, { port: 0, framing: 'line' });
    const address = `tcp://127.0.0.1:${listener.port}?framing=line`;
    const job = start(process.execPath, [
      CLI,
      'set',
      address,
      'Conf/sCellCount=8',
      'Device/sLabel=Hut',
      '--timeout',
      '20000',
    ]);
    const handle = node.handle.bind(node);
    node.handle = (request) => {
      if (request.toString().startsWith('=')) job.child.kill('SIGINT');
      return handle(request);
    };
    expect(await job.exited).toBe(1);
    expect(job.output).toMatch(/written +Conf\/sCellCount[^]*refused +Device\/sLabel[^]*Not sent/);
    expect([held(node, 'Conf/sCellCount'), node.writes]).toEqual(['8', ['Conf/sCellCount']]);
    await listener.close();
  });
});
