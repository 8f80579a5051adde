import { Archive, SlidersHorizontal, type LucideIcon } from 'lucide-react';
import type { ComponentType, ReactNode } from 'react';
import { Tab, TabList, TabPanel, Tabs } from 'react-aria-components';
import type { DeviceInfo } from '../../shared/contract/models';
import { BackupsView } from '../backups/backups-view';
import { ConfigureView } from '../configure/configure-view';
import { DeviceHeader } from '../devices/device-header';
import { places, type ViewId } from '../devices/devices-store';
import { LinkNotices } from '../devices/link-notices';
import { LoginPrompt } from '../login/login-dialog';

interface View {
  label: string;
  icon: LucideIcon;
  Content: ComponentType<{ device: DeviceInfo }>;
}

const VIEWS: Record<ViewId, View> = {
  configure: { label: 'Configure', icon: SlidersHorizontal, Content: ConfigureView },
  backups: { label: 'Backups', icon: Archive, Content: BackupsView },
};

export function DeviceScreen({ device }: { device: DeviceInfo }): ReactNode {
  const view = places.use(device.id, (place) => place.view);
  const { Content } = VIEWS[view];
  return (
    <>
      <DeviceHeader device={device} />
      <Tabs
        className="views"
        selectedKey={view}
        onSelectionChange={(key) => places.update(device.id, { view: key as ViewId })}
      >
        <TabList className="view-tabs" aria-label="Views">
          {Object.entries(VIEWS).map(([id, { label, icon: Icon }]) => (
            <Tab key={id} id={id}>
              <Icon />
              {label}
            </Tab>
          ))}
        </TabList>
        <TabPanel key={view} id={view} className="view">
          <div className="banners">
            <LinkNotices device={device} />
            <LoginPrompt device={device} />
          </div>
          <Content device={device} />
        </TabPanel>
      </Tabs>
    </>
  );
}
