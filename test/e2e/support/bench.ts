import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import type { ModelSpec } from '../../../main/simulator/format/schema';
import { CLI, ROOT, SOCAT, startProgram, type Program } from './programs';

export interface Unit {
  port: string;
  unplug(): Promise<void>;
  /** Stops and resumes the device while its cable stays in. */
  freeze(frozen: boolean): void;
}

/** Simulated units on pseudo-terminals, and the files of one test. */
export class Bench {
  private readonly cables: Program[] = [];
  private readonly simulators: Program[] = [];

  constructor(readonly folder: string) {}

  /** A port with nothing at its other end. */
  async layCable(portName: string): Promise<{ port: string; cable: Program }> {
    test.skip(!SOCAT, 'Needs socat.');
    const port = join(this.folder, portName);
    const ends = [port, `${port}-device`].map((link) => `pty,raw,echo=0,link=${link}`);
    const cable = await startProgram('socat', ['-d', '-d', ...ends], /starting data transfer/);
    this.cables.push(cable);
    return { port, cable };
  }

  async plugIn(portName: string, model: string, nodeId?: string): Promise<Unit> {
    const { port, cable } = await this.layCable(portName);
    const args = [CLI, 'simulate', model, '--listen', `${port}-device`];
    if (nodeId) args.push('--node-id', nodeId);
    const simulator = await startProgram(process.execPath, args, /^Serving/);
    this.simulators.push(simulator);
    return {
      port,
      unplug: async () => {
        await simulator.stop();
        await cable.stop();
      },
      freeze: (frozen) => void simulator.child.kill(frozen ? 'SIGSTOP' : 'SIGCONT'),
    };
  }

  /** Saves a changed copy of the built-in BMS, and gives its file. */
  async variantOfBms(
    change: (objects: ModelSpec['objects'], whole: ModelSpec) => void,
  ): Promise<string> {
    const text = await readFile(join(ROOT, 'main/simulator/models/bms.json'), 'utf8');
    const model = JSON.parse(text) as ModelSpec;
    change(model.objects, model);
    const file = join(this.folder, 'variant.json');
    await writeFile(file, JSON.stringify(model));
    return file;
  }

  async clear(): Promise<void> {
    for (const { child } of this.simulators) child.kill('SIGCONT');
    for (const program of [...this.simulators, ...this.cables]) await program.stop();
    expect(this.simulators.map((program) => program.errors()).join('')).toBe('');
  }
}
