import { FolderTree } from 'lucide-react';
import type { ReactNode } from 'react';
import { groupBy } from '../../shared/collections';
import type { DeviceInfo, StudioNode } from '../../shared/contract/models';
import { isWithin, parentOf } from '../../shared/tree';
import { readTree, readingTree } from '../devices/device-actions';
import { places, trees, values } from '../devices/devices-store';
import { Button } from '../ui/button';
import { EmptyState } from '../ui/empty-state';
import { Failure, Notice } from '../ui/notice';
import { Page } from '../ui/page';
import { TaskProgress } from '../ui/task-progress';
import { EditBar } from './edit-bar';
import { GroupForm } from './group-form';
import { GroupTiles } from './group-tiles';
import { useLiveValues } from './use-live-values';
import './configure.css';

export function ConfigureView({ device }: { device: DeviceInfo }): ReactNode {
  const nodes = trees.use(device.id, (tree) => tree.nodes);
  const chosen = places.use(device.id, (place) => place.group);
  const reading = readingTree.use(device.id);
  const retry = <Button onPress={() => void readTree(device.id)}>Read again</Button>;

  if (!nodes) {
    return (
      <Page>
        {reading.running ? (
          <EmptyState
            icon={FolderTree}
            title="Reading the device"
            action={<TaskProgress task={reading} label="Listing its groups" />}
          />
        ) : (
          <EmptyState icon={FolderTree} title="The device has not been read" action={retry}>
            {reading.error ?? 'Reading was cancelled.'}
          </EmptyState>
        )}
      </Page>
    );
  }
  const top = nodes.some(({ path }) => path === chosen) ? chosen : '';
  return (
    <>
      <Page key={top}>
        {device.link === 'online' && (
          <Failure title="The device could not be read" error={reading.error} action={retry} />
        )}
        <Forms device={device} nodes={nodes} top={top} />
      </Page>
      <EditBar device={device} />
    </>
  );
}

interface FormsProps {
  device: DeviceInfo;
  nodes: StudioNode[];
  top: string;
}

/** A group's form and those of its subgroups. The top level has tiles in their place. */
function Forms({ device, nodes, top }: FormsProps): ReactNode {
  const watch = useLiveValues(device);
  const staleBecause = values.use(device.id, (state) => state.staleBecause);
  const children = groupBy(
    nodes.filter(({ path }) => path !== '' && isWithin(path, top)),
    (node) => parentOf(node.path),
  );
  const groups = nodes.filter(
    ({ kind, path }) => kind === 'group' && (top ? isWithin(path, top) : path === ''),
  );
  const online = device.link === 'online';
  return (
    <div className="stack" data-stale={!online || staleBecause !== undefined || undefined}>
      {online && staleBecause && (
        <Notice tone="warning" title="These values are out of date">
          {staleBecause}
        </Notice>
      )}
      {top === '' && !device.readsExactly && (
        <Notice tone="info">
          Over this link the device rounds its decimal values. They are marked, here and in backups.
        </Notice>
      )}
      {top === '' && <GroupTiles deviceId={device.id} nodes={nodes} />}
      {groups.map((group) => {
        const all = children.get(group.path) ?? [];
        const rows = all.filter(({ kind }) => kind !== 'group');
        const onlyHoldsGroups = all.length > 0 && rows.length === 0 && !group.problem;
        return (
          !onlyHoldsGroups && (
            <GroupForm key={group.path} device={device} group={group} rows={rows} watch={watch} />
          )
        );
      })}
    </div>
  );
}
