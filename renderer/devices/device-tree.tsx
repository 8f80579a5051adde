import { ChevronRight, Cpu, Network, Pencil, Plug, Waypoints } from 'lucide-react';
import { memo, useEffect, useRef, useState, type ReactNode } from 'react';
import { Button, Tree, TreeItem, TreeItemContent, type Key } from 'react-aria-components';
import { groupBy } from '../../shared/collections';
import {
  deviceName,
  isNodeOf,
  type BusInfo,
  type BusNodeInfo,
  type DeviceInfo,
} from '../../shared/contract/models';
import { counted } from '../../shared/format-value';
import { isWithin, parentOf } from '../../shared/tree';
import { showBus, useBuses } from '../bus/buses-store';
import { edits } from '../configure/edits-store';
import { Spinner } from '../ui/button';
import { Failure } from '../ui/notice';
import { connect, connecting } from './device-actions';
import { places, showGroup, trees, useDevices } from './devices-store';
import { LinkTag } from './link-tag';
import './device-tree.css';

type Target = { deviceId: string; group: string } | { address: string } | { bus: string };

const keyOf = (target: Target): string => JSON.stringify(target);

/** Buses, devices, their groups, and the nodes behind gateways. */
export function DeviceTree(): ReactNode {
  const { devices, activeId = '' } = useDevices();
  const { buses } = useBuses();
  const allTrees = trees.useAll();
  const group = places.use(activeId, (place) => place.group);
  const [expanded, setExpanded] = useState(new Map<Key, boolean>());
  const [triedAddress, setTriedAddress] = useState('');
  const attempt = connecting.use(triedAddress);

  const isNested = ({ address }: DeviceInfo): boolean =>
    buses.some((bus) => isNodeOf(address, bus.address)) ||
    devices.some(({ id }) => allTrees[id]?.behind.some((node) => node.address === address));
  const deviceKeys = [
    ...buses.map(({ address }) => keyOf({ bus: address })),
    ...devices.map(({ id }) => keyOf({ deviceId: id, group: '' })),
  ];
  const expandedKeys = [...deviceKeys, ...expanded.keys()].filter(
    (key) => expanded.get(key) ?? true,
  );

  const open = (key: Key): void => {
    const target = JSON.parse(String(key)) as Target;
    setTriedAddress('address' in target ? target.address : '');
    if ('address' in target) return void connect(target.address);
    if ('bus' in target) return showBus(target.bus);
    showGroup(target.deviceId, target.group);
    setExpanded(new Map(expanded).set(key, true));
  };
  const selected = keyOf(
    buses.some(({ address }) => address === activeId)
      ? { bus: activeId }
      : { deviceId: activeId, group },
  );
  const tree = useRef<HTMLDivElement>(null);
  const activeNodes = allTrees[activeId]?.nodes;
  useEffect(() => {
    // The tree draws its rows one pass after this component.
    requestAnimationFrame(() => {
      const row = tree.current?.querySelector<HTMLElement>('[data-selected]');
      row?.scrollIntoView({ block: 'nearest' });
      // The button that led here may have left the screen, and taken the focus with it.
      if (document.activeElement === document.body) row?.focus({ preventScroll: true });
    });
  }, [selected, activeNodes]);

  return (
    <>
      <Tree
        ref={tree}
        className="device-tree"
        aria-label="Devices"
        selectionMode="single"
        escapeKeyBehavior="none"
        selectedKeys={activeId ? [selected] : []}
        // A second press deselects, and then only leads back to the group's form.
        onSelectionChange={([key = selected]) => open(key)}
        expandedKeys={expandedKeys}
        onExpandedChange={(keys) =>
          setExpanded(new Map([...deviceKeys, ...keys].map((key) => [key, keys.has(key)])))
        }
      >
        {buses.map((bus) => (
          <BusBranch key={bus.address} bus={bus} />
        ))}
        {devices
          .filter((device) => !isNested(device))
          .map((device) => (
            <DeviceBranch key={device.id} device={device} />
          ))}
      </Tree>
      <Failure error={attempt.error} />
    </>
  );
}

function BusBranch({ bus: { address, nodes, scanning } }: { bus: BusInfo }): ReactNode {
  const { devices } = useDevices();
  // A node that is open stays in the tree when it leaves the bus.
  const departed = devices.filter(
    (device) =>
      isNodeOf(device.address, address) && !nodes.some((node) => node.address === device.address),
  );
  return (
    <TreeItem id={keyOf({ bus: address })} textValue={`CAN bus ${address}`}>
      <Line
        title="CAN bus"
        detail={address}
        hint={address}
        icon={scanning ? <Spinner /> : <Waypoints />}
      />
      {[...nodes, ...departed.map(({ address }) => ({ address }))].map((node) => (
        <NodeBranch key={node.address} node={node} />
      ))}
    </TreeItem>
  );
}

const DeviceBranch = memo(function DeviceBranch({ device }: { device: DeviceInfo }): ReactNode {
  const deviceId = device.id;
  const { nodes = [], behind } = trees.use(deviceId, (tree) => tree);
  const groups = groupBy(
    nodes.filter((node) => node.kind === 'group' && node.path !== ''),
    (node) => parentOf(node.path),
  );
  const branchesOf = (parent: string): ReactNode =>
    groups.get(parent)?.map(({ path, title }) => (
      <TreeItem key={path} id={keyOf({ deviceId, group: path })} textValue={title}>
        <Line title={title} hint={path}>
          <EditCount deviceId={deviceId} group={path} />
        </Line>
        {branchesOf(path)}
      </TreeItem>
    ));
  const name = deviceName(device.identity);
  return (
    <TreeItem id={keyOf({ deviceId, group: '' })} textValue={name}>
      <Line
        title={name}
        detail={device.identity.nodeId}
        hint={device.address}
        icon={behind.length > 0 ? <Network /> : <Cpu />}
      >
        {device.link !== 'online' && <LinkTag state={device.link} />}
        <EditCount deviceId={deviceId} group="" />
      </Line>
      {branchesOf('')}
      {behind.map((node) => (
        <NodeBranch key={node.address} node={node} />
      ))}
    </TreeItem>
  );
});

function NodeBranch({ node }: { node: BusNodeInfo }): ReactNode {
  const { address, identity, busAddress, nodeId = busAddress } = node;
  const title = identity ? deviceName(identity) : 'Open node';
  const device = useDevices(({ devices }) => devices.find((open) => open.address === address));
  const { running } = connecting.use(address);
  if (device) return <DeviceBranch device={device} />;
  return (
    <TreeItem id={keyOf({ address })} textValue={`${title} ${nodeId}`}>
      <Line
        title={title}
        hint={busAddress}
        detail={nodeId}
        icon={running ? <Spinner /> : <Plug />}
      />
    </TreeItem>
  );
}

interface LineProps {
  title: string;
  detail?: string;
  hint?: string;
  icon?: ReactNode;
  children?: ReactNode;
}

function Line({ title, detail, hint, icon, children }: LineProps): ReactNode {
  return (
    <TreeItemContent>
      {({ hasChildItems }) => (
        <div className={icon ? 'tree-line tree-device' : 'tree-line'} title={hint}>
          <span className="tree-chevron">
            {hasChildItems && (
              <Button slot="chevron">
                <ChevronRight />
              </Button>
            )}
          </span>
          {icon}
          <span className="tree-text">
            <span className="truncated">{title}</span>
            {detail && <code className="truncated">{detail}</code>}
          </span>
          {children}
        </div>
      )}
    </TreeItemContent>
  );
}

function EditCount({ deviceId, group }: { deviceId: string; group: string }): ReactNode {
  const count = edits.use(
    deviceId,
    ({ drafts }) => [...drafts.keys()].filter((path) => isWithin(path, group)).length,
  );
  return (
    count > 0 && (
      <span className="edit-count" role="img" aria-label={counted(count, 'staged edit')}>
        <Pencil />
        {count}
      </span>
    )
  );
}
