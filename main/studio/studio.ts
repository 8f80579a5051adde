import { CALLS, requestSchema, type CallName, type InputOf } from '../../shared/contract/contract';
import type { Reply } from '../../shared/contract/transport';
import { StudioError, messageOf } from '../../shared/errors';
import type { JobOptions } from '../../shared/outcome';
import type { z } from 'zod';
import { backupHandlers } from './backup-handlers';
import { deviceHandlers } from './device-handlers';
import { Devices } from './devices';
import type { Emit, Handlers, HostFiles } from './handlers';
import { Jobs } from './jobs';
import { PreferenceFile } from './preference-file';
import { valueHandlers } from './value-handlers';

/** The answering side of the contract. A host passes requests in, and replies and events out. */
export class Studio {
  private readonly devices: Devices;
  private readonly jobs: Jobs;
  private readonly handlers: Handlers;

  constructor(files: HostFiles, emit: Emit) {
    const preferences = new PreferenceFile(emit);
    this.devices = new Devices(emit);
    this.jobs = new Jobs(emit);
    this.handlers = {
      readPreferences: () => preferences.read(),
      setTheme: ({ theme }) => preferences.setTheme(theme),
      forgetRecent: ({ address }) => preferences.forget(address),
      cancel: ({ jobId }) => this.jobs.cancel(jobId),
      ...deviceHandlers(this.devices, preferences),
      ...valueHandlers(this.devices),
      ...backupHandlers(this.devices, files),
    };
  }

  /** Takes anything, and never rejects. */
  async handle(request: unknown): Promise<Reply> {
    try {
      const { name, input, jobId } = validate(requestSchema, request);
      return { output: await this.jobs.run(jobId, (job) => this.dispatch(name, input, job)) };
    } catch (error) {
      if (error instanceof StudioError) {
        return { error: { code: error.code, message: error.message } };
      }
      const message = `ThingSet Studio has a fault; please report it. ${messageOf(error)}`;
      return { error: { code: 'internal', message } };
    }
  }

  /** Stops all jobs at a safe point, logs out and frees the ports. */
  close(): Promise<void> {
    return this.devices.closeAll();
  }

  private dispatch<Name extends CallName>(name: Name, input: unknown, job: JobOptions): unknown {
    return this.handlers[name](validate<unknown>(CALLS[name].input, input) as InputOf<Name>, job);
  }
}

function validate<T>(schema: z.ZodType<T>, data: unknown): T {
  const result = schema.safeParse(data);
  if (result.success) return result.data;
  const problems = result.error.issues.map(({ path, message }) => [...path, message].join(': '));
  throw new StudioError('usage', `The request is not valid (${problems.join('; ')}).`);
}
