import { t } from '@lingui/core/macro';
import { Radar, Waypoints } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { isNodeOf, type BusInfo } from '../../shared/contract/models';
import { DisconnectButton } from '../devices/disconnect-button';
import { useDevices } from '../devices/devices-store';
import { studio } from '../host/studio';
import { translated } from '../language/language';
import { Button } from '../ui/button';
import { EmptyState } from '../ui/empty-state';
import { Notice } from '../ui/notice';
import { Page } from '../ui/page';
import { ScreenHeader } from '../ui/screen-header';
import { Rack } from './rack';
import { racks, refreshRack } from './rack-store';

export function BusScreen({ bus }: { bus: BusInfo }): ReactNode {
  const { address, nodes, scanning, problem, remark, title } = bus;
  const { devices } = useDevices();
  const rows = racks.use(address, ({ addresses }) => addresses.length);
  useEffect(() => refreshRack(address), [address, nodes]);
  return (
    <>
      <ScreenHeader title={translated(title) ?? t`CAN bus`} facts={[[t`Link`, address]]}>
        {!title && (
          <Button
            icon={Radar}
            isBusy={scanning}
            onPress={() => void studio.call('scanBus', { address })}
          >
            {t({ message: 'Scan', context: 'a bus for its nodes' })}
          </Button>
        )}
        <DisconnectButton
          devices={devices.filter((device) => isNodeOf(device.address, address))}
          onDisconnect={() => studio.call('disconnectBus', { address })}
        />
      </ScreenHeader>
      {nodes.length + rows === 0 ? (
        <Page>
          <EmptyState
            icon={Waypoints}
            title={
              title ? t`Waiting for nodes` : scanning ? t`Scanning the bus…` : t`No node found`
            }
          >
            {scanning && !title ? t`Asking each of its 253 addresses.` : translated(problem)}
          </EmptyState>
        </Page>
      ) : (
        <Rack
          key={address}
          rackId={address}
          isCutOff={!!problem}
          foot={
            title
              ? t`Nodes appear by themselves.`
              : remark
                ? t`Nodes that send reports appear by themselves.`
                : t`Nodes that send reports appear by themselves. Scan finds the quiet ones too.`
          }
        >
          {problem && (
            <Notice tone="warning" title={t`No node can be reached`}>
              {translated(problem)} {t`The table comes back by itself.`}
            </Notice>
          )}
          {remark && <Notice tone="info">{translated(remark)}</Notice>}
        </Rack>
      )}
    </>
  );
}
