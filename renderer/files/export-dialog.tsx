import { plural, t } from '@lingui/core/macro';
import { useEffect, useState, type ReactNode } from 'react';
import { EXPORT_FORMATS, type ExportFormat } from '../../shared/backup';
import type { StudioNode } from '../../shared/contract/models';
import type { SelectionInput, Written } from '../../shared/contract/offline';
import { receiveFile, whereIs } from '../host/files';
import { studio } from '../host/studio';
import { translated } from '../language/language';
import { defineTask } from '../state/tasks';
import { Checkbox } from '../ui/checkbox';
import { FormDialog } from '../ui/dialog';
import { SelectField } from '../ui/field';
import { Failure, Notice, Remark } from '../ui/notice';
import { Shown } from '../ui/shown';
import { PartField } from './part-field';

const FORMATS: Record<ExportFormat, [label: string, hint: string]> = {
  backup: [t`Backup`, t`Keeps types, limits and IDs.`],
  json: [t`ThingSet JSON`, t`Names and values, as the firmware library exports them.`],
  cbor: [t`ThingSet CBOR`, t`A map of ID to value, as the firmware library imports it.`],
  csv: ['CSV', t`For a spreadsheet. It can be restored again.`],
  xlsx: [t`Excel workbook`, t`Keeps leading zeros and long numbers. It can be restored again.`],
};

const exporting = defineTask<Written | undefined>();

interface Props {
  sourceId: string;
  /** What there is to choose from, unless `only` has been ticked already. */
  nodes?: StudioNode[];
  only?: string[];
  onClose: () => void;
}

export function ExportDialog({ sourceId, nodes, only, onClose }: Props): ReactNode {
  const [selection, setSelection] = useState<SelectionInput>(only ? { only } : {});
  const [format, setFormat] = useState<ExportFormat>('backup');
  const [secrets, setSecrets] = useState(false);
  const task = exporting.use(sourceId);
  useEffect(() => exporting.forgetError(sourceId), [sourceId, selection, format, secrets]);
  const close = (): void => {
    exporting.reset(sourceId);
    onClose();
  };
  const run = (): void =>
    void exporting.run(sourceId, async (job) => {
      const request = { sourceId, selection, format, secrets };
      const result = await studio.call('exportSelection', request, job);
      receiveFile(result?.delivery);
      return result;
    });

  return (
    <FormDialog
      title={
        only ? t`Export ${plural(only.length, { one: '# item', other: '# items' })}` : t`Export`
      }
      submit={t`Export`}
      cancel={t`Close`}
      isBusy={task.running}
      onClose={close}
      onSubmit={run}
    >
      {nodes && <PartField nodes={nodes} selection={selection} onChange={setSelection} />}
      <SelectField
        label={t`Format`}
        value={format}
        options={EXPORT_FORMATS.map((value) => ({ value, label: FORMATS[value][0] }))}
        onChange={(value) => setFormat(value as ExportFormat)}
        hint={FORMATS[format][1]}
      />
      {!only && <Checkbox label={t`Include secrets`} checked={secrets} onChange={setSecrets} />}
      <Failure title={t`Nothing was exported`} error={task.error} />
      {task.result && <Exported written={task.result} title={t`Exported`} />}
    </FormDialog>
  );
}

export function Exported({ written, title }: { written: Written; title: string }): ReactNode {
  return (
    <Shown>
      <Notice tone="good" title={title}>
        <code>{whereIs(written.delivery)}</code>
      </Notice>
      {written.warnings.map((warning) => (
        <Remark key={warning} tone="warning">
          {translated(warning)}
        </Remark>
      ))}
    </Shown>
  );
}
