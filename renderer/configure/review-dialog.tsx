import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { deviceName, type DeviceInfo } from '../../shared/contract/models';
import { counted } from '../../shared/format-value';
import { Button } from '../ui/button';
import { Dialog } from '../ui/dialog';
import { Tag } from '../ui/tag';
import { ChangeTable, type Change } from '../values/change-table';
import { roundingCaution } from './draft';
import { setReviewing, writeEdits, type StagedEdit } from './edits-store';

interface Props {
  device: DeviceInfo;
  staged: StagedEdit[];
  canWrite: boolean;
}

export function ReviewDialog({ device, staged, canWrite }: Props): ReactNode {
  const close = (): void => setReviewing(device.id, false);
  const changes = staged.map(({ item, draft, value, error }): Change => ({
    ...item,
    from: item.value,
    to: value,
    tag: error && <Tag label="Not valid" icon={X} tone="bad" />,
    note: item.class === 'secret' ? undefined : (error ?? roundingCaution(item, draft)),
  }));
  return (
    <Dialog
      wide
      title={`Review the edits to ${deviceName(device.identity)}`}
      onClose={close}
      onSubmit={() => void writeEdits(device.id)}
      actions={
        <>
          <p>Each value is read back after it is written.</p>
          <Button onPress={close}>Keep editing</Button>
          <Button type="submit" variant="primary" isDisabled={!canWrite} autoFocus>
            Write {counted(staged.length, 'edit')}
          </Button>
        </>
      }
    >
      <ChangeTable headings={['On the device', 'New value']} changes={changes} />
    </Dialog>
  );
}
