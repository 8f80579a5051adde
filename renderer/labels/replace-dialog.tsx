import { t } from '@lingui/core/macro';
import { useState, type ReactNode } from 'react';
import { placeOf, unitKey, unitName } from '../../shared/labels';
import type { Handover, LibraryUnit } from '../../shared/library';
import type { Identity } from '../../shared/tree';
import { showRestore } from '../backups/backup-actions';
import { useDevices } from '../devices/devices-store';
import { search } from '../find/search';
import { studio } from '../host/studio';
import { translated } from '../language/language';
import { useUnits } from '../library/use-library';
import { defineTask } from '../state/tasks';
import { ComboBox } from '../ui/combo-box';
import { FormDialog, Sheet } from '../ui/dialog';
import { Failure, Notice } from '../ui/notice';
import { formatMoment } from '../values/display';
import { closeLabelling } from './labels-store';

const MOST_OFFERS = 6;
const replacing = defineTask<Handover>();
const offering = defineTask();

function close(): void {
  for (const task of [replacing, offering]) task.reset('');
  closeLabelling();
}

interface Props {
  unit: Partial<Identity>;
  former?: string;
}

/** Gives a unit the place of another, and then offers it that one's settings. */
export function ReplaceDialog({ unit, former }: Props): ReactNode {
  const { nodeId = '', type } = unit;
  const { known, problem } = useUnits();
  const [text, setText] = useState('');
  const [key, setKey] = useState(former && unitKey(former));
  const { running, error, result } = replacing.use('');
  if (result) return <Offer nodeId={nodeId} {...result} />;

  const isAlike = ({ device }: LibraryUnit): number => Number(device.type === type);
  const candidates = (known?.units ?? [])
    .filter((it) => it.device.nodeId && it.key !== unitKey(nodeId) && !it.label?.replacedBy)
    .sort((a, b) => isAlike(b) - isAlike(a));
  const old = candidates.find((it) => it.key === key);
  const options = candidates.map(({ key, device, label }) => {
    const [title, detail] = [unitName(device, label), placeOf(label)];
    const haystack = [title, detail, key, device.type].join(' ').toLowerCase();
    return { key, title, detail, aside: device.nodeId, haystack };
  });
  return (
    <FormDialog
      title={t`Which unit does ${nodeId} replace?`}
      submit={t`Take its place`}
      isBusy={running}
      isDisabled={!old}
      onClose={close}
      onSubmit={() =>
        replacing.run('', () => studio.call('replaceUnit', { nodeId, type, replaces: key ?? '' }))
      }
    >
      <div className="replaced-choice">
        {' '}
        <ComboBox
          label={t`The old unit`}
          placeholder={t`Name, site or node ID`}
          autoFocus
          value={text}
          onChange={(typed) => {
            setText(typed);
            setKey(undefined);
          }}
          options={old ? [] : search(options, text).best.slice(0, MOST_OFFERS)}
          onPick={(option) => {
            setText(option.title);
            setKey(option.key);
          }}
        />
      </div>
      {known && !old && search(options, text).total === 0 && (
        <p className="muted">{t`The library has no such unit in service.`}</p>
      )}
      {old && (
        <Notice
          tone="info"
          title={[unitName(old.device, old.label), placeOf(old.label)].filter(Boolean).join(' · ')}
        >
          {t`${old.device.nodeId ?? ''} hands on its name, site, customer, battery and notes, and keeps its backups. Nothing is written to the new unit yet.`}
        </Notice>
      )}
      <Failure error={error ?? problem} />
    </FormDialog>
  );
}

function Offer({
  nodeId,
  label,
  replaces,
  backup,
  warnings,
}: Handover & { nodeId: string }): ReactNode {
  // Another unit may have come to its address meanwhile.
  const device = useDevices(({ devices }) =>
    devices.find(({ identity, link }) => identity.nodeId === nodeId && link === 'online'),
  );
  const { running, error } = offering.use('');
  const title = label.name
    ? t`This unit is now ${label.name}`
    : t`This unit has replaced ${replaces ?? ''}`;
  const notices = warnings.map((warning) => (
    <Notice key={warning} tone="warning">
      {translated(warning)}
    </Notice>
  ));
  if (!backup || !device)
    return (
      <Sheet title={title} onClose={close}>
        {backup && <p>{t`Connect it, and its Backups will offer the old unit’s settings.`}</p>}
        {notices}
      </Sheet>
    );
  const review = (): Promise<void> =>
    offering.run('', async () => {
      showRestore(device.id, await studio.call('holdFromLibrary', { name: backup.name }));
      close();
    });
  return (
    <FormDialog
      title={title}
      submit={t`Review the settings`}
      cancel={t`Later`}
      isBusy={running}
      onSubmit={review}
      onClose={close}
    >
      <p>
        {t`The library has the old unit’s settings of ${formatMoment(backup.created)}. You see what differs before anything is written. The new unit keeps its own calibration.`}
      </p>
      {notices}
      <Failure error={error} />
    </FormDialog>
  );
}
