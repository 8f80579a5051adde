import { RefreshCw, Unplug } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { deviceName, type DeviceInfo } from '../../shared/contract/models';
import { counted } from '../../shared/format-value';
import { edits } from '../configure/edits-store';
import { RoleControl } from '../login/role-control';
import { Button, IconButton } from '../ui/button';
import { Dialog } from '../ui/dialog';
import { disconnect, readTree, readingTree } from './device-actions';
import { LinkTag } from './link-tag';

export function DeviceHeader({ device }: { device: DeviceInfo }): ReactNode {
  const { identity } = device;
  const reading = readingTree.use(device.id);
  const facts = [
    ['Node', identity.nodeId],
    ['Firmware', identity.firmware],
    ['Protocol', device.dialectLabel],
    ['Link', device.address],
  ].filter(([, value]) => value);
  return (
    <header className="device-header">
      <div className="device-name">
        <h1 className="truncated">{deviceName(identity)}</h1>
        <span role="status">
          <LinkTag state={device.link} />
        </span>
      </div>
      <dl className="device-facts">
        {facts.map(([label, value]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd className="truncated" title={value}>
              {value}
            </dd>
          </div>
        ))}
      </dl>
      <div className="device-tools">
        <RoleControl device={device} />
        <IconButton
          label="Read the device again"
          icon={RefreshCw}
          isBusy={reading.running}
          isDisabled={device.link !== 'online'}
          onPress={() => void readTree(device.id)}
        />
        <DisconnectButton deviceId={device.id} />
      </div>
    </header>
  );
}

function DisconnectButton({ deviceId }: { deviceId: string }): ReactNode {
  const staged = edits.use(deviceId, ({ drafts }) => drafts.size);
  const [asking, setAsking] = useState(false);
  return (
    <>
      <IconButton
        label="Disconnect"
        icon={Unplug}
        onPress={() => (staged > 0 ? setAsking(true) : disconnect(deviceId))}
      />
      {asking && (
        <Dialog
          title="Disconnect without writing?"
          role="alertdialog"
          onClose={() => setAsking(false)}
          onSubmit={() => disconnect(deviceId)}
          actions={
            <>
              <Button autoFocus onPress={() => setAsking(false)}>
                Stay connected
              </Button>
              <Button type="submit" variant="danger">
                Discard and disconnect
              </Button>
            </>
          }
        >
          <p>{counted(staged, 'staged edit')} will be lost.</p>
        </Dialog>
      )}
    </>
  );
}
