import { t } from '@lingui/core/macro';
import { Circle, History, Pause, Play, Square, ZoomIn, ZoomOut } from 'lucide-react';
import type { ReactNode } from 'react';
import type { DeviceInfo } from '../../shared/contract/models';
import type { LogLayout } from '../../shared/contract/monitor';
import { closeLog } from '../frame/running-log';
import { studio } from '../host/studio';
import { translated } from '../language/language';
import { defineTask } from '../state/tasks';
import { Button, EitherLabel, IconButton } from '../ui/button';
import { MenuButton } from '../ui/menu-button';
import { Remark } from '../ui/notice';
import { Select } from '../ui/select';
import { Spacer } from '../ui/toolbar';
import { changeWatch, pause, resume, shownSpan, useMonitor } from './monitor-store';
import { DAY_SECONDS, openLog, openRecording } from './saved-log';

const REPORTS = 'reports';
const SOURCES = [
  ...[100, 200, 500].map((ms) => ({ value: String(ms), label: t`Poll every ${ms} ms` })),
  ...[1, 5, 30].map((s) => ({ value: String(s * 1000), label: t`Poll every ${s} s` })),
  { value: REPORTS, label: t`From reports` },
];
const WINDOWS = [
  { value: '10', label: t`Last 10 s` },
  { value: '60', label: t`Last minute` },
  { value: '600', label: t`Last 10 minutes` },
  { value: '3600', label: t`Last hour` },
];
const logging = defineTask();

function zoomBy(factor: number): void {
  const [from, to] = shownSpan();
  const width = Math.min(Math.max((to - from) * factor, 0.05), 86_400);
  pause([to - width, to]);
}

export function MonitorTools({ device }: { device: DeviceInfo }): ReactNode {
  const { watches, series, seconds, paused, log } = useMonitor();
  const { identity } = device;
  const watch = watches.find(({ deviceId }) => deviceId === device.id);
  const task = logging.use('');
  const startLog = (layout: LogLayout): void =>
    void logging.run('', () => studio.call('startLog', { layout }));
  const problem = task.error ?? log?.problem;
  const idle = series.length === 0;
  return (
    <>
      {watch && (
        <Select
          label={t`Source of this device's values`}
          value={String(watch.intervalMs ?? REPORTS)}
          options={SOURCES}
          onChange={(source) =>
            changeWatch(device.id, () => ({
              intervalMs: source === REPORTS ? undefined : Number(source),
            }))
          }
        />
      )}
      <Spacer />
      <Select
        label={t`Time shown`}
        value={String(seconds)}
        options={WINDOWS}
        onChange={(value) => useMonitor.setState({ seconds: Number(value), zoom: undefined })}
      />
      <IconButton label={t`Zoom in`} icon={ZoomIn} isDisabled={idle} onPress={() => zoomBy(0.5)} />
      <IconButton label={t`Zoom out`} icon={ZoomOut} isDisabled={idle} onPress={() => zoomBy(2)} />
      <Button
        icon={paused ? Play : Pause}
        isDisabled={idle && !paused}
        onPress={() => (paused ? resume() : pause())}
      >
        <EitherLabel is={!!paused} yes={t`Resume`} no={t`Pause`} />
      </Button>
      <Button
        icon={log ? Square : Circle}
        isDisabled={idle && !log}
        isBusy={task.running}
        onPress={() => (log ? void closeLog() : startLog('columns'))}
      >
        <EitherLabel is={!!log} yes={t`Stop log`} no={t`Log to CSV`} />
      </Button>
      {identity.nodeId && (
        <Button
          icon={History}
          onPress={() => void openRecording({ identity, seconds: DAY_SECONDS })}
        >{t`Past`}</Button>
      )}
      <MenuButton
        label={t`More`}
        choices={[
          { label: t`Open a saved log…`, run: openLog },
          ...(idle || log
            ? []
            : [{ label: t`Log with a line for each value`, run: () => startLog('lines') }]),
        ]}
      />
      {problem && <Remark tone="bad">{translated(problem)}</Remark>}
      {log?.notice && <Remark tone="warning">{translated(log.notice)}</Remark>}
    </>
  );
}
