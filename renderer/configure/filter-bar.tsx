import { FileDiff, History } from 'lucide-react';
import type { ReactNode } from 'react';
import type { DeviceInfo } from '../../shared/contract/models';
import { readTree } from '../devices/device-actions';
import { places, type Filter } from '../devices/devices-store';
import { showOverlay } from '../frame/overlays';
import { Button } from '../ui/button';
import { Remark } from '../ui/notice';
import { Segments, Spacer, Toolbar } from '../ui/toolbar';
import { baselines, chooseBaseline, comparing } from './filters';

const FILTERS: Record<Filter, string> = {
  all: 'All',
  settings: 'Settings',
  edited: 'Edited',
  differs: 'Differs from backup',
  pinned: 'Pinned',
};

export function FilterBar({ device: { id } }: { device: DeviceInfo }): ReactNode {
  const filter = places.use(id, (place) => place.filter);
  const backup = baselines.use(id, (baseline) => baseline.name);
  const { error } = comparing.use(id);
  const choose = (): void => void chooseBaseline(id, () => readTree(id));
  return (
    <Toolbar>
      <Segments
        label="Show"
        options={FILTERS}
        chosen={[filter]}
        onChange={([next]) => {
          comparing.reset(id);
          if (next === 'differs' && !backup) choose();
          else places.update(id, { filter: next });
        }}
      />
      {filter === 'differs' && (
        <Button variant="quiet" icon={FileDiff} onPress={choose}>
          <span className="truncated baseline-name">{backup}</span>
        </Button>
      )}
      <Spacer />
      <Button variant="quiet" icon={History} onPress={() => showOverlay('history')}>
        History
      </Button>
      {error && <Remark tone="bad">{error}</Remark>}
    </Toolbar>
  );
}
