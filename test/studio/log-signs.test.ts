import { expect, it } from 'vitest';
import { startStudio, temporaryHome } from './support';

it.each([
  [['Battery/rVoltage_V', 'Battery/rCurrent_A', 'Solar/rPower_W'], ['Solar/rPower_W']],
  [['Wind/rSpeed_mps', 'Wind/rPower_W', 'Solar/rPower_W'], []],
])('in a saved log of %s, the other sign goes to %s', async (paths, negated) => {
  await temporaryHome();
  const rows = paths.map((path) => `2026-01-01T12:00:00.000Z,A,${path},-5\n`);
  const base64 = Buffer.from(`time,device,item,value\n${rows.join('')}`).toString('base64');
  const log = await startStudio().client.call('openLog', { upload: { name: 'l.csv', base64 } });
  expect(log?.items.map(({ values }) => values)).toEqual([[-5], [-5], [-5]]);
  expect(log?.items.flatMap((it) => (it.isNegated ? it.path : []))).toEqual(negated);
});
