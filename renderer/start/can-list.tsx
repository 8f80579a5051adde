import { Waypoints } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Button, Menu, MenuItem, MenuTrigger, Popover } from 'react-aria-components';
import type { CanInterface } from '../../shared/contract/models';
import { studio } from '../host/studio';
import { useRepeat } from '../state/use-repeat';
import { Panel } from '../ui/panel';
import { Choice } from './choice';

const SCAN_MS = 2000;
const BITRATES = { 500000: '500 kbit/s', 250000: '250 kbit/s (before 2022)' };

interface Props {
  onChoose: (address: string) => void;
}

export function CanList({ onChoose }: Props): ReactNode {
  const [interfaces, setInterfaces] = useState<CanInterface[]>([]);
  useRepeat(SCAN_MS, () =>
    studio.call('listCanInterfaces', {}).then(setInterfaces, () => undefined),
  );
  return (
    interfaces.length > 0 && (
      <Panel title="CAN interfaces">
        <ul>
          {interfaces.map(({ name, up }) => (
            <Choice
              key={name}
              icon={Waypoints}
              title={name}
              detail={up ? 'SocketCAN' : 'SocketCAN · down'}
              onChoose={() => onChoose(`socketcan:${name}`)}
            />
          ))}
        </ul>
      </Panel>
    )
  );
}

/** Opens a serial port as an slcan adapter. */
export function AsCanAdapter({ path, onChoose }: Props & { path: string }): ReactNode {
  return (
    <MenuTrigger>
      <Button className="button quiet" aria-label={`As CAN adapter: ${path}`}>
        As CAN adapter
      </Button>
      <Popover className="menu" placement="bottom end">
        <Menu onAction={(bitrate) => onChoose(`slcan:${path}?bitrate=${bitrate}`)}>
          {Object.entries(BITRATES)
            .reverse()
            .map(([bitrate, label]) => (
              <MenuItem key={bitrate} id={bitrate}>
                {label}
              </MenuItem>
            ))}
        </Menu>
      </Popover>
    </MenuTrigger>
  );
}
