import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { describe, expect, it } from 'vitest';
import writeXlsx from 'write-excel-file/node';
import { parse } from 'yaml';
import { loadRecipe } from '../../main/provision/recipe/load-recipe';
import { STEP_KINDS, recipeJsonSchema } from '../../main/provision/recipe/schema';
import { readUnitsFile } from '../../main/provision/recipe/units-file';
import { COUNTER, LOGIN, example, fixture, recipeFile } from './support/line';

describe('a recipe', () => {
  it('of version 1 is read, with every kind of step and the hashes of its files', async () => {
    const { steps, identity } = await loadRecipe(fixture('recipe-v1.yaml'));
    expect(new Set(steps.map(({ kind }) => kind))).toEqual(
      new Set(STEP_KINDS.slice(0, STEP_KINDS.indexOf('verify') + 1)),
    );
    expect(identity.files.map(({ file, sha256 }) => [file, sha256.length])).toEqual([
      ['settings.csv', 64],
      ['../../fixtures/mcuboot-image.bin', 64],
    ]);
  });

  it('has a JSON Schema that is up to date, and agrees with the reader', () => {
    const schema = JSON.parse(
      readFileSync(new URL('../../docs/recipe.schema.json', import.meta.url), 'utf8'),
    );
    expect(schema).toEqual(recipeJsonSchema());
    const valid = new Ajv({ strict: false }).compile(schema);
    const check = (file: string) => valid(parse(readFileSync(file, 'utf8')));
    const good = [fixture('recipe-v1.yaml'), example('recipe.yaml'), example('with-operator.yaml')];
    expect([...good, example('../calibration/recipe.yaml')].map(check)).toEqual([
      true,
      true,
      true,
      true,
    ]);
    expect(check(recipeFile(['- measure: { path: a, minimum: 1 }']))).toBe(false);
  });

  it('is read as Windows or a web page leaves it', async () => {
    const text =
      '\ufeffrecipe:\u00a0"1"\r\nname: Prüfung\r\nsteps:\r\n\u00a0\u00a0-\u00a0reboot:\u00a0xReset';
    const recipe = await loadRecipe(
      recipeFile([], '', { 'recipe.yaml': Buffer.from(text, 'utf16le') }),
    );
    expect(recipe).toMatchObject({
      identity: { name: 'Prüfung' },
      steps: [{ spec: { path: 'xReset' }, line: 4 }],
    });
  });

  it('keeps numbers as they are spelled', async () => {
    const { steps } = await loadRecipe(
      recipeFile(['- set: { a: 007, b: 1.10, c: 9007199254740993 }']),
    );
    expect(steps[0]?.spec).toEqual({ a: '007', b: '1.10', c: '9007199254740993' });
  });

  it.each([
    ['- mesure: { path: a }', /"mesure" is no step/],
    ['- measure: { path: a, minimum: 1 }', /"minimum" is unknown/],
    ['- measure: { min: 1 }', /"path" is missing/],
    ['- measure: { path: a, min: 5, max: 4 }', /min is above max/],
    ['- measure: { path: a, min: low }', /"low" is not a number/],
    ['- measure: { path: a, as: date }', /\{date\} exists already/],
    ['- wait: { path: a }', /Give min, max or equals/],
    ['- set: { a: {serial} }', /placeholder needs quotes/],
    ['- set: { a: 3,65 }', /a fraction a point/],
    ['- set: { a: “x” }', /straight quotes/],
    ['- set: { a: "{serial}" }', /\{serial\} is not known/],
    ['- set: { a: "{process.exit()}" }', /is not known/],
    ['- set: { a: "{date" }', /brace is not closed/],
    ['- set: { "{date}": 1 }', /path cannot hold a placeholder/],
    ['- set: { pNodeID: X }', /cannot change the node ID/],
    ['- set: { a: 1, a: 2 }', /key is given twice/],
    ['- set: { a: !!js/function "f" }', /tag/],
    ['- exec: { path: xAuth, args: [x] }', /Use a login step/],
    ['- prompt: { text: x, as: y, pattern: "(" }', /regular expression/],
    ['- restore: absent.json', /Cannot read .*absent\.json/],
    ['- flash: recipe.yaml', /not an MCUboot image/],
    ['- verify: all', /writes anything to verify/],
    ['- { reboot: x, verify: all }', /two steps/],
  ])('is refused with the line of %s', async (step, reason) => {
    const error = await loadRecipe(recipeFile([LOGIN, step])).catch((it) => it);
    expect(error).toMatchObject({ code: 'bad-file', message: expect.stringMatching(reason) });
    expect(error.message).toMatch(/recipe\.yaml, line 6: /);
  });

  it.each([
    ['serial: { format: BMS }', /needs one \{n\}/],
    ['serial: { format: "{n:2}", start: 100 }', /past the last number/],
    ['secrets: [typo]', /"typo" is no column/],
    [`${COUNTER}\nunits: recipe.yaml`, /from a format or from one units file/],
  ])('is refused with the line of %s', async (head, reason) => {
    const loading = loadRecipe(recipeFile([LOGIN], head));
    await expect(loading).rejects.toThrow(reason);
    await expect(loading).rejects.toThrow(/line 3: /);
  });

  it.each([
    ['\n', /The file is empty/],
    [`\`\`\`yaml\nrecipe: 1\nname: x\nsteps:\n${LOGIN}\n\`\`\``, /Markdown, as copied from a chat/],
  ])('is refused as a whole if it reads %j', async (text, reason) => {
    await expect(loadRecipe(recipeFile([], '', { 'recipe.yaml': text }))).rejects.toThrow(reason);
  });

  it('is refused if it is newer, or a result is used before its step', async () => {
    const newer = recipeFile([], '', { 'recipe.yaml': `recipe: 2\nname: x\nsteps:\n${LOGIN}` });
    await expect(loadRecipe(newer)).rejects.toThrow(/line 1: .*"recipe: 1"/);
    const early = recipeFile(['- set:\n    a: 1\n    b: "{v}"', '- measure: { path: a, as: v }']);
    await expect(loadRecipe(early)).rejects.toThrow(/line 7: \{v\} is not known/);
  });
});

describe('a units file', () => {
  const read = async (content: string | Buffer) => {
    const { rows } = await readUnitsFile(Buffer.from(content), 'units', ['mac_address']);
    return rows.map(({ values }) => [...values.values()]);
  };
  const sheet = (...cells: object[]) =>
    writeXlsx([[{ value: 'Serial' }, { value: 'MAC address' }], cells] as never).toBuffer();

  it.each([
    ['commas', 'serial,mac address\n007,0a\n'],
    [
      'a title, semicolons and gaps',
      'Batch 4\r\n\r\nSerial Number;MAC Address;\r\n;;\r\n 007 ;0a;\r\n',
    ],
    ['UTF-16 with tabs', Buffer.from('\ufeffS/N\tmac_address\n007\t0a', 'utf16le')],
    ['protected zeros', 'serial,mac address\n="007",0a'],
  ])('keeps leading zeros with %s', async (_, content) =>
    expect(await read(content)).toEqual([['007', '0a']]),
  );

  it('is read from xlsx, with the zeros that the sheet shows', async () => {
    expect(await read(await sheet({ value: '007' }, { value: 3.3 }))).toEqual([['007', '3.3']]);
    const padded = await sheet({ value: 7, format: '000' }, { value: 'a' });
    expect(await read(padded)).toEqual([['007', 'a']]);
  });

  it.each([
    ['name\nx', /column title "serial"/],
    ['serial,mac address\na1,x\nA1,y', /Row 3 repeats the serial number A1 of row 2/],
    ['serial,mac address\n1,x\n2,', /Row 3, column "mac address": The cell is empty/],
    ['serial,mac address\n1.23457E+11,x', /cut this number's last digits/],
    ['serial,mac address\n1,3,5', /more cells than there are titles/],
    ['serial;mac address\n1;3,5\n2;1.250', /may separate thousands/],
  ])('is refused in case %#', (content, reason) => expect(read(content)).rejects.toThrow(reason));
});
