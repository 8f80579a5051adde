import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import MemoryMap from 'nrf-intel-hex';
import { describe, expect, it } from 'vitest';
import * as api from '../../app/api';
import { openSource } from '../../main/backup/sources/open-source';
import { decodeImage, openImage } from '../../main/image/decode';
import { fileNameOf } from '../../main/provision/images/batch';
import { formatValue } from '../../shared/format-value';
import { temporaryHome } from '../studio/support';
import { supplyAt } from '../support/firmwares';

const BMS = 'sim:libresolar-bms';
const [CAPACITY, OVERVOLTAGE] = ['Conf/sNominalCapacity_Ah', 'Conf/sCellOvervoltage_V'];
const TWO_PACKS = `serial;Kunde;pNodeName;${CAPACITY}\nA-1;Müller;Pack 1;102,5\nA-2;Meier;Pack 2;280 Ah\n`;

async function factory(address: string | ((home: string) => string) = BMS) {
  const home = await temporaryHome();
  const at = (...names: string[]) => join(home, ...names);
  const file = (name: string, text: string) => (writeFileSync(at(name), text), at(name));
  const golden = at('golden.json');
  const unit = typeof address === 'string' ? address : address(home);
  await api.exportSettings(unit, golden, { secrets: true });
  const map = (await openSource(golden)).read();
  const valuesIn = (...names: string[]) => {
    const { items } = decodeImage(openImage(readFileSync(at(...names)), 'image'), map);
    return Object.fromEntries(items.map(({ path, value }) => [path, formatValue(value)]));
  };
  const batch = (rows: string, options?: api.ImageBatchOptions, target = 'lot') =>
    api.encodeImageBatch(golden, at(target), { units: file('units.csv', rows), ...options });
  return { at, file, golden, map, unit, valuesIn, batch };
}

const OWN = {
  Own: {
    id: 6,
    children: {
      pSerialNumber: { id: 0x61, type: 'string', value: 'GOLD-1' },
      pGain: { id: 0x62, type: 'f32', digits: 3, value: 1.02 },
      pAppKey: { id: 0x63, type: 'string', value: 'only-mine' },
      sTopic: { id: 0x64, type: 'string', value: 'site/c0ffee0000000001' },
      sWiFiPassword: { id: 0x65, type: 'string', value: 'hunter22' },
    },
  },
};
const supply = (home: string) => supplyAt(home, { top: OWN });
const SETTINGS = ['Conf/sOutput_V', 'Conf/sTrip_V', 'Conf/sDelay_ms'];

describe('an image of one backup', () => {
  it("has its unit's identity, calibration and keys only for a rescue", async () => {
    const { at, golden, valuesIn } = await factory(supply);
    const { warnings } = await api.encodeImage(golden, at('any.bin'));
    expect(Object.keys(valuesIn('any.bin'))).toEqual([...SETTINGS, 'Own/sWiFiPassword']);
    expect(warnings.join()).toMatch(/pNodeID, Own\/pSerialNumber, Own\/pGain.*pass rescue/);
    await api.encodeImage(golden, at('own.bin'), { rescue: true });
    expect(valuesIn('own.bin')).toMatchObject({ pNodeID: 'C0FFEE0000000001', 'Own/pGain': '1.02' });
    await expect(api.encodeImage(golden, at('x.bin'), { only: ['Own/pGain'] })).rejects.toThrow(
      /nothing to encode.*rescue/,
    );
  });
});

describe('images from a units file', () => {
  it('hold the settings and their rows, with checksums in a manifest', async () => {
    const { at, map, valuesIn, batch } = await factory();
    expect(await batch(TWO_PACKS)).toMatchObject({
      count: 2,
      dataVersion: 2,
      assigned: ['pNodeName', CAPACITY],
      leftOut: ['pNodeID', 'Networking/pCANNodeAddr'],
      warnings: [expect.stringContaining('set nothing: "Kunde"')],
    });
    expect(readdirSync(at('lot'))).toEqual(['A-1.bin', 'A-2.bin', 'manifest.csv']);
    const settings = map.items.filter((it) => it.class === 'setting');
    expect(valuesIn('lot', 'A-1.bin')).toEqual({
      ...Object.fromEntries(settings.map(({ path, value }) => [path, formatValue(value)])),
      pNodeName: 'Pack 1',
      [CAPACITY]: '102.5',
    });
    const sum = createHash('sha256')
      .update(readFileSync(at('lot', 'A-2.bin')))
      .digest('hex');
    expect(readFileSync(at('lot', 'manifest.csv'), 'utf8')).toContain(`A-2,A-2.bin,${sum},`);
  });

  it('are the same bytes as Intel HEX at an address, and in a zip archive', async () => {
    const { at, batch } = await factory();
    await batch(TWO_PACKS);
    await batch(TWO_PACKS, { base: 0x3fff08 }, 'lot.zip');
    const files = unzipSync(readFileSync(at('lot.zip')));
    expect(Object.keys(files)).toEqual(['A-1.hex', 'A-2.hex', 'manifest.csv']);
    const blocks = MemoryMap.fromHex(Buffer.from(files['A-2.hex']!).toString());
    expect([...blocks.keys()]).toEqual([0x3fff08]);
    expect(readFileSync(at('lot', 'A-2.bin')).equals(blocks.get(0x3fff08)!)).toBe(true);
    await expect(batch(TWO_PACKS, { base: 0xffffffff })).rejects.toThrow('lower address');
    await expect(batch(TWO_PACKS, { base: 0, format: 'bin' })).rejects.toThrow('no base address');
  });

  it('leave nothing of the dump that the backup was decoded from', async () => {
    const { at, file, golden, map, valuesIn } = await factory();
    await api.encodeImage(golden, at('dump.bin'), {
      rescue: true,
      layout: 'nvs-partition',
      size: 8192,
    });
    const units = file('units.csv', TWO_PACKS);
    await expect(
      api.encodeImageBatch(at('dump.bin'), at('lot'), { units: file('u.csv', 'serial\nA') }),
    ).rejects.toThrow("from its unit's identity");
    await api.encodeImageBatch(at('dump.bin'), at('lot'), { units, map: golden });
    const bytes = readFileSync(at('lot', 'A-1.bin'));
    expect([bytes.length, bytes.includes(map.device.nodeId!)]).toEqual([8192, false]);
    expect(valuesIn('lot', 'A-1.bin')).toMatchObject({ pNodeName: 'Pack 1' });
  });

  it("share the backup's secrets only if asked, and never its unit's own", async () => {
    const { at, valuesIn, batch } = await factory(supply);
    expect((await batch('serial\nA')).warnings.join()).toContain('defaults in Own/sWiFiPassword.');
    expect(Object.keys(valuesIn('lot', 'A.bin'))).toEqual(SETTINGS);
    await batch('serial\nB', { secrets: true });
    expect(Object.keys(valuesIn('lot', 'B.bin'))).toEqual([...SETTINGS, 'Own/sWiFiPassword']);
    const result = await batch('serial,Own/pAppKey\nC,a-key-for-this-unit');
    expect(valuesIn('lot', 'C.bin')).toMatchObject({ 'Own/pAppKey': 'a-key-for-this-unit' });
    expect(JSON.stringify(result) + readFileSync(at('lot', 'manifest.csv'), 'utf8')).not.toContain(
      'a-key',
    );
    if (process.platform !== 'win32') expect(statSync(at('lot', 'C.bin')).mode & 0o77).toBe(0);
  });

  it('are not made at all if one row or column is wrong', async () => {
    const { at, map, batch } = await factory();
    const refusals: [string, RegExp][] = [
      [`${OVERVOLTAGE}\nA,3.65\nB,36.5\nC,37`, /2 units.*Row 3.*maximum of 4.51.*B3.*Row 4/],
      [`${OVERVOLTAGE}\nA,3.2`, /Row 2.*reset.*must be/],
      [`${CAPACITY}\nA,5 V`, /Row 2.*not a number in Ah/],
      [`${CAPACITY}\nA,100\nB,`, /Row 3.*empty/],
      ['pNodeName\nA,A name that is far too long', /holds 15/],
      ['Conf/sOcvPoints_V\nA,"[3.4, 3.3]"', /21 values/],
      ['pNodeID\nA,00000001\nB,00000001', /Row 3.*same as that of A/],
      [`pNodeID\nA,${map.device.nodeId}`, /that of the backup's unit/],
      ['Conf/sNominalCapacity\nA,100', /Did you mean Conf\/sNominalCapacity_Ah/],
      ['sNominalCapacity_Ah\nA,100', /Did you mean Conf\/sNominalCapacity_Ah/],
      ['Conf/S Nominal Capacity Ah\nA,100', /no such item/],
      ['P Node Name\nA,x', /Did you mean pNodeName/],
      ['Meas/rSOC_pct\nA,50', /read-only/],
      ['Input/wChgEnable\nA,false', /does not store/],
      ['P/N\nA/1,x\nA:1,y', /Its file would be A_1.bin/],
      ['note\nA,x\na,y', /repeats the serial number/],
    ];
    for (const [rows, problem] of refusals)
      await expect(batch(`serial,${rows}`), rows).rejects.toThrow(problem);
    expect(existsSync(at('lot'))).toBe(false);
    const forced = await batch(`serial,${OVERVOLTAGE}\nA,36.5`, { ignoreLimits: true });
    expect(forced.warnings.join()).toContain('maximum of 4.51');
  });

  it('meet the same limits when a unit stands in for the backup', async () => {
    const { at, file } = await factory();
    const units = file('units.csv', 'serial,pNodeName\nA,A name that is far too long');
    await expect(api.encodeImageBatch(BMS, at('lot'), { units })).rejects.toThrow('holds 15');
  });

  it('meet the rules with the backup as each row leaves it', async () => {
    const { golden, batch } = await factory();
    await api.editFile(golden, { [OVERVOLTAGE]: 3.2 }, { ignoreLimits: true });
    await expect(batch(TWO_PACKS)).rejects.toThrow('must not start with these settings');
    const { warnings } = await batch(`serial,${OVERVOLTAGE}\nA,3.65\nB,3.7`);
    expect(warnings).toEqual([expect.stringMatching(/will be 3.6432 V.*first of 2 such/)]);
  });

  it('destroy no earlier file, and leave none when they are stopped', async () => {
    const { at, valuesIn, batch } = await factory();
    const stop = new AbortController();
    const onProgress = ({ label }: { label: string }) => label.startsWith('Making') && stop.abort();
    const many = `serial\n${Array.from({ length: 201 }, (_, n) => `U${n}`).join('\n')}`;
    await expect(batch(many, { signal: stop.signal, onProgress, layout: 'nvs' })).rejects.toThrow(
      'Cancelled',
    );
    expect(readdirSync(at()).filter((name) => /^(lot|\.unfinished)/.test(name))).toEqual([]);
    await batch(TWO_PACKS);
    expect((await batch(TWO_PACKS)).movedAside).toEqual([]);
    const { movedAside } = await batch(TWO_PACKS.replace('280', '300'));
    expect(movedAside).toEqual([at('lot', 'A-2.1.bin'), at('lot', 'manifest.1.csv')]);
    expect(['A-2.1.bin', 'A-2.bin'].map((name) => valuesIn('lot', name)[CAPACITY])).toEqual([
      '280',
      '300',
    ]);
  });

  it('have names that every system takes', () => {
    const names = ['SN_1.2', '../x', 'CON', '-rf', 'a\\b'].map((it) => fileNameOf(it, 'bin'));
    expect(names).toEqual(['SN_1.2.bin', '_._x.bin', '_CON.bin', '_rf.bin', 'a_b.bin']);
  });
});

describe('images from a recipe', () => {
  async function line(head = "serial: { format: 'PS-{n:3}', end: 9 }", output = '12') {
    const made = await factory(supply);
    const { at, file, golden } = made;
    const steps = `steps:\n  - set: { Own/sTopic: 'sn/{serial}', Conf/sOutput_V: ${output}, Conf/sDelay_ms: 5 }`;
    const recipe = file('line.yaml', `recipe: 1\nname: Supplies\n${head}\n${steps}\n`);
    const store = at('store');
    const batch = (options: api.ImageBatchOptions) =>
      api.encodeImageBatch(golden, at('lot'), { recipe, store, ...options });
    /** Runs a board that holds this topic, as if it had started from an image. */
    const run = async (nodeId: string, topic = 'none') => {
      const children = {
        ...OWN.Own.children,
        sTopic: { ...OWN.Own.children.sTopic, value: topic },
      };
      const unit = supplyAt(at(), { firmware: nodeId, top: { Own: { id: 6, children } } });
      const [record] = await api.provision(recipe, [`${unit}?nodeId=${nodeId}`], { store });
      return `${record?.outcome} ${record?.serial}`;
    };
    return { ...made, store, batch, run };
  }

  it('take numbers that no station gives again, and that stay with their boards', async () => {
    const { store, valuesIn, batch, run } = await line();
    expect(await batch({ count: 3, dryRun: true })).toMatchObject({
      first: 'PS-001',
      last: 'PS-003',
    });
    expect(existsSync(store)).toBe(false);
    await batch({ count: 3 });
    expect(valuesIn('lot', 'PS-002.bin')).toMatchObject({
      'Own/sTopic': 'sn/PS-002',
      'Conf/sOutput_V': '12',
    });
    expect(await run('AA01')).toBe('PASS PS-004');
    expect(await run('AA02', 'sn/PS-002')).toBe('PASS PS-002');
    expect(await run('AA03', 'sn/PS-002')).toBe('PASS PS-005');
    await expect(batch({ count: 5 })).rejects.toThrow('only 4 of the 5');
    expect(await batch({ count: 4 })).toMatchObject({ first: 'PS-006', last: 'PS-009' });
  });

  it('share no number with a batch that is made at the same time', async () => {
    const { at, batch } = await line();
    await Promise.all([batch({ count: 4 }), batch({ count: 4 })]);
    expect(readdirSync(at('lot')).filter((name) => /^PS-\d+\.bin$/.test(name))).toHaveLength(8);
  });

  it('do not count again in another store without consent', async () => {
    const { at, batch } = await line();
    await batch({ count: 2 });
    for (const store of [at('stoer'), undefined])
      await expect(batch({ count: 2, store })).rejects.toThrow(/gave out PS-002.*countAgain/);
    expect(existsSync(at('stoer'))).toBe(false);
    expect(await batch({ count: 1, store: at('new'), countAgain: true })).toMatchObject({
      first: 'PS-001',
    });
  });

  it('take the free rows of its units file, and no number if one of them is wrong', async () => {
    const { file, store, valuesIn, batch, run } = await line('units: rows.csv', "'{volts}'");
    file('rows.csv', 'serial,volts\nR1,12\nR2,24\nR3,high\n');
    await expect(batch({})).rejects.toThrow('R3: Conf/sOutput_V');
    expect(existsSync(store)).toBe(false);
    file('rows.csv', 'serial,volts\nR1,12\nR2,24\n');
    expect(await batch({})).toMatchObject({ count: 2 });
    expect(valuesIn('lot', 'R2.bin')).toMatchObject({ 'Conf/sOutput_V': '24' });
    expect(await run('AA01', 'sn/R2')).toBe('PASS R2');
    await expect(batch({})).rejects.toThrow('used up');
  });

  it('leave to the station what needs the unit, and need a count', async () => {
    const { valuesIn, batch } = await line(undefined, "'{timestamp}'");
    await expect(batch({})).rejects.toThrow('option count');
    expect((await batch({ count: 1 })).warnings).toContain('Only a station sets Conf/sOutput_V.');
    expect(valuesIn('lot', 'PS-001.bin')).toMatchObject({ 'Conf/sOutput_V': '13.6' });
  });
});
