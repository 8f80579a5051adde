import { plural, t } from '@lingui/core/macro';
import { Download, Search } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { studio } from '../host/studio';
import { translated } from '../language/language';
import { PasswordButton } from '../passwords/password-prompt';
import { Button } from '../ui/button';
import { Failure, Remark } from '../ui/notice';
import { Panel } from '../ui/panel';
import { Table, unseen } from '../ui/table';
import { Tag } from '../ui/tag';
import { exporting, saveExport } from './export-news';
import { RecordDialog } from './record-dialog';
import { useStoreVersion } from './station-store';
import { useAnswer } from './use-answer';
import { VERDICT_LOOKS, VERDICT_WORDS, formatTime } from './verdicts';

function describeFound(name: string, isPart: boolean, total: number, listed: number): string {
  const runs = plural(total, { one: '# run', other: '# runs' });
  const named = isPart
    ? t`${runs} of units that match “${name}”`
    : t({ message: `${runs} of ${name}`, context: 'runs of a unit' });
  const found = name ? named : t`${runs} today`;
  return listed < total ? t`${found}, of which the last ${listed} are listed` : found;
}

export function UnitSearch({ store }: { store: string }): ReactNode {
  const [unit, setUnit] = useState('');
  const [sought, setSought] = useState({ unit: '', count: 0 });
  const [opened, setOpened] = useState<string>();
  const {
    value: found,
    problem,
    error,
  } = useAnswer(
    JSON.stringify([sought.unit, store]),
    async (signal) =>
      sought.unit
        ? studio.call('findUnit', { store, unit: sought.unit }, { signal })
        : { ...(await studio.call('listToday', { store })), isPart: false },
    `${useStoreVersion()} ${sought.count}`,
  );

  const isSaving = exporting.use('units').running;
  const save = (onlyToday: boolean): void =>
    saveExport('units', () => studio.call('exportUnits', { store, onlyToday }));

  return (
    <Panel
      title={t`Unit records`}
      detail={found && describeFound(sought.unit, found.isPart, found.total, found.runs.length)}
    >
      <div className="panel-body stack">
        <form
          className="button-row"
          role="search"
          onSubmit={(event) => {
            event.preventDefault();
            setSought({ unit: unit.trim(), count: sought.count + 1 });
          }}
        >
          <input
            type="search"
            aria-label={t`Serial number or node ID`}
            placeholder={t`A number, or a part of one`}
            spellCheck={false}
            required
            value={unit}
            onChange={({ target: { value } }) => {
              setUnit(value);
              if (!value) setSought({ unit: '', count: 0 });
            }}
          />
          <Button
            type="submit"
            icon={Search}
            isBusy={sought.unit !== '' && !found && !problem}
          >{t`Search`}</Button>
          <span className="spacer" />
          <Button
            variant="quiet"
            icon={Download}
            isBusy={isSaving}
            onPress={() => save(true)}
          >{t`Today as CSV`}</Button>
          <Button
            variant="quiet"
            icon={Download}
            isBusy={isSaving}
            onPress={() => save(false)}
          >{t`All as CSV`}</Button>
        </form>
        <Failure
          title={t`Could not read the store`}
          error={problem}
          action={<PasswordButton error={error} />}
        />
        {sought.unit && found?.total === 0 && (
          <Remark tone="info">{t`The store has no record of ${sought.unit}.`}</Remark>
        )}
      </div>
      {found && found.total > 0 && (
        <Table
          label={t`Runs`}
          className="runs scrolls"
          headings={[
            t`Started`,
            t`Result`,
            t`Unit`,
            t`Recipe`,
            { ...unseen(t`Details`), className: 'actions' },
          ]}
          nameColumn={2}
          rows={found.runs}
          keyOf={({ id }) => id}
          // Why a run was voided is in a user's words.
          noteOf={({ verdict, reason }) => (verdict === 'VOID' ? reason : translated(reason))}
          noteColumn={1}
          cellsOf={({ id, started, verdict, serial, nodeId, recipe }) => [
            formatTime(started),
            <Tag label={VERDICT_WORDS[verdict]} {...VERDICT_LOOKS[verdict]} />,
            serial ?? nodeId ?? '–',
            recipe,
            <Button onPress={() => setOpened(id)}>
              {t({ message: 'Record', context: 'of a unit' })}
            </Button>,
          ]}
        />
      )}
      {opened && <RecordDialog id={opened} store={store} onClose={() => setOpened(undefined)} />}
    </Panel>
  );
}
