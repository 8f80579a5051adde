import { t } from '@lingui/core/macro';
import { useState, type ReactNode } from 'react';
import { studio } from '../host/studio';
import { defineTask } from '../state/tasks';
import { Checkbox } from '../ui/checkbox';
import { FormDialog } from '../ui/dialog';
import { Field } from '../ui/field';
import { Failure } from '../ui/notice';

const replacing = defineTask();

export function ReplaceDialog({
  fixture,
  onClose,
}: {
  fixture: number;
  onClose: () => void;
}): ReactNode {
  const [serial, setSerial] = useState('');
  const [rework, setRework] = useState(false);
  const { running, error } = replacing.use(String(fixture));
  const close = (): void => {
    replacing.reset(String(fixture));
    onClose();
  };
  const submit = async (): Promise<void> => {
    await studio.call('expectReplacement', { fixture, serial, rework: rework || undefined });
    onClose();
  };
  return (
    <FormDialog
      title={t`Replace a unit's board`}
      submit={t`Replace with the next board`}
      isBusy={running}
      onClose={close}
      onSubmit={() => replacing.run(String(fixture), submit)}
    >
      <div className="stack">
        <p>
          {t`The next board on fixture ${fixture + 1} takes over the unit's serial number. The old board loses it, and the record says so.`}
        </p>
        <Field
          label={t`Serial number`}
          required
          autoFocus
          value={serial}
          onChange={(event) => setSerial(event.target.value)}
        />
        <Checkbox
          label={t`Even if the new board has a number`}
          hint={t`It gives that one up.`}
          checked={rework}
          onChange={setRework}
        />
        <Failure error={error} />
      </div>
    </FormDialog>
  );
}
