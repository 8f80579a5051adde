import { Download, Search } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { UnitRecord } from '../../shared/provision';
import { studio } from '../host/studio';
import { defineTask } from '../state/tasks';
import { Button } from '../ui/button';
import { Failure, Remark } from '../ui/notice';
import { Panel } from '../ui/panel';
import { Tag } from '../ui/tag';
import { RecordDialog } from './record-dialog';
import { STATION_ID } from './station-store';
import { useExport } from './use-export';
import { VERDICT_LOOKS, formatTime } from './verdicts';

const searching = defineTask('find unit');

export function UnitSearch({ store }: { store: string }): ReactNode {
  const [unit, setUnit] = useState('');
  const [found, setFound] = useState<{ unit: string; records: UnitRecord[] }>();
  const [opened, setOpened] = useState<UnitRecord>();
  const search = searching.use(STATION_ID);
  const exporting = useExport();
  const save = (onlyToday: boolean): void =>
    exporting.run(() => studio.call('exportUnits', { store, onlyToday }));

  return (
    <Panel title="Unit records">
      <div className="panel-body stack">
        <form
          className="unit-search"
          role="search"
          onSubmit={(event) => {
            event.preventDefault();
            setFound(undefined);
            void searching.run(STATION_ID, async () =>
              setFound({ unit, records: await studio.call('findUnit', { store, unit }) }),
            );
          }}
        >
          <input
            type="search"
            aria-label="Serial number or node ID"
            placeholder="Serial number or node ID"
            spellCheck={false}
            required
            value={unit}
            onChange={(event) => setUnit(event.target.value)}
          />
          <Button type="submit" icon={Search} isBusy={search.running}>
            Search
          </Button>
          <span className="spacer" />
          <Button
            variant="quiet"
            icon={Download}
            isBusy={exporting.running}
            onPress={() => save(true)}
          >
            Today as CSV
          </Button>
          <Button
            variant="quiet"
            icon={Download}
            isBusy={exporting.running}
            onPress={() => save(false)}
          >
            All as CSV
          </Button>
        </form>
        <Failure title="Could not search" error={search.error} />
        {exporting.notice}
        {found?.records.length === 0 && (
          <Remark tone="info">The store has no record of {found.unit}.</Remark>
        )}
      </div>
      {found && found.records.length > 0 && <Runs records={found.records} onOpen={setOpened} />}
      {opened && (
        <RecordDialog record={opened} store={store} onClose={() => setOpened(undefined)} />
      )}
    </Panel>
  );
}

function Runs({
  records,
  onOpen,
}: {
  records: UnitRecord[];
  onOpen: (record: UnitRecord) => void;
}): ReactNode {
  return (
    <table className="plain-table runs" aria-label="Runs">
      <thead>
        <tr>
          {['Started', 'Result', 'Serial number', 'Reason'].map((title) => (
            <th key={title}>{title}</th>
          ))}
          <th>
            <span className="unseen">Details</span>
          </th>
        </tr>
      </thead>
      <tbody>
        {records.map((record) => (
          <tr key={record.id}>
            <td>{formatTime(record.started)}</td>
            <td>
              <Tag label={record.outcome} {...VERDICT_LOOKS[record.outcome]} />
            </td>
            <td>{record.serial ?? '–'}</td>
            <td>{record.reason}</td>
            <td>
              <Button onPress={() => onOpen(record)}>Record</Button>
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
