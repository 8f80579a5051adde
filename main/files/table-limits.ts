import { badFile } from './file-errors';

export const TABLE_LIMITS = { rows: 200_000, cells: 2_000_000, unpackedBytes: 64 * 2 ** 20 };

export function checkCount(count: number, of: 'rows' | 'cells', file: string): void {
  if (count <= TABLE_LIMITS[of]) return;
  throw badFile(
    file,
    `It has more than ${TABLE_LIMITS[of]} ${of}. Check that it is the right file.`,
  );
}
