import { t } from '@lingui/core/macro';
import { Trans } from '@lingui/react/macro';
import { ListFilter } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import { groupBy } from '../../shared/collections';
import type { DeviceInfo, StudioNode } from '../../shared/contract/models';
import { isFile } from '../../shared/contract/offline';
import { ROOT, isWithin, parentOf } from '../../shared/tree';
import { places, showGroup, values, type Filter } from '../devices/devices-store';
import { isPinned } from '../find/pins';
import { usePreferences } from '../preferences/preferences-store';
import { Button } from '../ui/button';
import { EmptyState } from '../ui/empty-state';
import { Lazy } from '../ui/lazy';
import { Notice } from '../ui/notice';
import { edits } from './edits-store';
import { baselines, matches } from './filters';
import { GroupForm, ROWS_AT_ONCE, ROW_HEIGHT } from './group-form';
import { GroupTiles } from './group-tiles';
import { useLiveValues } from './use-live-values';

const NONE: Record<Exclude<Filter, 'all'>, [inDevice: string, inGroup: string]> = {
  settings: [t`No settings`, t`No settings in this group`],
  edited: [t`No edits`, t`No edits in this group`],
  differs: [
    t`No setting differs from the backup`,
    t`No setting differs from the backup in this group`,
  ],
  default: [
    t`No setting differs from its default`,
    t`No setting differs from its default in this group`,
  ],
  pinned: [t`Nothing is pinned`, t`Nothing is pinned in this group`],
};

interface Props {
  device: DeviceInfo;
  nodes: StudioNode[];
  top: string;
}

/** A group's form and those of its subgroups. The unfiltered top level has tiles, and leads with settings. */
export function Forms({ device, nodes, top }: Props): ReactNode {
  const watch = useLiveValues(device);
  const staleBecause = values.use(device.id, (state) => state.staleBecause);
  const { filter, focus } = places.use(device.id, (place) => place);
  const pins = usePreferences((preferences) => preferences.pins);
  const round = edits.use(device.id, (state) => state.round);
  const baseline = baselines.use(device.id, (state) => state.saved);
  const overview = top === '' && filter === 'all';
  const forms = useMemo(
    () =>
      formsOf(nodes, top, overview && leadingGroups(device, nodes), filter, (node) =>
        matches(device, filter, node),
      ),
    // eslint-disable-next-line react-hooks/exhaustive-deps -- A row must not vanish under the hand that edits it, so only these filter anew.
    [nodes, top, filter, pins, round, baseline],
  );
  const pinned = overview ? nodes.filter((node) => isPinned(device, node.path)) : [];
  const online = device.link === 'online' || isFile(device);

  return (
    <div className="stack" data-stale={!online || staleBecause !== undefined || undefined}>
      {overview && !device.readsExactly && !device.onlyReports && (
        <Notice tone="info">
          <Trans>
            Over this link the device rounds its decimal values. They are marked, here and in
            backups.
          </Trans>
        </Notice>
      )}
      {pinned.length > 0 && (
        <GroupForm
          device={device}
          group={{ ...ROOT, title: t`Pinned` }}
          rows={pinned}
          watch={watch}
        />
      )}
      {overview && <GroupTiles deviceId={device.id} nodes={nodes} />}
      {forms.map(({ group, rows, rowsAbove }) => (
        <Lazy
          key={group.path}
          eager={rowsAbove < 2 * ROWS_AT_ONCE || (!!focus && parentOf(focus) === group.path)}
          height={(rows.length + 1) * ROW_HEIGHT}
        >
          {() => <GroupForm device={device} group={group} rows={rows} watch={watch} />}
        </Lazy>
      ))}
      {filter !== 'all' && forms.length === 0 && (
        <EmptyState
          icon={ListFilter}
          title={NONE[filter][top ? 1 : 0]}
          action={
            top && (
              <Button
                onPress={() => showGroup(device.id, '')}
              >{t`Look in the whole device`}</Button>
            )
          }
        >
          {filter === 'default' && t`Settings with no known default are left out.`}
          {filter === 'pinned' && t`The star beside a title pins it, for all devices of this type.`}
        </EmptyState>
      )}
    </div>
  );
}

/** The groups that a profile has sorted into topics, or else the one with the most settings. */
function leadingGroups({ topics = {} }: DeviceInfo, nodes: StudioNode[]): string[] {
  const sorted = Object.values(topics).flat().map(parentOf);
  if (sorted.length > 0) return [...new Set(sorted), ''];
  const settings = nodes.filter((node) => node.kind === 'item' && node.class === 'setting');
  const groups = [...groupBy(settings, ({ path }) => parentOf(path))];
  const [[largest] = ['']] = groups.sort(([, a], [, b]) => b.length - a.length);
  return [largest, ''];
}

function formsOf(
  nodes: StudioNode[],
  top: string,
  /** The only groups that are shown, in their order. */
  only: string[] | false,
  filter: Filter,
  isShown: (node: StudioNode) => boolean,
): { group: StudioNode; rows: StudioNode[]; rowsAbove: number }[] {
  const within = nodes.filter(({ path }) => isWithin(path, top));
  const children = groupBy(
    within.filter(({ path }) => path !== ''),
    (node) => parentOf(node.path),
  );
  let count = 0;
  return within
    .filter(({ kind, path }) => kind === 'group' && (!only || only.includes(path)))
    .sort((a, b) => (only ? only.indexOf(a.path) - only.indexOf(b.path) : 0))
    .flatMap((group) => {
      const all = children.get(group.path) ?? [];
      const rows = all.filter((node) => node.kind !== 'group' && isShown(node));
      const worthSaying = filter === 'all' && (all.length === 0 || group.problem !== undefined);
      if (rows.length === 0 && !worthSaying) return [];
      const rowsAbove = count;
      count += rows.length + 1;
      return [{ group, rows, rowsAbove }];
    });
}
