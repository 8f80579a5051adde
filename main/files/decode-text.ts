import { badFile } from './file-errors';

/** Node decodes Windows-1252 as Latin-1, which lacks these. */
const PUNCTUATION: Record<string, string> = {
  '\x80': '€',
  '\x85': '…',
  '\x91': '‘',
  '\x92': '’',
  '\x93': '“',
  '\x94': '”',
  '\x96': '–',
  '\x97': '—',
};
/** Signs of another code page: a run of non-ASCII bytes, a rare symbol, or UTF-8 in part. */
const NOT_WESTERN = /[\x80-\xff]{4}|[\x80-\x9f\xff]|[\xc2\xc3][\xa0-\xbf]/;

/** UTF-8, UTF-16 with or without a byte-order mark, or Windows-1252 where it reads as such. */
export function decodeText(bytes: Uint8Array, file: string): string {
  const [first, second] = bytes;
  const littleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const bigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  const encoding = littleEndian ? 'utf-16le' : bigEndian ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const western = Buffer.from(bytes)
      .toString('latin1')
      .replace(/[\x80-\x9f]/g, (byte) => PUNCTUATION[byte] ?? byte);
    if (encoding === 'utf-8' && first !== 0xef && !NOT_WESTERN.test(western)) return western;
    const lines = new TextDecoder(encoding).decode(bytes).split(/\r\n?|\n/);
    const line = lines.findIndex((text) => text.includes('\ufffd')) + 1;
    throw badFile(
      file,
      `Line ${line} is neither ${encoding.toUpperCase()} nor Western text. Save the file as UTF-8.`,
    );
  }
}
