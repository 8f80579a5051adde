import { Radar, Waypoints } from 'lucide-react';
import type { ReactNode } from 'react';
import { deviceName, isNodeOf, type BusInfo, type BusNodeInfo } from '../../shared/contract/models';
import { counted } from '../../shared/format-value';
import { edits } from '../configure/edits-store';
import { connect, connecting } from '../devices/device-actions';
import { DisconnectButton } from '../devices/disconnect-button';
import { useDevices } from '../devices/devices-store';
import { studio } from '../host/studio';
import { Button } from '../ui/button';
import { EmptyState } from '../ui/empty-state';
import { Remark } from '../ui/notice';
import { Page } from '../ui/page';
import { Panel } from '../ui/panel';
import { ScreenHeader } from '../ui/screen-header';

export function BusScreen({ bus }: { bus: BusInfo }): ReactNode {
  const { address, nodes, scanning, problem } = bus;
  const { devices } = useDevices();
  const allEdits = edits.useAll();
  const staged = devices
    .filter((device) => isNodeOf(device.address, address))
    .reduce((sum, { id }) => sum + (allEdits[id]?.drafts.size ?? 0), 0);
  return (
    <>
      <ScreenHeader title="CAN bus" facts={[['Link', address]]}>
        <Button
          icon={Radar}
          isBusy={scanning}
          onPress={() => void studio.call('scanBus', { address })}
        >
          Scan
        </Button>
        <DisconnectButton
          staged={staged}
          onDisconnect={() => void studio.call('disconnectBus', { address })}
        />
      </ScreenHeader>
      <Page>
        {nodes.length === 0 ? (
          <EmptyState icon={Waypoints} title={scanning ? 'Scanning the bus…' : 'No node found'}>
            {scanning ? 'Asking each of its 253 addresses.' : problem}
          </EmptyState>
        ) : (
          <Panel title="Nodes" detail={counted(nodes.length, 'node')}>
            <table className="plain-table">
              <thead>
                <tr>
                  {['Name', 'Address', 'Node ID', 'Type', 'Firmware'].map((heading) => (
                    <th key={heading} scope="col">
                      {heading}
                    </th>
                  ))}
                  <td />
                </tr>
              </thead>
              <tbody>
                {nodes.map((node) => (
                  <NodeRow key={node.address} node={node} />
                ))}
              </tbody>
            </table>
            <p className="panel-foot">
              Nodes that send reports appear by themselves. Scan finds the quiet ones too.
            </p>
          </Panel>
        )}
      </Page>
    </>
  );
}

function NodeRow({ node }: { node: BusNodeInfo }): ReactNode {
  const { address, busAddress, nodeId, identity } = node;
  const attempt = connecting.use(address);
  const name = identity ? deviceName(identity) : `Node ${busAddress}`;
  const problem = node.problem ?? attempt.error;
  return (
    <tr>
      <th scope="row">
        {name}
        {problem && <Remark tone="warning">{problem}</Remark>}
      </th>
      <td>
        <code>{busAddress}</code>
      </td>
      <td>
        <code>{nodeId}</code>
      </td>
      <td>{identity?.type}</td>
      <td>{identity?.firmware}</td>
      <td>
        <Button
          aria-label={`Open ${name}`}
          isBusy={attempt.running}
          isDisabled={node.problem !== undefined}
          onPress={() => void connect(address)}
        >
          Open
        </Button>
      </td>
    </tr>
  );
}
