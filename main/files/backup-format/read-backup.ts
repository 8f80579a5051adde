import { LosslessNumber, stringify } from 'lossless-json';
import { z } from 'zod';
import { UNREAD_KINDS, type Backup, type BackupItem } from '../../../shared/backup';
import { LAYOUT_NAMES } from '../../../shared/image';
import { t } from '../../../shared/language/english';
import { titleOf } from '../../../shared/names';
import type { Reason } from '../../../shared/reasons';
import { hasRole } from '../../../shared/roles';
import { DIALECT_IDS, ITEM_CLASSES, nameOf } from '../../../shared/tree';
import { badFile } from '../file-errors';
import { parseJsonFile } from '../parse-json';
import { readTextFile } from '../read-text';
import { IN_PLAIN_WORDS } from '../schema-words';
import { fromPlainJson, fromTypedJson } from './value-json';
import { BACKUP_FORMAT, BACKUP_VERSION } from './write-backup';

const number = z.instanceof(LosslessNumber, { error: t`expected a number` });
const integer = (min: number, max: number): z.ZodType<number> =>
  z
    .union([number, z.string().regex(/^-?\d+$/)])
    .transform((json) => Number(json.toString()))
    .pipe(z.int().min(min).max(max));
const optionalText = z
  .string()
  .nullish()
  .transform((text) => text ?? undefined);

const id = integer(0, 2 ** 32);

const formatSchema = z.object({ format: z.string() });
const headerSchema = z.object({ format: z.literal(BACKUP_FORMAT), version: z.unknown() });
const itemSchema = z.object({
  path: z.string().trim().min(1),
  id: id.optional(),
  type: z.string(),
  value: z.unknown().nonoptional(t`the value is missing`),
  digits: integer(0, 64).optional(),
  exponent: integer(-99, 99).optional(),
  hex: z
    .string()
    .regex(/^([0-9a-f]{2})*$/i, t`expected pairs of hex digits`)
    .optional(),
  untyped: z.boolean().optional(),
  class: z.enum(ITEM_CLASSES),
  writable: z.boolean().optional(),
  title: optionalText,
  unit: optionalText,
  min: number.transform(String).optional(),
  max: number.transform(String).optional(),
  choices: z.array(z.object({ value: z.string(), label: z.string() })).optional(),
  flags: z.array(z.object({ bit: integer(0, 63), label: z.string() })).optional(),
  default: optionalText,
  needsRestart: z.boolean().optional(),
  description: optionalText,
});
const pathSchema = itemSchema.pick({ path: true });
/** Files hold sentences. These are the ones that mean something to the program. */
const CODES = new Map<string, Reason>([
  [t`Undo`, { code: 'undo' }],
  [t`Backup of the rack`, { code: 'rack-backup' }],
  [t`A secret, left out unless asked for.`, { code: 'secret-left-out' }],
]);
const sentence = z.string().transform((text) => CODES.get(text) ?? text);

export const acceptedSchema = z
  .object({
    acceptRounded: z.boolean().optional(),
    allowCutOff: z.boolean().optional(),
    held: z
      .object({ firmware: optionalText, values: z.array(z.tuple([z.string(), z.string()])) })
      .optional(),
  })
  .optional();

const backupSchema = z.object({
  created: z.string(),
  device: z.object({
    nodeId: optionalText,
    name: optionalText,
    manufacturer: optionalText,
    type: optionalText,
    firmware: optionalText,
    dialect: z.enum(DIALECT_IDS),
  }),
  items: z.array(z.unknown()),
  subsets: z.array(z.object({ path: z.string(), members: z.array(z.string()) })).default([]),
  records: z
    .array(z.object({ path: z.string(), rows: z.array(z.unknown().transform(fromPlainJson)) }))
    .default([]),
  unread: z
    .array(
      z.object({
        path: z.string(),
        id: id.optional(),
        reason: sentence,
        kind: z.enum(UNREAD_KINDS).optional(),
        class: z.enum(ITEM_CLASSES).optional(),
      }),
    )
    .default([]),
  containers: z
    .array(z.object({ path: z.string(), id, kind: z.enum(['struct', 'records']) }))
    .default([]),
  functions: z
    .array(
      z.object({
        path: z.string(),
        id: id.optional(),
        parameters: z.array(z.object({ name: z.string(), type: optionalText })).optional(),
      }),
    )
    .optional(),
  note: optionalText,
  occasion: sentence.optional(),
  accepted: acceptedSchema,
  image: z
    .object({
      layout: z.enum(LAYOUT_NAMES),
      dataVersion: integer(0, 0xffff).optional(),
      address: integer(0, 2 ** 32).optional(),
      dump: z.hex(),
    })
    .optional(),
});

const headSchema = backupSchema
  .pick({ created: true, device: true, note: true, occasion: true })
  .extend({ format: z.literal(BACKUP_FORMAT), version: z.literal(BACKUP_VERSION) });

export type BackupHead = Pick<Backup, 'created' | 'device' | 'note' | 'occasion'>;

/** Takes the lines before the items. Gives nothing unless they are plain and sound. */
export function parseHead(lines: string): BackupHead | undefined {
  try {
    return lines ? headSchema.parse(JSON.parse(`${lines}"items":[]}`)) : undefined;
  } catch {
    return undefined;
  }
}

export async function loadBackup(file: string, encoding?: string): Promise<Backup> {
  return parseBackup(await readTextFile(file, encoding), file);
}

export function parseBackup(text: string, file: string): Backup {
  return toBackupFrom(parseJsonFile(text, file), file);
}

export function toBackupFrom(json: unknown, file: string): Backup {
  const header = headerSchema.safeParse(json);
  const [, other] =
    /^thingset-studio\/([a-z-]{1,20})$/.exec(formatSchema.safeParse(json).data?.format ?? '') ?? [];
  if (other && other !== 'backup')
    throw badFile(file, t`This is a ${other} file, and no backup. Check that it is the right one.`);
  if (!header.success) {
    throw badFile(
      file,
      t`This is not a backup: it lacks "format": "${BACKUP_FORMAT}" or its version. Choose a file that ThingSet Studio saved.`,
    );
  }
  const version = String(stringify(header.data.version)).replaceAll('"', '');
  if (Number(version) !== BACKUP_VERSION) {
    throw badFile(
      file,
      t`It has format version ${version}, and this ThingSet Studio reads version ${BACKUP_VERSION}. Update ThingSet Studio.`,
    );
  }
  const backup = validate(backupSchema, json, file, (key) =>
    key ? t`"${key}" of the backup` : t`the backup`,
  );
  // Earlier releases saved overlays as items.
  const items = backup.items
    .map((item, index) => parseItem(item, index, file))
    .filter(({ path }) => !hasRole(path, 'overlay'));
  const seen = new Set<string>();
  const repeated = items.find(({ path }) => seen.has(path) || !seen.add(path));
  if (repeated) throw badFile(file, t`${repeated.path} is in it twice. Remove one of the lines.`);
  return { ...backup, items };
}

function parseItem(json: unknown, index: number, file: string): BackupItem {
  const path = pathSchema.safeParse(json).data?.path;
  const placeOf = (key: string): string => {
    if (path !== undefined) return key ? t`"${key}" of ${path}` : path;
    return key ? t`"${key}" of item ${index + 1}` : t`item ${index + 1}`;
  };
  const {
    type,
    value: stated,
    digits,
    exponent,
    hex,
    default: defaultText,
    ...item
  } = validate(itemSchema, json, file, placeOf);
  const value = fromTypedJson({ type, value: stated, digits, exponent, hex });
  if (!value) {
    const raw = stringify(stated);
    throw badFile(
      file,
      item.class === 'secret'
        ? t`${item.path} has the type ${type}, which its value is not. Correct the value.`
        : t`${item.path} has the type ${type}, which ${raw} is not. Correct the value.`,
    );
  }
  return {
    ...item,
    // 1.10 may be a version.
    value: item.untyped && value.type === 'f64' ? { ...value, text: String(stated) } : value,
    defaultText,
    declaredType: type,
    title: item.title ?? titleOf(nameOf(item.path)),
  };
}

function validate<T>(
  schema: z.ZodType<T>,
  json: unknown,
  file: string,
  placeOf: (key: string) => string,
): T {
  const result = schema.safeParse(json, IN_PLAIN_WORDS);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const place = placeOf(issue?.path.join('.') ?? '');
  throw badFile(file, t`${place} is wrong (${issue?.message}). Correct it in a text editor.`);
}
