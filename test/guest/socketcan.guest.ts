import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import {
  extendedAddress,
  mixedAddress,
  normalAddress,
  normalFixedAddress,
} from '../../main/link/can/isotp-addressing';
import { bindIsoTp } from '../support/bind-isotp';
import { openSocketCan } from '../../main/link/can/socketcan/socketcan';
import { cli, simulate, start, until } from '../support/processes';

const ip = (command: string) => execFileSync('ip', command.split(' '));

it("exchanges messages with the kernel's ISO-TP, both ways, in each addressing, classic and FD", async () => {
  const addressings = {
    normal: (a: number, b: number) => normalAddress(0x700 + a, 0x700 + b),
    fixed: normalFixedAddress,
    extended: (a: number, b: number) => extendedAddress(normalAddress(0x600 + a, 0x600 + b), a, b),
    mixed: (source: number, target: number) => mixedAddress({ source, target }, 0x55),
  };
  const formats = [
    { frameBytes: 8, blockSize: 8, separationMs: 1 },
    { frameBytes: 8, blockSize: 3, separationMs: 0, padding: 0xaa },
    { frameBytes: 64, blockSize: 8, separationMs: 1 },
    { frameBytes: 16, blockSize: 0, separationMs: 2 },
  ];
  const cases = Object.entries(addressings).flatMap(([name, address]) =>
    formats.map((format, index) => ({
      name,
      format,
      ours: address(index + 1, index + 0x11),
      theirs: address(index + 0x11, index + 1),
    })),
  );
  const ends = JSON.stringify(cases.map(({ theirs, format }) => ({ ...theirs, ...format })));
  const kernel = start('/usr/bin/python3', [
    fileURLToPath(new URL('./kernel_isotp.py', import.meta.url)),
    ends,
  ]);
  await until(() => kernel.output.includes('\n'));
  expect(kernel.output).toBe('ready\n');

  const adapter = openSocketCan('vcan0');
  onTestFinished(() => adapter.close());
  for (const { name, format, ours } of cases) {
    const isotp = bindIsoTp(adapter, ours, { ...format, timeoutMs: 10_000 });
    const long =
      format.frameBytes === 64 ? [4095, 4096] : name === 'extended' && format.padding ? [4100] : [];
    for (const length of [1, 6, 7, 8, 14, 61, 62, 63, 130, ...long]) {
      const message = Buffer.from(Array.from({ length }, (_, index) => (index * 7) % 251));
      const reply = once(isotp, 'message', { signal: AbortSignal.timeout(60_000) });
      const label = `${length} bytes, ${name}, ${JSON.stringify(format)}`;
      expect(await isotp.send(message), label).toBe('sent');
      expect((await reply)[0].toString('hex'), label).toBe(message.reverse().toString('hex'));
    }
    isotp.close();
  }
});

it.each([[[]], [['--fd']]])('backs up and restores a node over SocketCAN %j', async (flags) => {
  const folder = mkdtempSync('/tmp/can-');
  await simulate('bms', '--listen', 'socketcan:vcan0?node=0x14', ...flags);
  const run = (command: string, ...args: string[]) =>
    cli(folder, [command, 'socketcan:vcan0?node=0x14', ...args, '--timeout', '10000']);
  expect(await run('backup', '-o', 'b.json')).toMatchObject({ status: 0 });
  // Each command takes many seconds here, so the file is edited and not the node.
  const file = `${folder}/b.json`;
  const limit = /("Conf\/sCellOvervoltage_V".*?"value":)3\.65/;
  writeFileSync(file, readFileSync(file, 'utf8').replace(limit, '$13.7'));
  expect(await run('restore', 'b.json', '--yes')).toMatchObject({
    status: 0,
    out: expect.stringMatching(/written +Conf\/sCellOvervoltage_V +3\.65 -> 3\.7\n/),
  });
});

it('has advice for an interface that is absent, down, not FD, or goes away', async () => {
  expect(() => openSocketCan('vcan1')).toThrow(/no CAN interface vcan1/);
  expect(() => openSocketCan('lo')).toThrow(/lo is no CAN interface/);
  ip('link add vcan1 mtu 16 type vcan');
  expect(() => openSocketCan('vcan1')).toThrow(/vcan1 is down/);
  ip('link set vcan1 up');
  const classic = openSocketCan('vcan1');
  const [[error]] = await Promise.all([
    once(classic, 'close'),
    classic.send({ id: 1, extended: true, data: Buffer.alloc(12), fd: true }),
  ]);
  expect(error.message).toMatch(/fd on/);
  const lost = once(openSocketCan('vcan1'), 'close');
  ip('link delete vcan1');
  expect((await lost)[0].code).toBe('link-lost');
});
