import { expect, it } from 'vitest';
import { held } from '../support/bench';
import { COUNTER, LOGIN, Socket, newUnit, recipeFile, station } from './support/line';

it.each([
  ['v0.3', 'conf/Label', 'line'],
  ['v0.4', 'conf/Label', 'line'],
  ['v0.5', 'Device/sLabel', 'line'],
  ['plusplus', 'Device/label', 'message'],
] as const)('numbers a unit with %s firmware, and knows it again', async (model, path, framing) => {
  const steps = [
    model === 'plusplus' ? '' : LOGIN,
    `- set: { ${path}: "{serial}" }`,
    '- verify: all',
  ];
  const tokens = { MAKER_TOKEN: 'sunny-exp' };
  const { run, recipe } = await station(recipeFile(steps, COUNTER), undefined, { tokens });
  const unit = await newUnit('AB12', model);
  const socket = new Socket(unit, recipe, framing);
  expect(await run(socket)).toMatchObject({ outcome: 'PASS', marks: [{ path }] });
  expect(await run(socket)).toMatchObject({ outcome: 'PASS', returning: true });
  expect(held(unit, path)).toBe('BMS-000001');
});
