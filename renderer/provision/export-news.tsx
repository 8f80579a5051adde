import { t } from '@lingui/core/macro';
import { X } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import type { Delivery } from '../../shared/contract/models';
import { receiveFile } from '../host/files';
import { defineTask } from '../state/tasks';
import { IconButton } from '../ui/button';
import { Failure, Notice } from '../ui/notice';

type Subject = 'units' | 'run';

export const exporting = defineTask<string | undefined>();

export function saveExport(subject: Subject, save: () => Promise<Delivery | undefined>): void {
  void exporting.run(subject, () => save().then(receiveFile));
}

/** Says where the file went, or why it did not. */
export function ExportNews({ of }: { of: Subject }): ReactNode {
  const { error, result: saved } = exporting.use(of);
  useEffect(() => () => void (exporting.isRunning(of) || exporting.reset(of)), [of]);
  const action = <IconButton label={t`Dismiss`} icon={X} onPress={() => exporting.reset(of)} />;
  // At a station, green is for a unit that has passed.
  return saved ? (
    <Notice tone="info" action={action}>{t`Saved as ${saved}.`}</Notice>
  ) : (
    <Failure title={t`Could not save`} error={error} action={action} />
  );
}
