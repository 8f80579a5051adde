import { plural, t } from '@lingui/core/macro';
import { Download, RefreshCw, Table2 } from 'lucide-react';
import { useDeferredValue, useEffect, useMemo, useState, type ReactNode } from 'react';
import type { DeviceInfo } from '../../shared/contract/models';
import { timeStepMs } from '../../shared/meaning';
import { places, trees } from '../devices/devices-store';
import { receiveFile } from '../host/files';
import { studio } from '../host/studio';
import { formats } from '../language/language';
import { Button, IconButton } from '../ui/button';
import { Checkbox } from '../ui/checkbox';
import { EmptyState } from '../ui/empty-state';
import { Failure, Remark } from '../ui/notice';
import { Page } from '../ui/page';
import { Select } from '../ui/select';
import { TaskProgress } from '../ui/task-progress';
import { Spacer, Toolbar } from '../ui/toolbar';
import { formatMoment } from '../values/display';
import { arrangeRows, headingOf, numberOf } from './arrange-rows';
import { ColumnPlot } from './column-plot';
import {
  refreshRecords,
  MAX_ROWS,
  arrange,
  exporting,
  loading,
  needsAll,
  openRecords,
  stopLoadingAll,
  tables,
} from './records-store';
import { useRecordLayout } from './record-layout';
import { RecordsTable } from './records-table';
import './records.css';

export function RecordsView({ device }: { device: DeviceInfo }): ReactNode {
  const nodes = trees.use(device.id, (tree) => tree.nodes);
  const chosen = places.use(device.id, (place) => place.records);
  const lists = nodes?.filter((node) => node.kind === 'records') ?? [];
  const path = (lists.find((list) => list.path === chosen) ?? lists[0])?.path;
  const isOnline = device.link === 'online';
  // The unit may have logged more while another view showed, or while it was away.
  useEffect(() => {
    if (path !== undefined && (isOnline || tables.get(device.id).path !== path))
      refreshRecords(device.id, path);
  }, [device.id, device.connections, isOnline, path]);
  if (path === undefined) {
    return (
      <Page>
        <EmptyState
          icon={Table2}
          title={nodes ? t`This device has no records` : t`The device has not been read yet`}
        >{t`Logs and other tables appear here. A login may show more.`}</EmptyState>
      </Page>
    );
  }
  const options = lists.map((list) => ({ value: list.path, label: list.title }));
  const choice = (
    <Select
      label={t`List`}
      value={path}
      options={options}
      onChange={(records) => places.update(device.id, { records })}
    />
  );
  return <RecordList key={path} device={device} path={path} choice={choice} />;
}

interface ListProps {
  device: DeviceInfo;
  path: string;
  choice: ReactNode;
}

function RecordList({ device: { id, link }, path, choice }: ListProps): ReactNode {
  const latest = tables.use(id, (state) => state);
  // Sorting many records must not hold up typing.
  const table = useDeferredValue(latest);
  const { count, columns, rows, loaded } = table;
  const order = useMemo(() => (needsAll(table) ? arrangeRows(table) : undefined), [table]);
  const [ruler, layout] = useRecordLayout(table);
  const load = loading.use(id);
  const save = exporting.use(id);
  const [decode, setDecode] = useState(false);
  const canDecode = columns.some((it) => it.flags ?? it.choices ?? timeStepMs(it));
  const offline = link !== 'online';
  const reload = (): void => void openRecords(id, path);
  const exportAs = (format: 'csv' | 'json'): void =>
    void exporting.run(id, async (job) => {
      const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
      const isArranged = latest.sort !== undefined || latest.filter.trim() !== '';
      const shown = {
        listId: latest.listId ?? '',
        order: isArranged ? arrangeRows(latest) : undefined,
      };
      const request = { deviceId: id, ...shown, format, decode, timeZone };
      return receiveFile(await studio.call('exportRecords', request, job));
    });
  const numeric = columns.filter((_, at) => !Number.isNaN(numberOf(rows[0]?.[at])));
  const total = Math.min(count ?? 0, MAX_ROWS);
  const describeCount = (count: number): (string | false | undefined)[] => [
    order && table.filter
      ? t`${formats.count(order.length)} of ${plural(count, { one: '# record', other: '# records' })}`
      : plural(count, { one: '# record', other: '# records' }),
    order && table.filter.trim() && t`an export holds these`,
    order && loaded < total && !load.running && t`only ${formats.count(loaded)} have been read`,
    (order?.length ?? count) > layout.mostRows || total < count
      ? t`the first ${formats.count(layout.mostRows)} are shown`
      : undefined,
  ];
  const progress = {
    label: t`Reading all records, ${formats.count(loaded)} so far`,
    done: loaded,
    total,
  };

  return (
    <>
      <Toolbar>
        {choice}
        <input
          type="search"
          aria-label={t`Filter the records`}
          placeholder={t`Filter`}
          value={latest.filter}
          onChange={(event) => arrange(id, { filter: event.target.value })}
        />
        <Select
          label={t`Column to plot`}
          value={latest.plotted ?? ''}
          options={[
            { value: '', label: t`No plot` },
            ...numeric.map((column) => ({
              value: column.name,
              label: t`Plot ${headingOf(column)}`,
            })),
          ]}
          onChange={(name) => arrange(id, { plotted: name || undefined })}
        />
        <Spacer />
        <IconButton
          label={t`Read the records again`}
          icon={RefreshCw}
          isDisabled={offline}
          onPress={reload}
        />
        {canDecode && (
          <Checkbox label={t`Export decoded too`} checked={decode} onChange={setDecode} />
        )}
        {(['csv', 'json'] as const).map((format) => (
          <Button
            key={format}
            icon={Download}
            isDisabled={offline || save.running || !count || (needsAll(latest) && load.running)}
            onPress={() => exportAs(format)}
          >
            {t`Export ${format.toUpperCase()}`}
          </Button>
        ))}
      </Toolbar>
      <div className="workspace">
        <Failure
          title={t`The records could not be read`}
          error={offline ? undefined : load.error}
          action={<Button isDisabled={offline} onPress={reload}>{t`Try again`}</Button>}
        />
        <Failure title={t`Nothing was exported`} error={save.error} />
        {order && table.plotted !== undefined && (
          <ColumnPlot key={table.plotted} table={table} order={order} />
        )}
        {count ? (
          <RecordsTable deviceId={id} table={table} order={order} layout={layout} />
        ) : (
          !load.error && (
            <EmptyState
              icon={Table2}
              title={count === 0 ? t`This list is empty` : t`Reading the records…`}
            />
          )
        )}
        <div ref={ruler} className="records-foot">
          <small role="status">{!!count && describeCount(count).filter(Boolean).join('; ')}</small>
          {table.time !== undefined && (
            <small>{t({ message: `Read ${formatMoment(table.time)}`, context: 'when' })}</small>
          )}
          {save.result && <Remark tone="good">{t`Saved ${save.result}`}</Remark>}
          <Spacer />
          {needsAll(latest) && loaded < total && (
            <TaskProgress
              task={{ ...load, progress }}
              label=""
              onCancel={() => stopLoadingAll(id)}
            />
          )}
          <TaskProgress task={save} label={t`Exporting`} />
        </div>
      </div>
    </>
  );
}
