import { readFile, stat } from 'node:fs/promises';
import { MAX_FILE_BYTES } from '../../shared/backup';
import { badFile, explainFileError } from './file-errors';

export async function readTextFile(file: string): Promise<string> {
  return decodeText(await readBytes(file), file);
}

export async function readBytes(file: string): Promise<Buffer> {
  try {
    const info = await stat(file);
    if (info.isCharacterDevice()) throw badFile(file, 'This is a device. Name a file.');
    if (info.size > MAX_FILE_BYTES) {
      throw badFile(
        file,
        `It is larger than ${MAX_FILE_BYTES / 2 ** 20} MiB. Check that it is the right file.`,
      );
    }
    return await readFile(file);
  } catch (error) {
    throw explainFileError('read', file, error);
  }
}

/** UTF-8, or the UTF-16 that Windows tools save, with or without a byte-order mark. */
export function decodeText(bytes: Uint8Array, file: string): string {
  const [first, second] = bytes;
  const littleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const bigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  const encoding = littleEndian ? 'utf-16le' : bigEndian ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lines = new TextDecoder(encoding).decode(bytes).split('\n');
    const line = lines.findIndex((text) => text.includes('\ufffd')) + 1;
    throw badFile(
      file,
      `Line ${line} is not ${encoding.toUpperCase()} text. Save the file as UTF-8.`,
    );
  }
}
