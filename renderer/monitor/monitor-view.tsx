import { t } from '@lingui/core/macro';
import { Trans } from '@lingui/react/macro';
import { ChartLine, Plus } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import type { DeviceInfo, StudioItem, StudioNode } from '../../shared/contract/models';
import { liveMembers } from '../../shared/live-subset';
import { timeStepMs } from '../../shared/meaning';
import { hasRole } from '../../shared/roles';
import { isNumber } from '../../shared/value';
import { EditBar } from '../configure/edit-bar';
import { GroupForm } from '../configure/group-form';
import { useLiveValues } from '../configure/use-live-values';
import { trees, useDevices } from '../devices/devices-store';
import { nodeEntries, type NodeEntry } from '../find/node-entries';
import { Picker } from '../find/picker';
import { PinButton, TuningPanel } from '../tuning/tuning-panel';
import { marksOf } from '../tuning/tuning-store';
import { Button } from '../ui/button';
import { EmptyState } from '../ui/empty-state';
import { Page } from '../ui/page';
import { Toolbar } from '../ui/toolbar';
import { Bars } from './bars';
import { changeWatch, pause, resume, setWatched, shownSpan, useMonitor } from './monitor-store';
import type { Line } from './lines';
import { MonitorTools } from './monitor-tools';
import { StackedCharts } from './stacked-charts';
import { isList, useLabelledSeries, useLines } from './use-labels';
import { ROOT, parentOf } from '../../shared/tree';

function isChartable(node: StudioNode): node is StudioItem {
  if (node.kind !== 'item' || node.class === 'secret') return false;
  const value = node.value?.type === 'array' ? node.value.items[0] : node.value;
  return value !== undefined && (isNumber(value) || value.type === 'bool' || value.type === 'null');
}

const isReading = ({ node }: NodeEntry): boolean =>
  node.kind === 'item' && node.class === 'read-only';
const readingsFirst = (a: NodeEntry, b: NodeEntry): number => +isReading(b) - +isReading(a);

export function MonitorView({ device }: { device: DeviceInfo }): ReactNode {
  const nodes = trees.use(device.id, (tree) => tree.nodes);
  const all = useLabelledSeries();
  const lines = useLines(all);
  const [picking, setPicking] = useState(false);
  const isWatched = (deviceId: string, path: string): boolean =>
    all.some(({ series }) => series.deviceId === deviceId && series.path === path);
  const reported = useMemo(() => reportedItems(nodes ?? []), [nodes]);
  const add = (
    <Button icon={Plus} variant="primary" onPress={() => setPicking(true)}>{t`Add item`}</Button>
  );

  return (
    <>
      <Toolbar>
        {add}
        {!device.onlyReports && <PinButton />}
        <MonitorTools device={device} />
      </Toolbar>
      <Page>
        <div className="tuning-layout">
          <div className="stack">
            {all.length === 0 && (
              <div className="panel monitor-empty">
                <EmptyState
                  icon={ChartLine}
                  title={t`Nothing is being watched`}
                  action={
                    reported.length > 0 && (
                      <Button
                        onPress={() => changeWatch(device.id, () => ({ paths: reported }))}
                      >{t`Watch the live values`}</Button>
                    )
                  }
                >
                  <Trans>
                    Add numbers, switches or lists from any connected device. Values with the same
                    unit share a chart.
                  </Trans>
                </EmptyState>
              </div>
            )}
            {lines.length > 0 && <LiveCharts lines={lines} />}
            {all.filter(isList).map((list) => (
              <Bars key={list.series.key} list={list} />
            ))}
            {nodes && <Reporting device={device} nodes={nodes} />}
          </div>
          {nodes && <TuningPanel device={device} nodes={nodes} />}
        </div>
      </Page>
      <EditBar device={device} />
      {picking && (
        <Picker
          label={t`Add an item to the chart`}
          hint={t`Enter adds · Shift+Enter adds and stays`}
          entries={() =>
            nodeEntries((node, { id }) => isChartable(node) && !isWatched(id, node.path)).sort(
              readingsFirst,
            )
          }
          markOf={(entry) => isWatched(entry.device.id, entry.node.path) && <kbd>{t`Added`}</kbd>}
          onPick={(entry) => setWatched(entry.device.id, [entry.node.path], true)}
          onClose={() => setPicking(false)}
        />
      )}
    </>
  );
}

function LiveCharts({ lines }: { lines: Line[] }): ReactNode {
  const { paused, quiet, watches } = useMonitor();
  const devices = useDevices((state) => state.devices);
  const isQuiet = watches.every(({ deviceId }) => quiet.includes(deviceId));
  const lack = watches.every(({ intervalMs }) => intervalMs === undefined)
    ? t`Now: no reports are coming`
    : t`Now: no values are coming`;
  return (
    <StackedCharts
      lines={lines}
      span={shownSpan}
      moment={paused ? t`Paused` : isQuiet ? lack : t`Now`}
      isMoving={!paused}
      marks={devices.flatMap(marksOf)}
      onZoom={(span) => (span ? pause(span) : resume())}
    />
  );
}

/** What the maker put into the device's live report, but for its clock. */
function reportedItems(nodes: StudioNode[]): string[] {
  const members = liveMembers(nodes);
  return nodes
    .filter((node) => members.has(node.path) && isChartable(node) && !timeStepMs(node))
    .map(({ path }) => path);
}

/** The subsets, and the switches and periods of their reports. */
function Reporting({ device, nodes }: { device: DeviceInfo; nodes: StudioNode[] }): ReactNode {
  const watch = useLiveValues(device);
  const rows = useMemo(
    () =>
      nodes
        .filter(
          ({ kind, path }) => kind === 'subset' || (kind === 'item' && hasRole(path, 'reporting')),
        )
        .map((node) => ({
          ...node,
          description: node.description ?? (parentOf(node.path) || undefined),
        })),
    [nodes],
  );
  const group = {
    ...ROOT,
    title: t`Reports`,
    description: t`What this device sends by itself, and how often`,
  };
  // Folded, as it would pass for the list of what is charted, and it changes the unit.
  return (
    rows.length > 0 && (
      <details className="reporting">
        <summary>{t`Change what the unit itself reports`}</summary>
        <GroupForm device={device} group={group} rows={rows} watch={watch} />
      </details>
    )
  );
}
