import { BookOpenText, RefreshCw } from 'lucide-react';
import { type ReactNode } from 'react';
import { deviceName, type DeviceInfo } from '../../shared/contract/models';
import { edits } from '../configure/edits-store';
import { showOverlay } from '../frame/overlays';
import { RoleControl } from '../login/role-control';
import { IconButton } from '../ui/button';
import { disconnect, readTree, readingTree } from './device-actions';
import { DisconnectButton } from './disconnect-button';
import { LinkTag } from './link-tag';

export function DeviceHeader({ device }: { device: DeviceInfo }): ReactNode {
  const { identity } = device;
  const reading = readingTree.use(device.id);
  const staged = edits.use(device.id, ({ drafts }) => drafts.size);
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
        <IconButton label="Metadata" icon={BookOpenText} onPress={() => showOverlay('metadata')} />
        <IconButton
          label="Read the device again"
          icon={RefreshCw}
          isBusy={reading.running}
          isDisabled={device.link !== 'online'}
          onPress={() => void readTree(device.id)}
        />
        <DisconnectButton staged={staged} onDisconnect={() => disconnect(device.id)} />
      </div>
    </header>
  );
}
