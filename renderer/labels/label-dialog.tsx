import { plural, t } from '@lingui/core/macro';
import { Replace } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import {
  LABEL_FIELDS,
  LABEL_LENGTHS,
  nameKey,
  unitName,
  type Label,
  type LabelChange,
  type LabelField,
} from '../../shared/labels';
import type { Identity } from '../../shared/tree';
import { studio } from '../host/studio';
import { defineTask } from '../state/tasks';
import { Button } from '../ui/button';
import { ComboBox } from '../ui/combo-box';
import { FormDialog } from '../ui/dialog';
import { Field } from '../ui/field';
import { Failure } from '../ui/notice';
import {
  askWhatIsReplaced,
  closeLabelling,
  labelOf,
  useLabelling,
  useLabels,
} from './labels-store';
import { ReplaceDialog } from './replace-dialog';
import './labels.css';

const MOST_OFFERS = 6;
const saving = defineTask();

export function LabelDialogs(): ReactNode {
  const { units, replacement, former } = useLabelling();
  if (replacement) return <ReplaceDialog unit={replacement} former={former} />;
  return units && <LabelDialog units={units} />;
}

/** Of several units, it shows what they have in common. Only what is edited is saved. */
function LabelDialog({ units }: { units: Partial<Identity>[] }): ReactNode {
  const all = [...useLabels((state) => state.labels).values()];
  const [change, setChange] = useState<LabelChange>({});
  const { running, error } = saving.use('');
  const only = units.length === 1 ? units[0] : undefined;
  const held = (field: LabelField): Set<string> =>
    new Set(units.map(({ nodeId }) => labelOf(nodeId)?.[field] ?? ''));
  const common = (field: LabelField): string =>
    held(field).size > 1 ? '' : [...held(field)].join();

  const site = change.site ?? common('site');
  const neighbours = all.filter((it) => it.site && nameKey(it.site) === nameKey(site));
  const [customer, ...otherCustomers] = valuesOf(neighbours, 'customer');
  // What saving will make of a move is shown before.
  const moved: LabelChange =
    nameKey(site) === nameKey(common('site'))
      ? {}
      : { battery: '', customer: otherCustomers.length > 0 ? undefined : customer };
  const textOf = (field: LabelField): string => change[field] ?? moved[field] ?? common(field);
  const edit = (field: LabelField, text: string): void => {
    saving.forgetError('');
    setChange({ ...change, [field]: text });
  };
  const close = (): void => {
    saving.reset('');
    closeLabelling();
  };
  const save = (then: () => void): Promise<void> =>
    saving.run('', async () => {
      const nodeIds = units.flatMap(({ nodeId }) => nodeId ?? []);
      if (LABEL_FIELDS.some((field) => field in change))
        await studio.call('setLabels', { nodeIds, change });
      then();
    });

  const choice = (field: LabelField, label: string, among: Label[]): ReactNode => (
    <div className="field">
      <span aria-hidden>{label}</span>
      <ComboBox
        label={label}
        autoFocus={!only && field === 'site'}
        placeholder={held(field).size > 1 && !(field in change) ? t`Each keeps its own` : undefined}
        maxLength={LABEL_LENGTHS[field]}
        value={textOf(field)}
        onChange={(text) => edit(field, text)}
        options={valuesOf(among, field)
          .filter((it) => nameKey(it).includes(nameKey(textOf(field))))
          .slice(0, MOST_OFFERS)
          .map((key) => ({ key, title: key }))}
      />
    </div>
  );
  return (
    <FormDialog
      title={
        only
          ? t`Name and site of ${only.nodeId ?? ''}`
          : t`Site of ${plural(units.length, { one: '# unit', other: '# units' })}`
      }
      submit={t`Save`}
      isBusy={running}
      onSubmit={() => save(closeLabelling)}
      onClose={close}
      actions={
        only && (
          <span className="label-aside">
            <Button
              variant="quiet"
              icon={Replace}
              onPress={() => void save(() => askWhatIsReplaced(only))}
            >{t`It replaces a unit…`}</Button>
          </span>
        )
      }
    >
      <div className="label-form">
        {only && (
          <Field
            label={t`Name`}
            autoFocus
            placeholder={unitName(only)}
            maxLength={LABEL_LENGTHS.name}
            value={textOf('name')}
            onChange={({ target }) => edit('name', target.value)}
          />
        )}
        {choice('site', t`Site`, all)}
        {choice('customer', t`Customer`, all)}
        {choice('battery', t`Battery`, neighbours)}
      </div>
      <small className="muted">{t`Units of a site on the same battery are checked against each other.`}</small>
      {only && (
        <label className="field">
          {t({ message: 'Notes', context: 'of a user' })}
          <textarea
            className="notes-field"
            maxLength={LABEL_LENGTHS.note}
            value={textOf('note')}
            onChange={({ target }) => edit('note', target.value)}
          />
          <small className="muted">{t`All this is kept on this computer, and is printed in the service report.`}</small>
        </label>
      )}
      <Failure error={error} />
    </FormDialog>
  );
}

const valuesOf = (labels: Label[], field: LabelField): string[] =>
  [...new Set(labels.flatMap((it) => it[field] ?? []))].sort();
