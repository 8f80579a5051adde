import { hasCode, messageOf } from '../../shared/errors';
import type { JobOptions, Progress } from '../../shared/outcome';
import { createKeyedStore } from './keyed-store';

export interface TaskState {
  running: boolean;
  progress?: Progress;
  error?: string;
  controller?: AbortController;
}

const tasks = createKeyedStore<TaskState>({ running: false });

/** A kind of long work, of which one runs at a time for each subject, such as a device. */
export interface Task {
  use(subject: string): TaskState;
  /** Never rejects: a failure becomes the state's `error`. A new run cancels the last. */
  run(subject: string, work: (job: Required<JobOptions>) => Promise<void>): Promise<void>;
  reset(subject: string): void;
}

export function defineTask(name: string): Task {
  const keyOf = (subject: string): string => `${name} ${subject}`;
  const reset = (subject: string): void => {
    tasks.get(keyOf(subject)).controller?.abort();
    tasks.reset(keyOf(subject));
  };
  return {
    use: (subject) => tasks.use(keyOf(subject), (state) => state),
    reset,
    run: async (subject, work) => {
      const key = keyOf(subject);
      const controller = new AbortController();
      const report = (state: Partial<TaskState>): void => {
        if (tasks.get(key).controller === controller) tasks.update(key, state);
      };
      reset(subject);
      tasks.update(key, { running: true, controller });
      try {
        await work({ signal: controller.signal, onProgress: (progress) => report({ progress }) });
      } catch (error) {
        if (!hasCode(error, 'cancelled')) report({ error: messageOf(error) });
      }
      report({ running: false, progress: undefined, controller: undefined });
    },
  };
}
