import { plural, t } from '@lingui/core/macro';
import type { ReactNode, RefCallback } from 'react';
import { isAction } from '../../shared/actions';
import type { DeviceInfo, StudioNode } from '../../shared/contract/models';
import { isFile } from '../../shared/contract/offline';
import { byTopic } from '../../shared/profile/topics';
import { isWithin } from '../../shared/tree';
import { places, showNode, trees } from '../devices/devices-store';
import { translated } from '../language/language';
import { Button } from '../ui/button';
import { Lazy } from '../ui/lazy';
import { Remark } from '../ui/notice';
import { Panel } from '../ui/panel';
import { plainLabel } from '../values/plain-words';
import { FunctionRow } from './function-row';
import { ItemRow } from './item-row';
import { Row } from './row';
import { SubsetRow } from './subset-row';

export const ROWS_AT_ONCE = 16;
export const ROW_HEIGHT = 35;

interface Props {
  device: DeviceInfo;
  group: StudioNode;
  /** The group's children, but for its subgroups. */
  rows: StudioNode[];
  watch: RefCallback<HTMLElement>;
}

export function GroupForm({ device, group, rows, watch }: Props): ReactNode {
  const focus = places.use(device.id, (place) => place.focus);
  const rowOf = (node: StudioNode | string): ReactNode => {
    if (typeof node === 'string')
      return (
        <h3 key={` ${node}`} className="topic">
          {plainLabel(node)}
        </h3>
      );
    switch (node.kind) {
      case 'item':
        if (isAction(node) && !isFile(device))
          return <FunctionRow key={node.path} device={device} node={node} />;
        return <ItemRow key={node.path} device={device} listed={node} watch={watch} />;
      case 'function':
        return <FunctionRow key={node.path} device={device} node={node} />;
      case 'subset':
        return <SubsetRow key={node.path} device={device} node={node} />;
      case 'records':
        return (
          <Row key={node.path} node={node}>
            <span className="row-value">
              {isFile(device) ? (
                plural(node.count, { one: '# record', other: '# records' })
              ) : (
                <Button onPress={() => showNode(device.id, node)}>
                  {plural(node.count, { one: 'Show # record', other: 'Show # records' })}
                </Button>
              )}
            </span>
          </Row>
        );
      case 'group':
        return null;
    }
  };
  // A first heading would only repeat the title above it.
  const lines = (group.path ? withHeadings(rows, device.topics) : rows).filter(
    (line, at) => at > 0 || typeof line !== 'string' || plainLabel(line) !== group.title,
  );
  const parts = Array.from({ length: Math.ceil(lines.length / ROWS_AT_ONCE) }, (_, index) =>
    lines.slice(index * ROWS_AT_ONCE, (index + 1) * ROWS_AT_ONCE),
  );
  return (
    <Panel
      title={group.title || t`Top level`}
      hint={group.path}
      detail={group.description ?? titlesAbove(device.id, group.path)}
    >
      {group.problem && (
        <div className="panel-body">
          <Remark tone="warning">
            {t`This group cannot be read in full.`} {translated(group.problem)}
          </Remark>
        </div>
      )}
      {rows.length === 0 && !group.problem && (
        <p className="panel-body muted">{t`Nothing here. A login may show more.`}</p>
      )}
      {parts.map((part, index) => (
        <Lazy
          key={index}
          eager={index === 0 || part.some((it) => typeof it !== 'string' && it.path === focus)}
          height={part.length * ROW_HEIGHT}
        >
          {() => part.map(rowOf)}
        </Lazy>
      ))}
    </Panel>
  );
}

/** Each topic's rows after its heading. */
function withHeadings(rows: StudioNode[], topics: DeviceInfo['topics']): (StudioNode | string)[] {
  const parts = byTopic(rows, topics);
  if (!parts[0]?.topic) return rows;
  return parts.flatMap((part) => [part.topic ?? t`Other`, ...part.rows]);
}

/** Tells apart the subgroups that have one title. */
function titlesAbove(deviceId: string, path: string): string | undefined {
  if (!path.includes('/')) return undefined;
  const above = (trees.get(deviceId).nodes ?? []).filter(
    (node) => node.kind === 'group' && node.path && node.path !== path && isWithin(path, node.path),
  );
  const groups = above.map(({ title }) => title).join(' › ');
  return t`in ${groups}`;
}
