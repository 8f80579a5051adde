import { useState, type ReactNode } from 'react';
import type { StudioNode } from '../../shared/contract/models';
import type { SelectionInput } from '../../shared/contract/offline';
import { showRestore } from '../backups/backup-actions';
import { studio } from '../host/studio';
import { Button } from '../ui/button';
import { Dialog } from '../ui/dialog';
import { Notice } from '../ui/notice';
import { Select } from '../ui/select';
import { requireValid, workingOnFile } from './files-store';
import { Field, PartField } from './part-field';
import { useSubjects } from './subjects';

interface Props {
  fileId: string;
  nodes: StudioNode[];
  onClose: () => void;
}

export function RestoreDialog({ fileId, nodes, onClose }: Props): ReactNode {
  const { devices } = useSubjects();
  const [chosen, setChosen] = useState<string>();
  const [selection, setSelection] = useState<SelectionInput>({});
  const target = devices.find(({ id }) => id === chosen) ?? devices[0];
  const plan = (): void => {
    onClose();
    if (!target) return;
    void workingOnFile.run(fileId, async () => {
      await requireValid(fileId);
      showRestore(target.id, await studio.call('holdSelection', { sourceId: fileId, selection }));
    });
  };
  return (
    <Dialog
      title="Restore onto a device"
      onClose={onClose}
      onSubmit={plan}
      actions={
        <>
          <Button onPress={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" isDisabled={!target}>
            Show the plan
          </Button>
        </>
      }
    >
      <PartField nodes={nodes} selection={selection} onChange={setSelection} />
      {target ? (
        <Field label="Device" hint="Nothing is written until you accept the plan.">
          <Select
            label="Device"
            value={target.id}
            options={devices.map(({ id, label }) => ({ value: id, label }))}
            onChange={setChosen}
          />
        </Field>
      ) : (
        <Notice tone="info">Connect a device first. This file stays open meanwhile.</Notice>
      )}
    </Dialog>
  );
}
