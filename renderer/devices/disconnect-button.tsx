import { Unplug } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { counted } from '../../shared/format-value';
import { IconButton } from '../ui/button';
import { Confirm } from '../ui/confirm';

interface Props {
  /** How many edits would be lost. */
  staged: number;
  onDisconnect: () => void;
}

export function DisconnectButton({ staged, onDisconnect }: Props): ReactNode {
  const [asking, setAsking] = useState(false);
  return (
    <>
      <IconButton
        label="Disconnect"
        icon={Unplug}
        onPress={() => (staged > 0 ? setAsking(true) : onDisconnect())}
      />
      {asking && (
        <Confirm
          title="Disconnect without writing?"
          action="Discard and disconnect"
          cancel="Stay connected"
          onClose={() => setAsking(false)}
          onConfirm={onDisconnect}
        >
          <p>{counted(staged, 'staged edit')} will be lost.</p>
        </Confirm>
      )}
    </>
  );
}
