import { z } from 'zod';
import { MAX_FILE_BYTES } from '../backup';
import type { CallResult, Progress, WriteResult } from '../outcome';
import type { PortInfo } from '../ports';
import { ITEM_CLASSES } from '../tree';
import type { Value } from '../value';
import {
  THEMES,
  type DeviceInfo,
  type FinishedRestore,
  type NodeBehind,
  type OpenedBackup,
  type PlannedRestore,
  type SavedBackup,
  type StudioItem,
  type StudioNode,
} from './models';

export const MAX_UPLOAD_LENGTH = Math.ceil(MAX_FILE_BYTES / 3) * 4;

export const preferencesSchema = z.object({
  theme: z.enum(THEMES).catch('system'),
  recent: z
    .array(z.object({ address: z.string(), name: z.string(), nodeId: z.string().optional() }))
    .catch([]),
});
export type Preferences = z.infer<typeof preferencesSchema>;

const id = z.string().min(1).max(64);
const path = z.string().max(4096);
const address = z.string().max(2048);
const typedText = z.string().max(2 ** 20);
const decimalComma = z.boolean().optional();
const deviceId = id;

/** Input is checked in full. Output comes from our own code, so it only names its type. */
function call<Input extends z.ZodRawShape, Output extends z.ZodType>(
  input: Input,
  output: Output,
): { input: z.ZodObject<Input, z.core.$strict>; output: Output } {
  return { input: z.strictObject(input), output };
}

/** Everything that the renderer can ask of the main process. */
export const CALLS = {
  readPreferences: call({}, preferencesSchema),
  setTheme: call({ theme: z.enum(THEMES) }, z.void()),
  forgetRecent: call({ address }, z.void()),
  cancel: call({ jobId: id }, z.void()),

  listPorts: call({}, z.custom<PortInfo[]>()),
  listDevices: call({}, z.custom<DeviceInfo[]>()),
  connect: call({ address }, z.custom<DeviceInfo>()),
  reconnect: call({ deviceId }, z.void()),
  disconnect: call({ deviceId }, z.void()),
  findNodesBehind: call({ deviceId }, z.custom<NodeBehind[]>()),
  logIn: call({ deviceId, token: z.string().max(1024) }, z.void()),
  logOut: call({ deviceId }, z.void()),

  readTree: call({ deviceId }, z.custom<StudioNode[]>()),
  readValues: call({ deviceId, paths: z.array(path) }, z.custom<StudioItem[]>()),
  revealSecret: call({ deviceId, path }, z.custom<Value>()),
  writeValues: call(
    { deviceId, edits: z.array(z.strictObject({ path, text: typedText })), decimalComma },
    z.custom<WriteResult>(),
  ),
  callFunction: call(
    { deviceId, path, args: z.array(typedText), decimalComma },
    z.custom<CallResult>(),
  ),

  /** Gives nothing if the user cancels the host's dialog. */
  saveBackup: call(
    { deviceId, secrets: z.boolean(), records: z.boolean() },
    z.custom<SavedBackup>().optional(),
  ),
  /** Without an upload, the host asks for the file. */
  openBackup: call(
    {
      upload: z.strictObject({ name: path, base64: z.string().max(MAX_UPLOAD_LENGTH) }).optional(),
    },
    z.custom<OpenedBackup>().optional(),
  ),
  planRestore: call(
    {
      deviceId,
      backupId: id,
      include: z.array(z.enum(ITEM_CLASSES).exclude(['read-only'])),
      acceptRounded: z.boolean(),
      writeUncertain: z.boolean(),
    },
    z.custom<PlannedRestore>(),
  ),
  applyRestore: call({ deviceId, planId: id }, z.custom<FinishedRestore>()),
};

/** Everything that the main process tells the renderer unasked. */
export const EVENTS = {
  deviceChanged: z.custom<DeviceInfo>(),
  deviceClosed: z.object({ deviceId }),
  preferencesChanged: preferencesSchema,
  progress: z.object({ jobId: id, progress: z.custom<Progress>() }),
};

export type CallName = keyof typeof CALLS;
export type InputOf<Name extends CallName> = z.infer<(typeof CALLS)[Name]['input']>;
export type OutputOf<Name extends CallName> = z.infer<(typeof CALLS)[Name]['output']>;

export type EventName = keyof typeof EVENTS;
export type PayloadOf<Name extends EventName> = z.infer<(typeof EVENTS)[Name]>;
export type StudioEvent = {
  [Name in EventName]: { name: Name; payload: PayloadOf<Name> };
}[EventName];

/** A call with a `jobId` reports its progress, and can be cancelled, under that ID. */
export const requestSchema = z.strictObject({
  name: z.enum(Object.keys(CALLS) as CallName[]),
  input: z.unknown(),
  jobId: id.optional(),
});
export type StudioRequest = z.infer<typeof requestSchema>;
