import { Plus, Unplug } from 'lucide-react';
import type { ReactNode } from 'react';
import { LeaveGuard } from '../configure/leave-guard';
import { DeviceTree } from '../devices/device-tree';
import { showDevice, useDevices } from '../devices/devices-store';
import { HOST_GONE } from '../host/socket-transport';
import { useHostGone } from '../host/studio';
import { ThemeSwitch } from '../preferences/theme-switch';
import { StartScreen } from '../start/start-screen';
import { Button } from '../ui/button';
import { EmptyState } from '../ui/empty-state';
import logo from '../ui/logo.svg';
import { DeviceScreen } from './device-screen';
import './frame.css';

export function App(): ReactNode {
  const { devices, activeId } = useDevices();
  const active = devices.find(({ id }) => id === activeId);
  if (useHostGone()) {
    return (
      <main className="stopped" role="alert">
        <EmptyState icon={Unplug} title="ThingSet Studio has stopped">
          {HOST_GONE}
        </EmptyState>
      </main>
    );
  }
  return (
    <div className="frame">
      <nav className="sidebar" aria-label="Studio">
        <div className="brand">
          <img src={logo} alt="" />
          ThingSet Studio
        </div>
        <div className="sidebar-devices">
          {devices.length > 0 ? (
            <DeviceTree />
          ) : (
            <p className="sidebar-empty">Connected devices and their groups appear here.</p>
          )}
        </div>
        <div className="sidebar-foot">
          {devices.length > 0 && (
            <Button variant="quiet" icon={Plus} onPress={() => showDevice(undefined)}>
              Add device
            </Button>
          )}
          <ThemeSwitch />
        </div>
      </nav>
      <LeaveGuard />
      <main>{active ? <DeviceScreen key={active.id} device={active} /> : <StartScreen />}</main>
    </div>
  );
}
