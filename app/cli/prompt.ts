import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { StudioError } from '../../shared/errors';
import { clearProgress } from './terminal';

export const canAsk = (): boolean => process.stdin.isTTY && process.stderr.isTTY;

export async function confirm(question: string): Promise<boolean> {
  return /^y(es)?$/i.test((await ask(`${question} [y/N] `, process.stderr)).trim());
}

/** Throws unless the user agrees. */
export async function requireConsent(question: string): Promise<void> {
  if (!canAsk()) {
    throw new StudioError(
      'usage',
      'There is no terminal to ask for consent, so nothing was written. Add --yes to write.',
    );
  }
  if (!(await confirm(question)))
    throw new StudioError('cancelled', 'Cancelled. Nothing was written.');
}

export async function askPassword(): Promise<string> {
  if (!canAsk()) {
    throw new StudioError(
      'usage',
      'There is no terminal to ask for the password. Set THINGSET_TOKEN.',
    );
  }
  process.stderr.write('Password: ');
  const unseen = new Writable({ write: (_chunk, _encoding, done) => done() });
  return ask('', unseen).finally(() => process.stderr.write('\n'));
}

function ask(question: string, output: NodeJS.WritableStream): Promise<string> {
  clearProgress();
  const lines = createInterface({ input: process.stdin, output, terminal: true });
  return new Promise((resolve, reject) => {
    lines.on('close', () =>
      reject(new StudioError('cancelled', 'Cancelled. Nothing was written.')),
    );
    lines.question(question, (answer) => {
      resolve(answer);
      lines.close();
    });
  });
}
