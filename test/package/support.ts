import { exec, execFile } from 'node:child_process';
import { mkdtemp, realpath, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll } from 'vitest';

export const ROOT = join(import.meta.dirname, '../..');
export const TEST_FILE = /(^|\/)(tests?|__tests__|fixtures)\/|\.(test|spec|vcan)\./;

/** A folder outside the checkout that lasts for one test file. */
export async function scratchFolder(): Promise<string> {
  const folder = await realpath(await mkdtemp(join(tmpdir(), 'thingset-package-')));
  afterAll(() => rm(folder, { recursive: true, maxRetries: 5 }));
  return folder;
}

/** Through a shell, as npm is a batch file on Windows. */
export async function shell(command: string, cwd: string, env = process.env): Promise<string> {
  return (await promisify(exec)(command, { cwd, env, maxBuffer: 2 ** 26 })).stdout.trim();
}

export async function node(args: string[], cwd: string): Promise<string> {
  const env = { ...process.env, THINGSET_STUDIO_HOME: join(cwd, 'home') };
  return (await promisify(execFile)(process.execPath, args, { cwd, env })).stdout.trim();
}
