import { t } from '@lingui/core/macro';
import { Trans } from '@lingui/react/macro';
import { useState, type ReactNode } from 'react';
import { describeContents, type SiteExport } from '../../shared/library';
import { receiveFile } from '../host/files';
import { studio } from '../host/studio';
import { translated } from '../language/language';
import { defineTask } from '../state/tasks';
import { Checkbox } from '../ui/checkbox';
import { FormDialog, Sheet } from '../ui/dialog';
import { Failure, Notice } from '../ui/notice';
import { TaskProgress } from '../ui/task-progress';

const exporting = defineTask<(SiteExport & { savedAs?: string }) | undefined>();

export function ExportSiteDialog(props: { site: string; onClose: () => void }): ReactNode {
  const { site } = props;
  const [secrets, setSecrets] = useState(false);
  const task = exporting.use('');
  const close = (): void => {
    exporting.reset('');
    props.onClose();
  };
  const save = (): Promise<void> =>
    exporting.run('', async (job) => {
      const saved = await studio.call('exportSite', { site, secrets }, job);
      return saved && { ...saved, savedAs: receiveFile(saved.delivery) };
    });
  if (task.result)
    return (
      <Sheet title={t`Exported ${site}`} onClose={close}>
        <Notice tone="good" title={t`Saved as ${task.result.savedAs ?? ''}`}>
          {t`It holds ${translated(describeContents(task.result))}.`}
        </Notice>
        {task.result.warnings.map((warning) => (
          <Notice key={warning} tone="warning">
            {translated(warning)}
          </Notice>
        ))}
      </Sheet>
    );
  return (
    <FormDialog
      title={t`Export ${site}`}
      submit={t`Export`}
      isBusy={task.running}
      onSubmit={save}
      onClose={close}
    >
      <p>
        <Trans>
          One file for a colleague: the site’s units with their notes, backups and journals, its
          standards, and the profiles that they need.
        </Trans>
      </p>
      <Checkbox
        label={t`With secrets`}
        hint={t`The passwords and keys in backups, standards and notes, and text that could be one`}
        checked={secrets}
        onChange={setSecrets}
      />
      <TaskProgress task={task} label={t`Packing`} />
      <Failure title={t`The site was not exported`} error={task.error} />
    </FormDialog>
  );
}
