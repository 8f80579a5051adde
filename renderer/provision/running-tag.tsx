import { Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { Tag } from '../ui/tag';
import { useStation } from './station-store';

/** A station goes on writing to units while another view is on screen. */
export function RunningTag(): ReactNode {
  const open = useStation(({ state }) => state !== undefined);
  return open && <Tag label="Running" icon={Play} tone="info" />;
}
