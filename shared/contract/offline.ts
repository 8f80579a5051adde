import { z } from 'zod';
import { EXPORT_FORMATS, type ComparisonRow, type PathMapping } from '../backup';
import { LAYOUT_NAMES, type ImageBatch, type LayoutName } from '../image';
import type { InterfaceDiff } from '../interface';
import type { EditCheck, Outcome } from '../outcome';
import type { Identity } from '../tree';
import type { Value } from '../value';
import {
  call,
  decimalComma,
  delivery,
  edits,
  encoding,
  id,
  include,
  mapping,
  path,
  speech,
  upload,
} from './call';
import type { Delivery, DeviceInfo, OpenedBackup, StudioNode } from './models';

export const MAX_COMPARED = 64;
export const MAX_DATA_VERSION = 0xffff;
export const MIN_IMAGE_BYTES = 16;
export const MAX_IMAGE_BYTES = 2 ** 20;
export const MAX_BASE_ADDRESS = 2 ** 32 - 1;

export interface OpenedUnits {
  id: string;
  name: string;
  rows: number;
}

export interface ImageDefaults {
  layout: LayoutName;
  dataVersion?: number;
  size?: number;
  /** Absent where the layout is only the usual one of that firmware generation. */
  knownFrom?: 'profile' | 'image';
}

/** A file that is open for editing. To the forms it is a device that is not online. */
export interface FileInfo extends DeviceInfo {
  file: {
    name: string;
    kind: 'backup' | 'image' | 'settings';
    created: string;
    note?: string;
    /** Of an image. */
    layout?: string;
    /** The device or backup that gave an image or a table its names and types. */
    namedBy?: string;
    warnings: string[];
    /** Whether Save goes to the place that the file came from, without asking. */
    savesInPlace: boolean;
    unsaved: boolean;
    canUndo: boolean;
    canRedo: boolean;
  };
  nodes: StudioNode[];
}

export interface ComparedSide {
  /** Of a table. */
  column?: string;
  /** When its values were read from the unit, if that is known. */
  created?: string;
  /** Stands for the values as they were compared. */
  id: string;
  sourceId: string;
  label: string;
  device: Identity;
}

export interface ComparisonView {
  id: string;
  /** When the sides were read. */
  time: string;
  sides: ComparedSide[];
  rows: ComparisonRow[];
  warnings: string[];
  /** Items of other classes that differ too. */
  ignored: number;
  /** Items that a table or the like does not name. */
  leftOut: number;
  /** What could be written, differs, and is not counted. */
  knownToDiffer: string[];
  /** What could be written, and a side has left out as a secret. */
  mayDiffer: string[];
  /** Whether a side lacks something that could not be read. */
  incomplete?: boolean;
  /** The warnings that say what. */
  shortfalls: string[];
}

export interface InterfaceView extends InterfaceDiff {
  id: string;
  labels: [old: string, next: string];
}

export interface Written {
  delivery: Delivery;
  warnings: string[];
}

const selection = z.strictObject({
  subset: path.optional(),
  stored: z.boolean().optional(),
  only: z.array(path).optional(),
});
export type SelectionInput = z.infer<typeof selection>;

const fileId = id;
/** A device, an open file, or a side of the last comparison. */
const sourceId = id;
const written = z.custom<Written>().optional();

const imageChoices = {
  sourceId,
  selection,
  layout: z.enum(LAYOUT_NAMES),
  dataVersion: z.int().min(0).max(MAX_DATA_VERSION).optional(),
  size: z.int().min(MIN_IMAGE_BYTES).max(MAX_IMAGE_BYTES).optional(),
  asIntelHex: z.boolean(),
  base: z.int().min(0).max(MAX_BASE_ADDRESS).optional(),
  secrets: z.boolean(),
};

/** The calls for work on files: editing, comparing and exporting. */
export const OFFLINE_CALLS = {
  listFiles: call({}, z.custom<FileInfo[]>()),
  /** `backupId` names a file that `openBackup` has received already. */
  openFile: call({ upload, backupId: z.string().optional() }, z.custom<FileInfo>().optional()),
  openFromLibrary: call({ name: path }, z.custom<FileInfo>()),
  closeFile: call({ fileId }, z.void()),
  nameFile: call({ fileId, sourceId }, z.void()),
  /** Gives the edits that were refused. */
  editFile: call({ fileId, edits, decimalComma }, z.custom<EditCheck[]>()),
  copyIntoFile: call({ fileId, sourceId, only: z.array(path) }, z.custom<Outcome[]>()),
  stepFile: call({ fileId, step: z.enum(['undo', 'redo']) }, z.void()),
  saveFile: call({ fileId, askWhere: z.boolean() }, written),
  revealFileSecret: call({ fileId, path }, z.custom<Value>()),

  compare: call(
    { sourceIds: z.array(sourceId).min(2).max(MAX_COMPARED), include },
    z.custom<ComparisonView>(),
  ),
  compareInterfaces: call({ oldId: sourceId, newId: sourceId }, z.custom<InterfaceView>()),
  exportInterfaceChanges: call({ comparisonId: id }, delivery),
  exportComparison: call(
    { comparisonId: id, format: z.enum(['csv', 'html']), all: z.boolean(), speech },
    delivery,
  ),
  holdSelection: call({ sourceId, selection }, z.custom<OpenedBackup>()),
  exportSelection: call(
    { sourceId, selection, format: z.enum(EXPORT_FORMATS), secrets: z.boolean() },
    written,
  ),

  /** The layout, data version and size that an image of it gets, unless others are given. */
  describeImage: call({ sourceId }, z.custom<ImageDefaults>()),
  exportImage: call(
    { ...imageChoices, rescue: z.boolean().optional() },
    z.custom<Written & { items: number; bytes: number; leftOut: string[] }>().optional(),
  ),
  openUnitsFile: call({ upload }, z.custom<OpenedUnits>().optional()),
  /** Of the rows of a units file, or the next numbers of a recipe. They are saved as a zip archive. */
  exportImageBatch: call(
    {
      ...imageChoices,
      unitsId: id.optional(),
      recipe: path.optional(),
      store: path.optional(),
      count: z.int().min(1).optional(),
      countAgain: z.boolean().optional(),
      encoding,
      dryRun: z.boolean(),
    },
    z.custom<ImageBatch & { delivery?: Delivery }>().optional(),
  ),

  openMapping: call({ upload }, z.custom<PathMapping>().optional()),
  saveMapping: call({ mapping }, delivery),
};

export function isFile(subject: DeviceInfo): subject is FileInfo {
  return 'file' in subject;
}
