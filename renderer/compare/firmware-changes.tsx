import { t } from '@lingui/core/macro';
import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { InterfaceView } from '../../shared/contract/offline';
import {
  CHANGE_LABELS,
  formatOlder,
  noteOn,
  verdictOf,
  type InterfaceChange,
} from '../../shared/interface';
import type { Subject } from '../files/subjects';
import { receiveFile } from '../host/files';
import { studio } from '../host/studio';
import { translated } from '../language/language';
import { Button } from '../ui/button';
import { Notice, Remark, type Tone } from '../ui/notice';
import { Panel } from '../ui/panel';
import { Select } from '../ui/select';
import { Table, unseen } from '../ui/table';
import { Tag } from '../ui/tag';
import { acting, placeSource } from './compare-store';

const TONES: Record<InterfaceView['backups' | 'images']['state'], Tone> = {
  fit: 'good',
  mapped: 'warning',
  partly: 'warning',
  unknown: 'warning',
  ignored: 'warning',
  misread: 'bad',
};

export function FirmwareSides(props: { sourceIds: string[]; subjects: Subject[] }): ReactNode {
  const { sourceIds, subjects } = props;
  if (subjects.length < 2) return null;
  const options = subjects.map(({ id, label, info: { identity } }) => ({
    value: id,
    label: identity.firmware ? `${identity.firmware} · ${label}` : label,
  }));
  return ([0, 1] as const).map((place) => (
    <label key={place} className="compare-from">
      <span className="muted">{place === 0 ? t`Old` : t`New`}</span>
      <Select
        label={place === 0 ? t`Old firmware` : t`New firmware`}
        value={sourceIds[place] ?? ''}
        options={options}
        onChange={(id) => void placeSource(id, place)}
      />
    </label>
  ));
}

export function FirmwareChanges({ view }: { view: InterfaceView }): ReactNode {
  const { changes, backups, images, older, warnings } = view;
  const saveMapping = (): Promise<void> =>
    acting.run('', async () =>
      receiveFile(await studio.call('saveMapping', { mapping: older?.paths ?? {} })),
    );
  return (
    <div className="stack firmware-changes">
      <Notice tone={view.ok ? 'good' : 'warning'} title={translated(verdictOf(view))} />
      <div className="firmware-fitness">
        {[backups, images].map(({ state, text, reasons }, at) => (
          <Notice key={at} tone={TONES[state]} title={translated(text)}>
            {reasons.length > 0 &&
              reasons.map((reason) => <p key={reason}>{translated(reason)}</p>)}
          </Notice>
        ))}
      </div>
      {changes.length > 0 && (
        <div className="panel">
          <Table
            label={t`Changes`}
            className="fixed"
            headings={[
              t({ message: 'Change', context: 'noun' }),
              t`Object`,
              [t`Old`, view.old.firmware].filter(Boolean).join(', '),
              [t`New`, view.new.firmware].filter(Boolean).join(', '),
              unseen(t`Effect`),
            ]}
            nameColumn={1}
            noteColumn={2}
            rows={changes}
            keyOf={({ kind, path }) => `${kind} ${path}`}
            cellsOf={cellsOf}
            noteOf={(change) => translated(noteOn(change))}
          />
        </div>
      )}
      {warnings.map((warning) => (
        <Remark key={warning} tone="info">
          {translated(warning)}
        </Remark>
      ))}
      {older && (
        <Panel
          title={t`Draft for the new firmware’s profile`}
          detail={t`Check each path`}
          action={<Button onPress={() => void saveMapping()}>{t`Save as a mapping…`}</Button>}
        >
          <pre>{formatOlder(older)}</pre>
        </Panel>
      )}
    </div>
  );
}

function cellsOf({ kind, path, before, after, breaks }: InterfaceChange): ReactNode[] {
  return [
    translated(CHANGE_LABELS[kind]),
    path ? <code key="path">{path}</code> : t`The firmware`,
    kind === 'renamed' ? '' : translated(before),
    kind === 'renamed' ? <code key="new">{after}</code> : translated(after),
    breaks && <Tag key="effect" label={t`Breaks`} icon={TriangleAlert} tone="warning" />,
  ];
}
