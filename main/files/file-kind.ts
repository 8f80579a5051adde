// Names the kinds of file that are not read, by their content.
import { t } from '../../shared/language/english';
import { badFile } from './file-errors';

export const isZip = (bytes: Buffer): boolean => bytes.toString('latin1', 0, 4) === 'PK\x03\x04';

export const SAVE_AS = t`Save it as xlsx or CSV.`;
export const COPY_TABLE = t`Copy its table into a spreadsheet, and save that as xlsx or CSV.`;
const [FENCE, REPLY] = ['```', ':85 {…}'];
const FENCED = t`This is Markdown, as copied from a chat. Remove its lines that start with ${FENCE}.`;
const AS_DUMP = t`Save the dump as raw binary, Intel HEX or S-records.`;
const AS_SETTINGS = t`Give the settings as JSON, or as a table of paths and values.`;

type Kind = [sign: RegExp, problem: string];

/* eslint-disable no-control-regex -- these are the signatures of binary formats */
const BY_SIGNATURE: Kind[] = [
  [
    /^\xd0\xcf\x11\xe0/,
    t`This is an old Excel workbook (.xls), or another old Office file. ${SAVE_AS}`,
  ],
  [
    /^PK\x03\x04.*opendocument\.spreadsheet/s,
    t`This is an OpenDocument spreadsheet (.ods). ${SAVE_AS}`,
  ],
  [/^PK\x03\x04.*opendocument\./s, t`This is an OpenDocument text or presentation. ${COPY_TABLE}`],
  [/^PK\x03\x04.{26}Index\/\w+\.iwa/s, t`This is a document of Numbers or Pages. ${SAVE_AS}`],
  [
    /^(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)/i,
    t`This is a web page or XML. Open it in a spreadsheet program. ${SAVE_AS}`,
  ],
  [/^%PDF-/, t`This is a PDF document. ${COPY_TABLE}`],
  [/^\{\\rtf/, t`This is a rich text document (RTF). Save it as plain text.`],
  [
    /^(\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF.{4}WEBP|.{4}ftyphei)/s,
    t`This is a picture. Give the file that it shows.`,
  ],
  [
    /^(\x1f\x8b\x08|7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|BZh\d1AY|\x28\xb5\x2f\xfd|.{257}ustar[\0 ])/s,
    t`This is a compressed file or an archive. Unpack it, and give the file that you mean.`,
  ],
  [/^SQLite format 3\0/, t`This is an SQLite database. Export its table as CSV.`],
  [
    /^(\x7fELF|MZ.*This program)/s,
    t`This is a program (ELF or EXE). Check that it is the right file.`,
  ],
  [/^UF2\nWQ\]\x9e/, t`This is a UF2 file. ${AS_DUMP}`],
  [/^DfuSe\x01/, t`This is a DfuSe file. ${AS_DUMP}`],
];
/* eslint-enable no-control-regex */

const BY_TEXT: Kind[] = [
  [/^\s*```/, FENCED],
  [/^@[0-9a-f]{4,8}\s+([0-9a-f]{2} ){4}/im, t`This is a TI-TXT file. ${AS_DUMP}`],
  [
    /^\s*(\([\d.]+\) +)?\w*can\d+ +[0-9a-f]{3,8}(#| +\[\d)/im,
    t`This is a log of CAN frames. ${AS_SETTINGS}`,
  ],
  [
    /^\s*((0x)?[0-9a-f]{2,16}:? +)?((0x)?([0-9a-f]{2}){1,4},? +){4}|^[0-9a-f]{32,}$/im,
    t`This is a hex dump in text. ${AS_DUMP}`,
  ],
  [/^recipe:\s/m, t`This is a recipe. It is run at a provisioning station.`],
  [/^\s*#\s*(include|define)\s/m, t`This is source code. ${AS_SETTINGS}`],
  [
    /^\w+:~\$ |PuTTY log/m,
    t`This is a terminal's log with no ThingSet reply. Save one that has a line ${REPLY}.`,
  ],
  [/^\s*[\w./-]+ *=/m, t`This is a list of NAME=VALUE, as in INI or TOML. ${AS_SETTINGS}`],
  [/^\s*(- )?[\w./-]+:( |$)/m, t`This is YAML, or a list of NAME: VALUE. ${AS_SETTINGS}`],
];

const kindOf = (kinds: Kind[], start: string): string | undefined =>
  kinds.find(([sign]) => sign.test(start))?.[1];

export function refuseOtherKinds(bytes: Buffer, file: string): void {
  const start = bytes.toString('latin1', 0, 1024);
  if (start.startsWith('\xd0\xcf') && bytes.includes('EncryptedPackage', 0, 'utf16le'))
    throw badFile(file, t`This workbook is locked with a password. Save a copy without one.`);
  const kind = kindOf(BY_SIGNATURE, start);
  if (kind) throw badFile(file, kind);
}

/** For text that no reader has taken: these signs are too weak to keep one from trying. */
export function refuseOtherText(text: string, file: string): void {
  const kind = kindOf(BY_TEXT, text.slice(0, 2048));
  if (kind) throw badFile(file, kind);
}

/** For a file in a format with a grammar, whose parser would give no useful clue for these two. */
export function refuseBlankOrFenced(text: string, file: string): void {
  if (text.trim() === '')
    throw badFile(file, t`The file is empty. Check that it is the right one.`);
  if (/^\s*```/.test(text)) throw badFile(file, FENCED);
}
