import { existsSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { parse } from 'lossless-json';
import { describe, expect, it } from 'vitest';
import { decodeSequence } from '../../main/protocol/cbor-decode';
import { encodeValue } from '../../main/protocol/cbor-encode';
import { CBOR_LIMITS, scanItem } from '../../main/protocol/cbor-scanner';
import { toHex } from '../../shared/bytes';
import { StudioError } from '../../shared/errors';
import { formatValue } from '../../shared/format-value';
import {
  NULL,
  array,
  bool,
  decimal,
  f32,
  f64,
  int,
  string,
  toNumber,
  type Value,
} from '../../shared/value';

const decode = (hex: string) => decodeSequence(Buffer.from(hex, 'hex'))[0]!;

const { value: anyValue } = fc.letrec<{ value: Value }>((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.constant(NULL),
    fc.boolean().map(bool),
    fc.bigInt({ min: -(2n ** 70n), max: 2n ** 70n }).map(int),
    fc.integer().map(int),
    fc.float().map(f32),
    fc.double().map(f64),
    fc.tuple(fc.integer(), fc.integer({ min: -9, max: 9 })).map(([m, e]) => decimal(BigInt(m), e)),
    fc.string({ unit: 'grapheme' }).map(string),
    fc.uint8Array().map((bytes): Value => ({ type: 'bytes', hex: toHex(bytes) })),
    fc.array(tie('value'), { maxLength: 5 }).map(array),
    fc
      .array(fc.tuple(tie('value'), tie('value')), { maxLength: 3 })
      .map((entries): Value => ({ type: 'map', entries })),
    tie('value').map((value): Value => ({ type: 'tagged', tag: '1000', value })),
  ),
}));

describe('encoding', () => {
  it.each([
    [f32(14), 'fa41600000'],
    [f32(3.65), 'fa4069999a'],
    [f32(NaN), 'fa7fc00000'],
    [f32(2 ** 33), 'fa50000000'],
    [f64(6.125), 'fb4018800000000000'],
    [int(23), '17'],
    [int(255), '18ff'],
    [int(-128), '387f'],
    [int(4294967295), '1affffffff'],
    [int(-4294967296), '3affffffff'],
    [int(5123456789), '1b000000013161bf15'],
    [int(2n ** 64n - 1n), '1bffffffffffffffff'],
    [int(-(2n ** 63n)), '3b7fffffffffffffff'],
    [decimal(3400n, -3), 'c48222190d48'],
    [{ type: 'bytes', hex: '0102' } as Value, '420102'],
  ])('writes %j as %s', (value, hex) => {
    expect(encodeValue(value).toString('hex')).toBe(hex);
  });

  it('round-trips any value with its wire type', () => {
    fc.assert(
      fc.property(
        anyValue,
        (value) => void expect(decodeSequence(encodeValue(value))).toEqual([value]),
      ),
    );
  });
});

describe('decoding', () => {
  it('waits for more at every cut, and finds the end whatever follows', () => {
    fc.assert(
      fc.property(anyValue, (value) => {
        const bytes = encodeValue(value);
        for (let cut = 0; cut < bytes.length; cut++)
          expect(scanItem(bytes.subarray(0, cut))).toBeUndefined();
        expect(scanItem(Buffer.concat([bytes, Buffer.from('\r\n')]))?.end).toBe(bytes.length);
      }),
    );
  });

  it.each([
    ['d9d9f701', '1'],
    ['f93e00', '1.5'],
    ['c11a514b67b0', '2013-03-21T20:04:00.000Z'],
    ['c074323031332d30332d32315432303a30343a30305a', '2013-03-21T20:04:00Z'],
    ['c249010000000000000000', '18446744073709551616'],
    ['7f657374726561646d696e67ff', 'streaming'],
    ['5f42010243030405ff', '0102030405'],
    ['d903e86161', '1000("a")'],
    ['c4822539181b', '-0.006172'],
  ])('reads %s as %s', (hex, shown) => {
    expect(formatValue(decode(hex))).toBe(shown);
  });

  it.each([
    ['81'.repeat(CBOR_LIMITS.depth + 1) + '00', /nested deeper/],
    ['5affffffff', /larger than/],
    ['9bffffffffffffffff', /larger than/],
    ['9f' + '00'.repeat(CBOR_LIMITS.bytes), /larger than/],
    ['c482 1903e8 01', /exponent/],
    ['c25841' + '01'.repeat(65), /integer is longer/],
    ['ff', /starts no item/],
    ['bf01ff', /no value/],
    ['7f01ff', /chunk/],
    ['8201', /middle of an item/],
  ])('refuses case %#', (hex, reason) => {
    expect(() => decode(hex.replaceAll(' ', ''))).toThrow(reason);
  });

  it('gives values or our own error for any bytes', () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 24 }), (bytes) => {
        try {
          decodeSequence(bytes).forEach(formatValue);
        } catch (error) {
          expect(error).toBeInstanceOf(StudioError);
        }
      }),
      { numRuns: 5000 },
    );
  });
});

const samples = new URL('../../../shared/samples/cbor-appendix-a.json', import.meta.url);

it.skipIf(!existsSync(samples))('decodes the examples of RFC 7049 [needs samples]', () => {
  const exactly = (text: string) => (/^-?\d+$/.test(text) ? BigInt(text) : Number(text));
  const vectors = parse(readFileSync(samples, 'utf8'), undefined, exactly) as {
    hex: string;
    decoded?: unknown;
    diagnostic?: string;
  }[];
  const plain = (value: Value): unknown => {
    if (value.type === 'array') return value.items.map(plain);
    if (value.type === 'map')
      return Object.fromEntries(value.entries.map((entry) => entry.map(plain)));
    if (value.type === 'int') return BigInt(value.text);
    return 'text' in value ? toNumber(value) : 'value' in value ? value.value : null;
  };
  const diagnostic = (value: Value): string => {
    if (value.type === 'bytes') return `h'${value.hex}'`;
    if (value.type === 'tagged') return `${value.tag}(${diagnostic(value.value)})`;
    return value.type === 'string' ? `"${value.value}"` : formatValue(value);
  };
  expect(vectors.length).toBeGreaterThan(80);
  for (const vector of vectors) {
    const value = decode(vector.hex);
    // Our values do not keep the chunks of an indefinite-length string apart.
    const joined = vector.diagnostic?.replace(/^\(_ (.*)\)$/, '$1').replace("', h'", '');
    if (joined) expect(diagnostic(value), vector.hex).toBe(joined);
    else expect(plain(value), vector.hex).toEqual(vector.decoded);
  }
});
