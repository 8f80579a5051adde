import { Decoder } from 'cbor-x';
import { parse } from 'lossless-json';
import { describe, expect, it } from 'vitest';
import { ReportAssembler } from '../../main/link/report-assembler';
import { decodeSequence } from '../../main/protocol/cbor-decode';
import { decodeReply, decodeReport } from '../../main/protocol/codec';
import type { Dialect } from '../../main/protocol/dialect';
import { DIALECTS } from '../../main/protocol/dialects';
import { parseFirmwareJson } from '../../main/protocol/firmware-json';
import { explainReply } from '../../main/protocol/status';
import { formatValue } from '../../shared/format-value';
import { DIALECT_IDS } from '../../shared/tree';
import { toNumber, type Value } from '../../shared/value';
import { receivedBytes, recording, reportBytes } from '../support/recordings';

// Each payload is held against what a library that we did not write makes of the same bytes.
const cborLibrary = new Decoder({ useRecords: false, mapsAsObjects: false });
const big = (number: bigint) => (Number.isSafeInteger(Number(number)) ? Number(number) : number);
const jsonLibrary = (text: string) =>
  parse(text, undefined, (n) => (/^-?\d+$/.test(n) ? big(BigInt(n)) : Number(n)));

function likeJson(value: Value): unknown {
  if (value.type === 'array') return value.items.map(likeJson);
  if (value.type === 'map')
    return Object.fromEntries(value.entries.map((entry) => entry.map(likeJson)));
  // We keep escapes as the firmware stores them, where a JSON parser resolves them.
  if (value.type === 'string') return JSON.parse(`"${value.value}"`);
  if (value.type === 'int') return big(BigInt(value.text));
  return 'text' in value ? Number(value.text) : 'value' in value ? value.value : null;
}

function likeCbor(value: Value): unknown {
  if (value.type === 'array') return value.items.map(likeCbor);
  if (value.type === 'map')
    return new Map(value.entries.map(([k, v]) => [likeCbor(k), likeCbor(v)]));
  if (value.type === 'bytes') return Buffer.from(value.hex, 'hex');
  if (value.type === 'int') return big(BigInt(value.text));
  return 'text' in value ? toNumber(value) : 'value' in value ? value.value : null;
}

function smallInts(json: unknown): unknown {
  if (json instanceof Map) return new Map([...json].map(([k, v]) => [k, smallInts(v)]));
  if (Array.isArray(json)) return json.map(smallInts);
  return typeof json === 'bigint' ? big(json) : json;
}

/** Not JSON, yet clear enough to read. */
const LENIENT: Record<string, string> = {
  'NaN reads as a bare nan, which is invalid JSON':
    '{Bat_V: 13.27, Bat_A: -3.14, Bat_degC: no value, ChgState: 3}',
  'an empty list is invalid JSON': '[]',
  'empty fetch gives invalid JSON': '[]',
  'text mode does not escape it: invalid JSON': '19" rack',
  'the same item in text mode: nothing is escaped, so the JSON is invalid': 'a"b\\ü',
};
const MALFORMED = /^malformed CBOR|^GET root: exceeds|same answer as a root GET/;

function checkReply(note: string, bytes: Buffer, dialect: Dialect) {
  const reply = decodeReply(bytes, dialect)!;
  const text = bytes[0] === 0x3a ? bytes.toString() : undefined;
  expect(reply.status).toBe(text ? parseInt(text.slice(1, 3), 16) : bytes[0]);
  if (reply.status >= 0xa0)
    expect(explainReply(reply)).toMatch(/^[A-Z].{20,}\. \([A-F]\w(: .+)?\)$/);
  expect(reply.malformed !== undefined).toBe(MALFORMED.test(note));
  if (reply.malformed) return expect(reply.payload).toBeUndefined();
  if (note in LENIENT) return expect(formatValue(reply.payload!)).toBe(LENIENT[note]);

  if (text) {
    const json = text
      .slice(3)
      .replace(/^ [A-Z][^."]*\./, '')
      .trim();
    return expect(reply.payload && likeJson(reply.payload)).toEqual(
      json ? jsonLibrary(json) : undefined,
    );
  }
  const body = bytes.subarray(dialect.binary.nodeField ? 2 : 1);
  const expected = body.length > 0 ? smallInts(cborLibrary.decode(body)) : null;
  expect(reply.payload ? likeCbor(reply.payload) : null).toEqual(expected);
}

const files = [...DIALECT_IDS.flatMap((id) => [`${id}-text`, `${id}-binary`]), 'v0.6-edge'];

describe.each(files)('%s', (file) => {
  const dialect = DIALECTS[file.replace(/-\w+$/, '') as Dialect['id']];
  const lines = recording(file);

  it.each(lines.filter((line) => receivedBytes(line).length > 0))('reply: $note', (line) => {
    checkReply(line.note, receivedBytes(line), dialect);
  });

  const texts = lines.filter((line) => line.report ?? line.exportJson);
  it.each(texts)('text report or export: $note', ({ report, exportJson }) => {
    const json = exportJson ?? report!.slice(report!.indexOf(' ') + 1);
    const value = report
      ? decodeReport(Buffer.from(report), dialect).payload
      : (parseFirmwareJson(json, 'f32') as { value: Value }).value;
    // Some repeat a key, and a JSON library would drop one: compare the tokens in order.
    const tokens = (text: string) =>
      text.match(/[^\s{}[\],:"]+/g)!.map((t) => (/^-?[\d.]+(e-\d)?$/.test(t) ? Number(t) : t));
    expect(tokens(formatValue(value).replaceAll('no value', 'null'))).toEqual(tokens(json));
  });

  const reports = dialect.id === 'plusplus' ? [] : lines.filter((line) => line.reportHex);
  it.each(reports)('binary report: $note', (line) => {
    const items = cborLibrary.decodeMultiple(reportBytes(line).subarray(1)) as unknown[];
    const { source, recordIndex, payload } = decodeReport(reportBytes(line), dialect);
    expect(likeCbor(payload)).toEqual(smallInts(items.pop()));
    expect(recordIndex === undefined ? source : [source, recordIndex]).toEqual(items.pop());
  });

  it.each(lines.filter((line) => line.exportHex))('binary export: $note', ({ exportHex }) => {
    const header = { 'v0.3': 1, plusplus: 8 }[dialect.id as string] ?? 0;
    const map = Buffer.from(exportHex!, 'hex').subarray(header);
    expect(decodeSequence(map).map(likeCbor)).toEqual([smallInts(cborLibrary.decode(map))]);
  });
});

describe('types that only the digits tell', () => {
  const payload = (text: string) => decodeReply(Buffer.from(text), DIALECTS['v0.6'])?.payload;

  it.each([
    [':85 2.80', { type: 'f32', text: '2.80', digits: 2 }],
    [':85 9007199254740993', { type: 'int', text: '9007199254740993' }],
    [':85 -6172e-6', { type: 'decimal', text: '-0.006172', exponent: -6 }],
    [':85 "19\\" rack"', { type: 'string', value: '19\\" rack' }],
    [':85 [1,2,...]', { type: 'null' }],
  ])('%s', (text, value) => expect(payload(text)).toEqual(value));

  it('finds the node ID of a gateway', () => {
    expect(decodeReply(Buffer.from(':85/DEADC0DE 1'), DIALECTS['v0.6'])).toMatchObject({
      node: 'DEADC0DE',
      payload: { text: '1' },
    });
  });
});

describe('ThingSet++ UDP reports', () => {
  const datagrams = recording('plusplus-binary')
    .filter((line) => line.reportHex)
    .map(reportBytes);
  const assemble = (list: Buffer[]) => {
    const assembler = new ReportAssembler();
    const kinds = ['first', 'middle', 'last', 'single'] as const;
    return list.flatMap(
      (bytes) =>
        assembler.push('node', {
          kind: kinds[bytes[0]! >> 4]!,
          sequence: bytes[0]! & 15,
          message: bytes[1]!,
          data: bytes.subarray(2),
        }) ?? [],
    );
  };

  it('are joined and decoded', () => {
    const reports = assemble(datagrams);
    const decoded = reports.map((report) => decodeReport(report, DIALECTS.plusplus));
    expect(decoded.map(({ node }) => node)).toEqual([
      undefined,
      undefined,
      undefined,
      'DEADBEEF0000C0DE',
      'DEADBEEF0000C0DE',
    ]);
    expect(decoded.map(({ payload }) => likeCbor(payload))).toEqual(
      reports.map((report) =>
        smallInts((cborLibrary.decodeMultiple(report.subarray(1)) as unknown[]).pop()),
      ),
    );
  });

  it.each([[[2, 4]], [[2, 3, 3, 4]], [[3, 2, 4]], [[2, 7, 8]]])(
    'are dropped when fragments come as %j',
    (order) => {
      expect(assemble(order.map((index) => datagrams[index]!))).toEqual([]);
    },
  );
});
