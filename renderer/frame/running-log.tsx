import { plural, t } from '@lingui/core/macro';
import { CircleStop, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { useDevices } from '../devices/devices-store';
import { receiveFile } from '../host/files';
import { studio } from '../host/studio';
import { translated } from '../language/language';
import { useMonitor } from '../monitor/monitor-store';
import { onForget } from '../state/keyed-store';
import { defineTask } from '../state/tasks';
import { IconButton } from '../ui/button';
import { Notice } from '../ui/notice';

const closing = defineTask<string | undefined>();

export const closeLog = (): Promise<void> =>
  closing.isRunning('')
    ? Promise.resolve()
    : closing.run('', () => studio.call('stopLog', {}).then(receiveFile));

// The log is closed and handed over with the last device that feeds it.
onForget((deviceId) => {
  const { log, watches } = useMonitor.getState();
  const others = useDevices.getState().devices.filter(({ id }) => id !== deviceId);
  const isFed = watches.some((watch) => others.some(({ id }) => id === watch.deviceId));
  if (log && !isFed) void closeLog();
});

/** In the sidebar, so that a log is not forgotten behind another screen. */
export function RunningLog(): ReactNode {
  const log = useMonitor((state) => state.log);
  const { error, running, result: savedAs } = closing.use('');
  if (!log && !savedAs && !error) return null;
  return (
    <section
      className={(log ? log.problem : error) ? 'running-log must-be-read' : 'running-log'}
      aria-label={t`Log`}
    >
      {log ? (
        // No live region: the count changes every second.
        <div className={`notice ${log.problem ? 'bad' : 'info'}`} title={log.file}>
          <div className="notice-text">
            <strong>{log.problem ? t`The log has failed` : t`Logging`}</strong>
            <div>
              {translated(log.problem) ?? plural(log.values, { one: '# value', other: '# values' })}
            </div>
          </div>
          <IconButton
            label={t`End the log`}
            icon={CircleStop}
            isBusy={running}
            onPress={() => void closeLog()}
          />
        </div>
      ) : (
        <Notice
          tone={error ? 'bad' : 'good'}
          title={error ? t`The log has failed` : t`The log is saved`}
          action={
            <IconButton label={t`Dismiss the log`} icon={X} onPress={() => closing.reset('')} />
          }
        >
          {translated(error) ?? savedAs}
        </Notice>
      )}
    </section>
  );
}
