import { openConnection, type Connection } from '../../main/connection/connection';
import type { Trace } from '../../main/device/trace';
import { hasCode } from '../../shared/errors';
import type { JobOptions } from '../../shared/outcome';
import type { DialectId } from '../../shared/tree';
import { stopSignal } from './signals';
import { clearProgress, showProgress, warn } from './terminal';

export interface CommonOptions {
  json?: boolean;
  trace?: boolean;
  timeout?: number;
  metadata?: string;
  dialect?: DialectId;
  login?: boolean;
}

const ARROWS = { sent: '>', received: '<', log: '~' };
const traceToTerminal: Trace = (kind, text) =>
  warn(`${(performance.now() / 1000).toFixed(3).padStart(7)} ${ARROWS[kind]} ${text}`);

/** Connects, logs in if asked to, runs the job, and logs out and closes whatever happens. */
export async function withDevice<T>(
  address: string,
  options: CommonOptions,
  run: (connection: Connection, job: JobOptions & { signal: AbortSignal }) => Promise<T>,
): Promise<T> {
  const metadata =
    options.metadata === undefined
      ? undefined
      : await (await import('../../main/metadata/metadata-file')).loadMetadata(options.metadata);
  const token =
    process.env.THINGSET_TOKEN ||
    (options.login ? await (await import('./prompt')).askPassword() : undefined);
  const connection = await openConnection(address, {
    timeoutMs: options.timeout,
    dialect: options.dialect,
    trace: options.trace ? traceToTerminal : undefined,
    metadata,
  });
  const signal = stopSignal();
  try {
    if (token !== undefined) await logIn(connection, token);
    return await run(connection, { signal, onProgress: showProgress });
  } finally {
    clearProgress();
    await connection.close();
  }
}

async function logIn({ device }: Connection, token: string): Promise<void> {
  try {
    if ((await device.login.logIn(token)) !== 'unconfirmed') return;
    warn(
      `Note: ${device.dialect.label} answers alike to a right and a wrong password. If a write is refused for want of a login, it was wrong.`,
    );
  } catch (error) {
    if (!hasCode(error, 'unsupported')) throw error;
    warn('Note: this firmware has no login, so the password was not used.');
  }
}
