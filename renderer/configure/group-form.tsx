import type { ReactNode, RefCallback } from 'react';
import type { DeviceInfo, StudioNode } from '../../shared/contract/models';
import { counted } from '../../shared/format-value';
import { Remark } from '../ui/notice';
import { Panel } from '../ui/panel';
import { FunctionRow } from './function-row';
import { ItemRow } from './item-row';
import { Row } from './row';

interface Props {
  device: DeviceInfo;
  group: StudioNode;
  /** The group's children, but for its subgroups. */
  rows: StudioNode[];
  watch: RefCallback<HTMLElement>;
}

export function GroupForm({ device, group, rows, watch }: Props): ReactNode {
  const rowOf = (node: StudioNode): ReactNode => {
    switch (node.kind) {
      case 'item':
        return <ItemRow key={node.path} device={device} listed={node} watch={watch} />;
      case 'function':
        return <FunctionRow key={node.path} device={device} node={node} />;
      case 'subset':
        return <SubsetRow key={node.path} node={node} />;
      case 'records':
        return (
          <Row key={node.path} node={node}>
            <span className="row-value reading">{counted(node.count, 'record')}</span>
          </Row>
        );
      case 'group':
        return null;
    }
  };
  return (
    <Panel
      title={group.title || 'Top level'}
      detail={group.path !== group.title && <code>{group.path}</code>}
    >
      {group.problem && (
        <div className="panel-body">
          <Remark tone="warning">This group cannot be read in full. {group.problem}</Remark>
        </div>
      )}
      {rows.length === 0 && !group.problem && (
        <p className="panel-body muted">Nothing here. A login may show more.</p>
      )}
      {rows.map(rowOf)}
    </Panel>
  );
}

function SubsetRow({ node }: { node: StudioNode & { kind: 'subset' } }): ReactNode {
  const { members } = node;
  return (
    <Row node={node}>
      <span className="row-value list-length">
        {members ? `Subset of ${counted(members.length, 'item')}` : 'Subset'}
      </span>
      {members && members.length > 0 && (
        <ul className="row-below members">
          {members.map((member, index) => (
            <li key={index}>
              <code>{member}</code>
            </li>
          ))}
        </ul>
      )}
    </Row>
  );
}
