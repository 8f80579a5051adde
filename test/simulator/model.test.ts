import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { loadModel } from '../../main/simulator/load-model';
import { parseModel } from '../../main/simulator/model';
import { SimulatedNode } from '../../main/simulator/node';
import { ask, askHex } from './support';

const badFile = (message: string) =>
  expect.objectContaining({ code: 'bad-file', message: expect.stringContaining(message) });
const byte = { type: 'u8' };

describe('a bad model', () => {
  it.each<[object, string]>([
    [{ G: { children: { sA: { type: 'u7' } } } }, 'G/sA/type: expected one of "'],
    [{ sA: { type: 'u8', vlaue: 1 } }, 'sA: the key "vlaue" is not known'],
    [{ sA: { value: 1 } }, 'sA: give it a "type"'],
    [{ sA: { type: 'u8', value: 256 } }, 'sA: 256 is not a valid u8'],
    [{ sA: { type: 'u64', value: 2 ** 60 } }, 'is not a valid u64'],
    [{ sA: { type: 'bytes', value: 'xy' } }, '"xy" is not a valid bytes'],
    [{ sA: { value: 'four', size: 4 } }, 'needs a "size" of 5'],
    [{ sA: { type: 'u8[]', value: [1, 2], max: 1 } }, 'more than "max" (1)'],
    [{ sA: { type: 'f64' } }, 'v0.6 has no type "f64"'],
    [{ sA: { type: 'u8', write: 'admin' } }, 'sA/write: expected "user"'],
    [{ sA: { type: 'u8', does: [] } }, '"does" does not apply to this item'],
    [{ sA: { value: 'a', moves: { perSecond: 1 } } }, 'only numbers'],
    [{ 'a b': byte }, 'a name has letters'],
    [{ sA: { ...byte, id: 5 }, sB: { ...byte, id: 5 } }, 'sB: ID 5 is taken by sA'],
    [{ sA: { ...byte, id: 0x17 } }, 'taken by the protocol'],
    [{ mLive: { members: ['rGone'] } }, 'mLive: there is no "rGone"'],
    [{ Log: { type: 'records', children: { t_s: byte }, value: [{ t: 1 }] } }, 'no field "t"'],
    [{ G: { children: { sA: byte }, rules: [{ item: 'sA' }] } }, 'G/rules/0: expected "item" with'],
    [
      { G: { children: { sA: byte }, rules: [{ item: 'sA', below: 'G' }] } },
      '"G" must be a number',
    ],
    [{ xF: { type: 'function', does: [{ result: 0 }] } }, '"result" needs "returns"'],
    [{ xF: { type: 'function', does: [{ action: 'login' }] } }, 'a login needs a string'],
    [{ sA: byte, xF: { type: 'function', does: [{ set: { sA: 'x' } }] } }, 'not a valid u8'],
  ])('%j is refused with "%s"', (objects, message) => {
    expect(() => parseModel({ dialect: 'v0.6', objects }, 'my.json')).toThrow(badFile(message));
  });

  it.each<[unknown, string]>([
    [null, 'my.json is not a valid device model'],
    [{ dialect: 'v9', objects: {} }, 'dialect: expected one of "v0.3", "v0.4"'],
    [
      { dialect: 'v0.6', objects: {}, reports: [{ path: 'mLive' }] },
      'reports: there is no "mLive"',
    ],
    [{ dialect: 'v0.6', objects: {}, behind: [{ model: 'toaster' }] }, '"toaster" is not built in'],
    [{ dialect: 'v0.6', objects: {}, behind: [{ model: {} }] }, 'Node 1 behind my.json'],
  ])('%j is refused with "%s"', (json, message) => {
    expect(() => parseModel(json, 'my.json')).toThrow(badFile(message));
  });
});

describe('defaults', () => {
  it('give rights by prefix, and fixed or free IDs', () => {
    const objects = {
      t_s: byte,
      rA: byte,
      sB: { ...byte, id: 0x41 },
      Cal: { write: 'expert', children: { pC: byte } },
    };
    const node = new SimulatedNode(parseModel({ dialect: 'v0.6', objects }, 'test'));
    const statuses = ['= {"rA":1}', '= {"sB":1}', '=Cal {"pC":1}'].map((text) =>
      ask(node, text)?.slice(0, 3),
    );
    expect(statuses).toEqual([':A3', ':84', ':A1']);
    expect(askHex(node, '0500f6')).toBe('85f68410184018411842');
  });

  it('give rights by group before v0.5', () => {
    const group = { children: { Level: { type: 'u16' } } };
    const node = new SimulatedNode(
      parseModel({ dialect: 'v0.4', objects: { conf: group, meas: group } }, 'test'),
    );
    expect(ask(node, '=conf {"Level":1}')).toBe(':84 Changed.');
    expect(ask(node, '=meas {"Level":1}')).toBe(':A3 Forbidden.');
  });
});

describe('loadModel', () => {
  it('reads a file, and explains one that is missing or no JSON', async () => {
    const folder = await mkdtemp(join(tmpdir(), 'model-'));
    onTestFinished(() => rm(folder, { recursive: true }));
    const file = join(folder, 'model.json');
    await expect(loadModel(file)).rejects.toThrow(badFile('one of: bms, charger, gateway'));
    await writeFile(file, '{');
    await expect(loadModel(file)).rejects.toThrow(badFile('as JSON'));
    await writeFile(file, '\uFEFF{"dialect":"v0.4","objects":{}}');
    expect((await loadModel(file)).dialect).toBe('v0.4');
  });
});

it('runs the example in the manual', async () => {
  const manual = await readFile(new URL('../../docs/simulator.md', import.meta.url), 'utf8');
  const example = /```json(.*?)```/s.exec(manual)?.[1] ?? '';
  const node = new SimulatedNode(parseModel(JSON.parse(example), 'the manual'));
  expect(ask(node, '!xAuth ["open-sesame"]')).toBe(':84 0');
  expect(ask(node, '=Heater {"sOn_degC":9}')).toBe(':84');
  expect(ask(node, '?Heater')).toBe(':85 {"rTemp_degC":4.00,"sOn_degC":2,"sOff_degC":6}');
});
