import { StudioError, throwIfCancelled } from '../../shared/errors';
import { t } from '../../shared/language/english';
import type { CallResult } from '../../shared/outcome';
import type { FunctionNode } from '../../shared/tree';
import type { Connection } from '../connection/connection';
import { RestartWatch, isSilence, type ReturnOptions } from './restart-watch';
import { pause, usualSettleMs } from './settle';

const COMEBACK_S = 30;
const POLL_MS = 100;
/** Firmware may go on answering for a second or two after the call. */
const GRACE_MS = 3000;
/** In settle times: how long firmware may take to store after a change. */
const STORE_LAG = 3;

export interface RestartOptions extends ReturnOptions {
  /** The item that counts the time since the start, if its name does not show it. */
  uptime?: string;
  seconds?: number;
  /** In place of a call of the function with no arguments. */
  call?: () => Promise<CallResult>;
}

export interface Restarted {
  /** A new one, which the caller closes. */
  connection: Connection;
  /** Absent if nothing shows that the unit has restarted. */
  proof?: string;
}

const failure = (message: string): StudioError => new StudioError('refused', message);

/** Calls the function once the firmware has had time to store, and waits for the unit to be back. */
export async function restartUnit(
  connection: Connection,
  target: Pick<FunctionNode, 'path' | 'id'>,
  options: RestartOptions,
): Promise<Restarted> {
  try {
    return await callAndAwait(connection, target, options);
  } finally {
    connection.device.isRestarting = false;
  }
}

async function callAndAwait(
  connection: Connection,
  target: Pick<FunctionNode, 'path' | 'id'>,
  options: RestartOptions,
): Promise<Restarted> {
  const { device } = connection;
  const { conversation, traits } = device.session;
  const { lastChangeAt } = device.session.activity;
  const { signal, seconds = COMEBACK_S } = options;
  const lagMs = Math.max(
    STORE_LAG * usualSettleMs(),
    connection.metadata.profile?.storing?.delayMs ?? 0,
  );
  await pause(lastChangeAt + lagMs - Date.now(), signal);
  const watch = new RestartWatch(connection, options.uptime);
  await watch.mark();
  const { uptime } = watch;
  // From here on, silence is the restart and not a fault.
  await device.confirmIdentity();
  const { restarts } = device;
  const { silences } = conversation;
  device.isRestarting = true;
  const calling = options.call?.() ?? device.call({ ...target, kind: 'function' }, []);
  const call = await calling.catch((error: unknown) => {
    if (!isSilence(error)) throw error;
  });
  if (call?.failed)
    throw failure(t`${target.path} returned an error, so the unit did not restart.`);

  // Where a restart always shows, silence proves nothing, and the node is left alone meanwhile.
  const claimed = await device.restartsAfter(restarts, uptime ? GRACE_MS : seconds * 1000, signal);
  throwIfCancelled(signal);
  if (!claimed && !uptime && traits.showsRestarts) {
    throw device.state === 'lost'
      ? new StudioError(
          'link-lost',
          t`The connection to ${conversation.link.name} was lost before the unit showed a restart. Check the adapter.`,
        )
      : failure(t`The unit did not restart within ${seconds} s: it made no address claim.`);
  }
  // On a line that has lost something before, it may be the call that was lost.
  watch.wasGone = !call && !traits.isRemote && silences <= device.silencesAtConnect;
  const limitMs = seconds * 1000;
  const times = { firstMs: 0, retryMs: POLL_MS, graceMs: uptime ? limitMs : GRACE_MS, limitMs };
  const back = await watch.awaitReturn(options, times);
  if (!back) throw failure(t`The unit has not come back ${seconds} s after the restart.`);
  if (back.proof === false) {
    await back.connection.close();
    throw failure(t`The unit did not restart within ${seconds} s: ${uptime?.path} runs on.`);
  }
  if (back.proof) device.login.state = 'user';
  return { connection: back.connection, proof: back.proof };
}
