import { StudioError, throwIfCancelled } from '../../shared/errors';
import type { DialectId } from '../../shared/tree';
import type { Mode } from '../protocol/dialect';
import type { Route } from '../protocol/message';
import type { Conversation } from '../session/conversation';
import { detect, type DetectOptions, type Detected } from '../session/detect';
import { Device } from './device';
import type { HeardItems } from './listing/heard-items';
import { Session } from '../session/session';
import type { SecretTest, Trace } from '../session/trace';
import type { Turns } from '../session/turns';

const DEFAULT_TIMEOUT_MS = 2000;
const REMOTE_TIMEOUT_MS = 5000;
const DETECTIONS = 5;

export interface ConnectOptions {
  /** For each answer, and for how long a device that gives none is tried. */
  timeoutMs?: number;
  /** Skips the detection of the dialect. */
  dialect?: DialectId;
  /** Use this mode alone. */
  mode?: Mode;
  /** The ID of a node behind the gateway that the link leads to. */
  node?: string;
  trace?: Trace;
  isSecret?: SecretTest;
  turns?: Turns;
  /** In place of a tree, for a node that only reports. */
  heard?: HeardItems;
  /** Gives up, and frees the port, without waiting for an answer. */
  signal?: AbortSignal;
}

/** Finds out what is on the link, with requests that change nothing. */
export async function connect(
  conversation: Conversation,
  options: ConnectOptions = {},
): Promise<Device> {
  const { timeoutMs } = options;
  const usualMs = conversation.link.traits.isRemote ? REMOTE_TIMEOUT_MS : DEFAULT_TIMEOUT_MS;
  const settings = { ...options, timeoutMs: timeoutMs ?? usualMs, persistMs: timeoutMs };
  conversation.retain();
  try {
    const { node, signal } = options;
    throwIfCancelled(signal);
    let detected = await unlessCancelled(
      detectSurely(conversation, node ? { ...settings, dialect: undefined } : settings),
      signal,
    );
    const route = node === undefined ? undefined : routeTo(node, detected.dialect.gateway);
    // An envelope may hold any dialect; absolute paths exist only in the gateway's own.
    if (route?.via === 'envelope') {
      detected = await unlessCancelled(detectSurely(conversation, { ...settings, route }), signal);
    }
    const device = new Device(
      new Session(conversation, { ...settings, ...detected, route }),
      options.heard,
    );
    await unlessCancelled(device.identify(), signal).catch(async (error: unknown) => {
      await device.close();
      throw error;
    });
    return device;
  } finally {
    await conversation.release();
  }
}

/** A reply to someone else can make one dialect pass for another, whose requests may harm it. */
async function detectSurely(conversation: Conversation, options: DetectOptions): Promise<Detected> {
  const { link } = conversation;
  const results = new Set<string>();
  for (let tries = 0; tries < DETECTIONS; tries++) {
    const { strays } = conversation;
    const detected = await detect(conversation, options);
    if (link.traits.isPrivate) return detected;
    // Devices answer in order, so a reply in the second mode has let those left over come first.
    if (detected.modes.length < 2) await conversation.awaitLeftovers();
    const result = [detected.dialect.id, ...detected.modes].join();
    if (strays === conversation.strays || results.has(result)) return detected;
    results.add(result);
  }
  throw new StudioError(
    'port-busy',
    `The replies on ${link.name} do not fit the requests. Close other programs that use this line.`,
  );
}

function unlessCancelled<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const cancel = (): void => reject(new StudioError('cancelled', 'Cancelled.'));
    if (signal?.aborted) cancel();
    signal?.addEventListener('abort', cancel);
    void work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', cancel));
  });
}

function routeTo(node: string, via: Route['via'] | undefined): Route {
  if (via) return { via, node };
  throw new StudioError(
    'unreachable',
    'This firmware cannot be a gateway. Leave ?node= out of the address.',
  );
}
