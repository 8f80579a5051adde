import { basename } from 'node:path';
import { LosslessNumber } from 'lossless-json';
import { childPath } from '../../shared/tree';
import { badFile } from '../files/file-errors';
import { parseJsonFile } from '../files/parse-json';
import { readTextFile } from '../files/read-text';
import { entryIn, entrySchema, languagesOf, type StatedEntry } from './entry-schema';
import { Metadata, withOrigins, type MetadataDocument } from './metadata';

const MAX_DEPTH = 32;
const KEYS_OF_OBJECTS = ['title', 'description', 'enum', 'flags'];

const isObject = (json: unknown): json is Record<string, unknown> =>
  typeof json === 'object' &&
  json !== null &&
  !Array.isArray(json) &&
  !(json instanceof LosslessNumber);

/** An item may itself be called `max` or `title`. Then it holds an entry, not a value. */
function isField([key, value]: [string, unknown]): boolean {
  if (!Object.hasOwn(entrySchema.shape, key)) return false;
  return !isObject(value) || (KEYS_OF_OBJECTS.includes(key) && !('title' in value));
}

export async function loadMetadata(file: string): Promise<Metadata> {
  return new Metadata().use('file', parseMetadata(await readTextFile(file), file));
}

/** Reads the v0.6 `_Metadata` overlay, or Libre Solar's shape. Keys may also be whole paths. */
export function parseMetadata(text: string, file: string, name = basename(file)): MetadataDocument {
  const stated = new Map<string, StatedEntry>();
  const visit = (node: unknown, path: string, depth: number): void => {
    if (!isObject(node)) return;
    if (depth > MAX_DEPTH) throw badFile(file, 'It is nested too deeply to be metadata.');
    const members = Object.entries(node);
    const fields = members.filter(isField);
    if (path !== '' && fields.length > 0) {
      stated.set(path, { ...stated.get(path), ...check(Object.fromEntries(fields), path, file) });
    }
    for (const [key, child] of members.filter((member) => !isField(member))) {
      const own = key === '_' || key === '_Metadata';
      visit(child, own ? path : childPath(path, key.trim().replace(/^\/+|\/+$/g, '')), depth + 1);
    }
  };
  const json = parseJsonFile(text, file);
  visit(json, '', 0);
  if (stated.size === 0) {
    throw badFile(
      file,
      'It describes no item. Expected entries such as {"Conf": {"sLimit_A": {"max": 50}}}.',
    );
  }
  // Libre Solar lists the channels of `pub` beside it.
  for (const [path, entry] of isObject(json) && 'pub' in json ? [...stated] : []) {
    if (/^(serial|can)\//.test(path)) stated.set(`pub/${path}`, entry);
  }
  return {
    name,
    languages: [...new Set([...stated.values()].flatMap(languagesOf))],
    entriesIn: (language) =>
      new Map([...stated].map(([path, it]) => [path, withOrigins(entryIn(it, language), name)])),
  };
}

function check(fields: object, path: string, file: string): StatedEntry {
  const { data = {}, error } = entrySchema.safeParse(fields);
  const [issue] = error?.issues ?? [];
  if (issue) throw badFile(file, `"${String(issue.path[0])}" of ${path}: ${issue.message}.`);
  if (Number(data.min ?? -Infinity) > Number(data.max ?? Infinity)) {
    throw badFile(file, `"min" of ${path} is above its "max", so no value would fit.`);
  }
  return data;
}
