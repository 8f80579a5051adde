import { History, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { deviceName, type DeviceInfo } from '../../shared/contract/models';
import { roundingNote } from '../../shared/format-value';
import { draftOf } from '../configure/draft';
import { setReviewing, stage } from '../configure/edits-store';
import { places, values } from '../devices/devices-store';
import { closeOverlay } from '../frame/overlays';
import { Button, IconButton } from '../ui/button';
import { Dialog } from '../ui/dialog';
import { EmptyState } from '../ui/empty-state';
import { Tag } from '../ui/tag';
import { ChangeTable, type Change } from '../values/change-table';
import { OUTCOME_TAGS } from '../values/tags';
import { histories, type HistoryEntry } from './history-store';

export function HistoryDialog({ device }: { device: DeviceInfo }): ReactNode {
  const entries = histories.use(device.id, (state) => state.entries);
  const { items } = values.get(device.id);
  const undo = ({ path, before }: HistoryEntry): void => {
    closeOverlay();
    places.update(device.id, { view: 'configure' });
    stage(device.id, path, draftOf(before));
    setReviewing(device.id, true);
  };
  const changes = entries.flatMap((entry): Change[] => {
    const item = items.get(entry.path);
    if (!item) return [];
    const { before, status, time } = entry;
    const rounding = roundingNote(before);
    const tag = (
      <>
        {before && before.type !== 'null' && (
          <IconButton
            label={`Undo the write of ${item.title}`}
            icon={Undo2}
            onPress={() => undo(entry)}
          />
        )}
        <small>{new Date(time).toLocaleTimeString()}</small>
        {status !== 'written' && <Tag {...OUTCOME_TAGS[status]} />}
      </>
    );
    const note = rounding && `The old value was read ${rounding}, so an undo may miss it slightly.`;
    return [{ ...item, from: before, to: entry.after ?? entry.wanted, tag, note }];
  });
  return (
    <Dialog
      wide
      title={`Writes to ${deviceName(device.identity)}`}
      onClose={closeOverlay}
      onSubmit={closeOverlay}
      actions={
        <>
          <p>Undo stages the old value, for you to review and write.</p>
          <Button type="submit" autoFocus>
            Close
          </Button>
        </>
      }
    >
      {changes.length > 0 ? (
        <ChangeTable headings={['Before', 'Written']} changes={changes} />
      ) : (
        <EmptyState icon={History} title="Nothing has been written yet">
          Edits and restores are listed here with the values that they replaced.
        </EmptyState>
      )}
    </Dialog>
  );
}
