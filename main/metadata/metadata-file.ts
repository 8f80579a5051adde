import { LosslessNumber } from 'lossless-json';
import { z } from 'zod';
import { ITEM_CLASSES, childPath } from '../../shared/tree';
import { badFile } from '../files/file-errors';
import { parseJsonFile } from '../files/parse-json';
import { readTextFile } from '../files/read-text';
import { Metadata, type MetadataEntry } from './metadata';

const limit = z.instanceof(LosslessNumber, { error: 'expected a number' }).transform(String);
const entrySchema = z.object({
  title: z
    .union([z.string(), z.record(z.string(), z.string())])
    .transform((title) =>
      typeof title === 'string' ? title : (title.en ?? Object.values(title)[0]),
    )
    .optional(),
  unit: z.string().optional(),
  min: limit.optional(),
  max: limit.optional(),
  class: z.enum(ITEM_CLASSES).optional(),
});
const ENTRY_KEYS = [...Object.keys(entrySchema.shape), 'enum', 'flags'];

const isObject = (json: unknown): json is Record<string, unknown> =>
  typeof json === 'object' &&
  json !== null &&
  !Array.isArray(json) &&
  !(json instanceof LosslessNumber);

/** Reads a file in the shape of the v0.6 `_Metadata` overlay. Keys may also be whole paths. */
export async function loadMetadata(file: string): Promise<Metadata> {
  const json = parseJsonFile(await readTextFile(file), file);
  const entries = new Map<string, MetadataEntry>();
  const visit = (node: unknown, path: string): void => {
    if (!isObject(node)) return;
    if (path !== '' && ENTRY_KEYS.some((key) => key in node)) {
      const entry = entrySchema.safeParse(node);
      const [issue] = entry.error?.issues ?? [];
      if (issue) throw badFile(file, `"${issue.path.join('.')}" of ${path}: ${issue.message}.`);
      entries.set(path, entry.data ?? {});
      return;
    }
    for (const [key, child] of Object.entries(node)) {
      visit(child, key === '_' || key === '_Metadata' ? path : childPath(path, key));
    }
  };
  visit(json, '');
  if (entries.size === 0) {
    throw badFile(
      file,
      'It describes no item. Expected entries such as {"Conf": {"sLimit_A": {"max": 50}}}.',
    );
  }
  return new Metadata(entries);
}
