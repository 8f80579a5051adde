import { BatteryMedium, FileInput, History, Network, Sun, Waypoints, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { connect, connecting } from '../devices/device-actions';
import { openFile, openingFile } from '../files/files-store';
import { studio } from '../host/studio';
import { usePreferences } from '../preferences/preferences-store';
import { Button, IconButton } from '../ui/button';
import { Failure } from '../ui/notice';
import { Page } from '../ui/page';
import { Panel } from '../ui/panel';
import { TaskProgress } from '../ui/task-progress';
import { CanList } from './can-list';
import { Choice } from './choice';
import { PortList } from './port-list';
import './start.css';

const SIMULATED = [
  {
    address: 'sim:bms',
    icon: BatteryMedium,
    title: 'Battery management system',
    detail: '16 cells, ThingSet v0.6',
  },
  { address: 'sim:charger', icon: Sun, title: 'Solar charger', detail: 'MPPT, ThingSet v0.5' },
  { address: 'sim:gateway', icon: Network, title: 'Gateway', detail: 'With two nodes behind it' },
  {
    address: 'sim:rack',
    icon: Waypoints,
    title: 'Rack on a CAN bus',
    detail: 'Four batteries and a charger',
  },
];

export function StartScreen(): ReactNode {
  const recent = usePreferences((preferences) => preferences.recent);
  const [typed, setTyped] = useState('');
  const [tried, setTried] = useState('');
  const attempt = connecting.use(tried);
  const opening = openingFile.use('start');
  const choose = (address: string): void => {
    connecting.reset(tried);
    setTried(address);
    void connect(address);
  };

  return (
    <Page>
      <div className="start">
        <div className="start-title">
          <h1>Connect a device</h1>
          <p>The firmware generation is detected for you. Connecting changes nothing.</p>
        </div>
        <form
          className="start-address"
          onSubmit={(event) => {
            event.preventDefault();
            choose(typed);
          }}
        >
          <input
            aria-label="Address"
            aria-describedby="address-examples"
            placeholder="Serial port, CAN bus or network address"
            spellCheck={false}
            autoFocus
            value={typed}
            onChange={(event) => setTyped(event.target.value)}
          />
          <Button type="submit" variant="primary">
            Connect
          </Button>
          <p id="address-examples">
            <span className="unseen">For example</span> <code>/dev/ttyUSB0</code>{' '}
            <code>serial:COM3?baud=9600</code> <code>tcp://192.168.1.20:9001</code>{' '}
            <code>ws://host/path</code> <code>socketcan:can0</code>
          </p>
        </form>
        <div className="start-status">
          <TaskProgress
            task={attempt}
            label={`Connecting to ${tried}`}
            onCancel={() => connecting.reset(tried)}
          />
          <Failure title="Could not connect" error={attempt.error} />
        </div>
        <div className="stack">
          <PortList onChoose={choose} />
          <CanList onChoose={choose} />
          <Panel title="Work without a device">
            <ul>
              <Choice
                icon={FileInput}
                title="Open a file"
                detail="A backup, a spreadsheet or an EEPROM image"
                onChoose={() => void openFile('start')}
              />
            </ul>
          </Panel>
          <Failure title="The file cannot be opened" error={opening.error} />
          {recent.length > 0 && (
            <Panel title="Recent">
              <ul>
                {recent.map(({ address, name }) => (
                  <Choice
                    key={address}
                    icon={History}
                    title={name}
                    detail={address}
                    onChoose={() => choose(address)}
                    action={
                      <IconButton
                        label={`Forget ${address}`}
                        icon={X}
                        onPress={() => void studio.call('forgetRecent', { address })}
                      />
                    }
                  />
                ))}
              </ul>
            </Panel>
          )}
        </div>
        <Panel title="Try a simulated device">
          <ul>
            {SIMULATED.map(({ address, ...choice }) => (
              <Choice key={address} {...choice} onChoose={() => choose(address)} />
            ))}
          </ul>
          <p className="panel-foot">
            To log in to one, use <code>expert123</code> or <code>maker456</code>.
          </p>
        </Panel>
      </div>
    </Page>
  );
}
