import { StudioError, throwIfCancelled } from '../../shared/errors';
import { t } from '../../shared/language/english';
import type { DialectId } from '../../shared/tree';
import type { Mode } from '../protocol/dialect';
import type { Route } from '../protocol/message';
import type { SessionOptions } from '../session/carrier';
import type { Conversation } from '../session/conversation';
import { detect } from '../session/detect';
import { Device } from './device';
import type { HeardItems } from './listing/heard-items';
import { Session } from '../session/session';
import type { SecretTest, Trace } from '../session/trace';
import type { Turns } from '../session/turns';

const DEFAULT_TIMEOUT_MS = 2000;
const REMOTE_TIMEOUT_MS = 5000;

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
  isPrivate?: SessionOptions['isPrivate'];
  turns?: Turns;
  /** In place of a tree, for a node that only reports. */
  heard?: HeardItems;
  /** For a conversation that others use too. Otherwise it is closed with the device. */
  release?: () => Promise<void>;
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
  const { release = () => conversation.close() } = options;
  let device: Device | undefined;
  try {
    const { node, signal } = options;
    throwIfCancelled(signal);
    let detected = await unlessCancelled(
      detect(conversation, node ? { ...settings, dialect: undefined } : settings),
      signal,
    );
    const route = node === undefined ? undefined : routeTo(node, detected.dialect.gateway);
    // An envelope may hold any dialect; absolute paths exist only in the gateway's own.
    if (route?.via === 'envelope') {
      detected = await unlessCancelled(detect(conversation, { ...settings, route }), signal);
    }
    const session = new Session(conversation, { ...settings, ...detected, route });
    device = new Device(session, release, options.heard);
    await unlessCancelled(device.identify(), signal);
    return device;
  } catch (error) {
    await (device ? device.close() : release());
    throw error;
  }
}

function unlessCancelled<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const cancel = (): void => reject(new StudioError('cancelled', t`Cancelled.`));
    if (signal?.aborted) cancel();
    signal?.addEventListener('abort', cancel);
    void work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', cancel));
  });
}

function routeTo(node: string, via: Route['via'] | undefined): Route {
  if (via) return { via, node };
  throw new StudioError(
    'unreachable',
    t`This firmware cannot be a gateway. Leave ?node= out of the address.`,
  );
}
