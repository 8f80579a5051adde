import { useState } from 'react';
import { messageOf } from '../../shared/errors';
import type { PortInfo } from '../../shared/ports';
import { studio } from '../host/studio';
import { useRepeat } from '../state/use-repeat';

const SCAN_MS = 2000;

/** The serial ports, kept up to date as adapters are plugged in. */
export function usePorts(): { ports?: PortInfo[]; error?: string } {
  const [state, setState] = useState<ReturnType<typeof usePorts>>({});
  useRepeat(SCAN_MS, () =>
    studio.call('listPorts', {}).then(
      (ports) => setState({ ports }),
      (error: unknown) => setState({ error: messageOf(error) }),
    ),
  );
  return state;
}
