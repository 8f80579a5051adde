import { Cable, Usb } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Button, Spinner } from '../ui/button';
import { EmptyState } from '../ui/empty-state';
import { Panel } from '../ui/panel';
import { AsCanAdapter } from './can-list';
import { Choice } from './choice';
import { usePorts } from './use-ports';

/** Linux lists up to 32 built-in ports, most of which lead nowhere. */
const FEW_PORTS = 4;

export function PortList({ onChoose }: { onChoose: (address: string) => void }): ReactNode {
  const { ports, error } = usePorts();
  const [showAll, setShowAll] = useState(false);
  const folded = ports && ports.length > FEW_PORTS && !showAll;
  const shown = (folded ? ports.filter((port) => port.usb) : ports) ?? [];
  const more = (ports?.length ?? 0) - shown.length;
  return (
    <Panel
      title="Serial ports"
      detail={!ports && !error && <Spinner />}
      action={
        more > 0 && (
          <Button variant="quiet" onPress={() => setShowAll(true)}>
            Show {more} built-in
          </Button>
        )
      }
    >
      {shown.length > 0 ? (
        <ul>
          {shown.map(({ path, name, usb, serialNumber }) => (
            <Choice
              key={path}
              icon={usb ? Usb : Cable}
              title={name ?? (usb ? 'USB serial port' : 'Built-in port')}
              detail={[path, serialNumber].filter(Boolean).join(' · ')}
              onChoose={() => onChoose(path)}
              action={<AsCanAdapter path={path} onChoose={onChoose} />}
            />
          ))}
        </ul>
      ) : (
        <EmptyState
          icon={Usb}
          title={
            error ? 'Cannot list the ports' : ports ? 'No USB port found' : 'Looking for ports…'
          }
        >
          {error ?? 'Plug in a device or an adapter, and it appears here.'}
        </EmptyState>
      )}
    </Panel>
  );
}
