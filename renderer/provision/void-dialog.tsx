import { t } from '@lingui/core/macro';
import { useState, type ReactNode } from 'react';
import type { UnitRecord } from '../../shared/provision';
import { studio } from '../host/studio';
import { defineTask } from '../state/tasks';
import { Button } from '../ui/button';
import { Dialog } from '../ui/dialog';
import { Field } from '../ui/field';
import { Failure } from '../ui/notice';
import { noteStoreChange, useStation } from './station-store';

const voiding = defineTask();

interface Props {
  record: UnitRecord;
  store: string;
  onClose: () => void;
}

export function VoidDialog({
  record: { id, nodeId = '', scan },
  store,
  onClose,
}: Props): ReactNode {
  const [reason, setReason] = useState('');
  const operator = useStation(({ settings }) => settings?.operator ?? '');
  const { running, error } = voiding.use(id);
  const submit = async (): Promise<void> => {
    await studio.call('voidScan', { store, nodeId, scan, operator, reason });
    noteStoreChange();
    onClose();
  };
  return (
    <Dialog
      title={t`Void the scan ${scan ?? ''}?`}
      role="alertdialog"
      onClose={onClose}
      // A scanner that types into the reason must not also confirm it.
      onSubmit={() => undefined}
      actions={
        <>
          <Button onPress={onClose}>{t`Cancel`}</Button>
          <Button
            variant="danger"
            isBusy={running}
            onPress={() => void voiding.run(id, submit)}
          >{t`Void scan`}</Button>
        </>
      }
    >
      <div className="stack">
        <p>
          {t`This unit's runs under that label stay on record, and no longer count. A serial number from the label is free again. The unit must be run anew.`}
        </p>
        <Field
          label={t`Reason`}
          autoFocus
          value={reason}
          onChange={(event) => setReason(event.target.value)}
        />
        <Failure error={error} />
      </div>
    </Dialog>
  );
}
