import { StudioError, isConnectionError, messageOf, type ErrorCode } from '../../shared/errors';
import { isGood, type WriteResult } from '../../shared/outcome';
import { print, warn } from './terminal';

export const EXIT = { done: 0, differs: 1, usage: 2, connection: 3 } as const;

const USAGE_CODES: ErrorCode[] = ['usage', 'bad-value', 'bad-file'];

export function reportFailure(error: unknown, json: boolean): number {
  const known =
    error instanceof StudioError ? error : new StudioError('internal', messageOf(error));
  warn(`Error: ${known.message}`);
  if (known !== error && error instanceof Error) process.stderr.write(`${error.stack}\n`);
  if (json) print(JSON.stringify({ error: { code: known.code, message: known.message } }));
  if (isConnectionError(error)) return EXIT.connection;
  return USAGE_CODES.includes(known.code) ? EXIT.usage : EXIT.differs;
}

export function exitStatusOf({ outcomes, interruption }: WriteResult): number {
  if (!interruption) return outcomes.every(isGood) ? EXIT.done : EXIT.differs;
  return isConnectionError(new StudioError(interruption.code, '')) ? EXIT.connection : EXIT.differs;
}
