import type { ReactNode } from 'react';
import { deviceName, type DeviceInfo } from '../../shared/contract/models';
import { counted } from '../../shared/format-value';
import { Failure } from '../ui/notice';
import { Panel } from '../ui/panel';
import { LibraryTable } from './library-table';
import { useLibrary } from './use-library';

/** What the library has of one unit. */
export function DeviceLibrary({
  device: { id, identity, link },
}: {
  device: DeviceInfo;
}): ReactNode {
  const { entries = [], problem } = useLibrary();
  const own = entries.filter(
    ({ device }) => device && device.nodeId === identity.nodeId && device.type === identity.type,
  );
  const targets = link === 'online' ? [{ id, label: deviceName(identity) }] : [];
  return (
    <>
      <Failure title="The last automatic backup was not saved" error={problem} />
      {own.length > 0 && (
        <Panel title="In the library" detail={counted(own.length, 'backup')}>
          <LibraryTable entries={own} targets={targets} />
        </Panel>
      )}
    </>
  );
}
