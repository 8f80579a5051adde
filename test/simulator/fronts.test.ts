import { describe, expect, it } from 'vitest';
import { defaultFraming } from '../../main/simulator/serve-channel';
import { DIALECT_IDS } from '../../shared/tree';
import { string } from '../../shared/value';
import { takeHarms } from './harms';
import { Wire, recordedNode } from './support';

const PROMPT = '\x1b[1;32muart:~$ \x1b[m';
const paced = (text: string) => text.match(/[^]{1,32}/g) ?? [];
const reasons = () => takeHarms().map(({ reason }) => reason);

it('gives ThingSet++ a shell and all others a line', () => {
  expect(DIALECT_IDS.map(defaultFraming)).toEqual(['line', 'line', 'line', 'line', 'shell']);
});

describe('the v0.6 line', () => {
  it('can demand a checksum, or know none', () => {
    const demanding = new Wire(recordedNode('v0.6'), 'line', { checksum: 'required' });
    expect(demanding.text('?pNodeID\n')).toBe('');
    expect(demanding.text('?pNodeID 51C5DD49#\n')).toMatch(/^:85 /);
    const plain = new Wire(recordedNode('v0.6'), 'line', { checksum: 'none' });
    expect(plain.text('?t_s\n')).toBe(':85 1767225600\r\n');
    expect(plain.text('?pNodeID 51C5DD49#\n')).toMatch(/^:A0 /);
  });

  it('takes a request in any chunks, and a full line with CR LF', () => {
    const wire = new Wire(recordedNode('v0.6'), 'line');
    expect(wire.text(...`${'?t_s'.padEnd(511)}\r\n`)).toBe(':85 1767225600 90EE48FC#\r\n');
  });

  it('carries log lines unless told not to, until it is closed', async () => {
    const node = recordedNode('v0.6');
    const [loud, quiet] = [new Wire(node, 'line'), new Wire(node, 'line', { logs: false })];
    node.log('Hello');
    expect([loud.text(), quiet.text()]).toEqual(['I: Hello\r\n', '']);
    await Promise.all([loud.close(), quiet.close()]);
    expect(node.eventNames()).toEqual([]);
  });
});

describe('the charge controller line', () => {
  it('repeats the request and answers with LF and no checksum', () => {
    expect(new Wire(recordedNode('v0.5'), 'line').text('?t_s\r\n')).toBe(
      'Received Request (4 bytes): ?t_s\r\n:85 Content. 1700000000\n',
    );
  });

  it('passes binary up to the first zero byte', () => {
    const wire = new Wire(recordedNode('v0.5'), 'line', { echo: false });
    const answer = (hex: string) => wire.exchange(Buffer.from(hex, 'hex')).toString('hex');
    expect(answer('0118400a')).toBe('85fa415451ec0a');
    expect(answer('05008118400a')).toBe('a00a');
  });

  it('still crashes v0.4 with what lies behind a zero byte', () => {
    new Wire(recordedNode('v0.4'), 'line').exchange(Buffer.from('0500f70a', 'hex'));
    expect(reasons()).toEqual([expect.stringContaining('null pointer')]);
  });

  it('ignores a single character before v0.5, and is harmed by a burst', () => {
    const wire = new Wire(recordedNode('v0.3'), 'line', { echo: false });
    expect(wire.text('?\n')).toBe('');
    expect(wire.text('?output/Bat_V\n?output/Bat_A\n')).toBe(':85 Content. 13.27\n');
    expect(reasons()).toEqual([expect.stringContaining('hang')]);
  });
});

describe('the shell', () => {
  const open = () => {
    const node = recordedNode('v0.6');
    return { node, shell: new Wire(node, 'shell') };
  };

  it('echoes, answers and prompts once for CR LF', () => {
    expect(open().shell.text('thingset ?t_s\r\n')).toBe(
      `thingset ?t_s\r\n:85 1767225600\r\n${PROMPT}`,
    );
  });

  it.each([
    ['?t_s', '?t_s: command not found'],
    ['thingset ? a b c d e f g h i j', 'thingset: wrong parameter count'],
    ['thingset ? "t_s', 'not terminated: "'],
    ['thingset ? ["t_s"]', '\r\n:A0\r\n'],
    ['thingset ? [\\"t_s\\"]', ':85 [1767225600]'],
    ['thingset ? \'["t_s"]\'', ':85 [1767225600]'],
    ['thingset ?t_x\bs', ':85 1767225600'],
    ['thingset ?t_s 2EDB967A#', ':A0 '],
    ['junk\x03\x1b[Athingset ?t_s', ':85 1767225600'],
  ])('answers %j with %j', (command, output) => {
    expect(open().shell.text(`${command}\n`)).toContain(output);
  });

  it('passes requests on after select, where that is built in', () => {
    expect(open().shell.text('select thingset\n', '?t_s\n')).toContain(':85 1767225600');
    const without = new Wire(recordedNode('v0.6'), 'shell', { select: false });
    expect(without.text('select thingset\n')).toContain('select: command not found');
  });

  it('drops what is not ASCII, and joins words with one space', () => {
    const { node, shell } = open();
    shell.text('thingset =Device {\\"sLabel\\":\\"Küche  1\\ \\ 2\\"}\n');
    expect(node.peek('Device/sLabel')).toEqual(string('Kche 1  2'));
  });

  it('wraps the echo, and redraws it around reports and logs', () => {
    const { node, shell } = open();
    const echo = `${'x'.repeat(72)}\r\nxxx`;
    expect(shell.text(...paced('x'.repeat(75)))).toBe(echo);
    node.publish('Conf/Balancing');
    const report = node.report('Conf/Balancing', 'text')?.toString();
    expect(shell.text()).toBe(`\x1b[3D\x1b[1A\x1b[J${report}\r\n${PROMPT}${echo}`);
    shell.text('\x03');
    node.advance(48_453);
    node.log('Hello');
    expect(shell.text()).toBe(
      `\x1b[8D\x1b[J[00:00:48.453,000] \x1b[0m<inf> app: Hello\x1b[0m\r\n${PROMPT}`,
    );
  });

  it('loses the end of an unpaced write, and then runs the rest', () => {
    const { shell } = open();
    const command = `${'thingset ?t_s'.padEnd(70)}\n`;
    expect(shell.text(...paced(command))).toContain(':85');
    expect(shell.text(command)).not.toContain(':85');
    expect(shell.text('\n')).toContain(':85');
    expect(reasons()).toEqual([expect.stringContaining('input ring')]);
  });

  it('cuts a command at 255 characters', () => {
    const { shell } = open();
    expect(shell.text(...paced(`${'thingset ?t_s'.padStart(255)}\n`))).toContain(':85');
    expect(shell.text(...paced(`${'thingset ?t_s'.padStart(256)}\n`))).toContain(':A4');
    expect(reasons()).toEqual([expect.stringContaining('cut at 255')]);
  });

  it('has smaller buffers under ThingSet++', () => {
    const shell = new Wire(recordedNode('plusplus'), 'shell');
    expect(shell.text('thingset ?Rack/current\n')).toContain('\r\n:85 -12.300000\r\n');
    expect(shell.text('thingset ?Log/socTrend\n')).toContain('\r\n:AF \r\n');
    shell.text(...paced(`thingset ?${'x'.repeat(127)}\n`));
    expect(reasons()).toEqual([expect.stringContaining('128-byte')]);
  });
});

describe('streams and messages', () => {
  it('leaves the stale byte of one TCP client to the next', () => {
    const node = recordedNode('plusplus');
    new Wire(node, 'stream').text('?Config/Calibration/shuntResistance');
    expect(new Wire(node, 'stream').text('=Test {"wU8":3}')).toBe(':A3 ');
    expect(new Wire(node, 'message').text('=Test {"wU8":3}')).toBe(':84 ');
  });

  it('sends reports as messages, but not over a stream', () => {
    const node = recordedNode('v0.6');
    const [stream, messages] = [new Wire(node, 'stream'), new Wire(node, 'message')];
    node.publish('eAlarm');
    expect([stream.text(), messages.text()]).toEqual([
      '',
      expect.stringMatching(/^#eAlarm \{.*\}$/),
    ]);
  });
});
