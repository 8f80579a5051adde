import { plural, t } from '@lingui/core/macro';
import { Trans } from '@lingui/react/macro';
import { Columns3, FileOutput, Plus, RefreshCw, X } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { countDifferences } from '../../shared/backup';
import { isGood } from '../../shared/outcome';
import { explain } from '../../shared/reasons';
import { CLASS_LABELS } from '../backups/plan-sections';
import { chooseAndOpenFile, openingFile } from '../files/files-store';
import { useSubjects } from '../files/subjects';
import { formats, translated } from '../language/language';
import { IconButton } from '../ui/button';
import { Checkbox } from '../ui/checkbox';
import { EmptyState } from '../ui/empty-state';
import { MenuButton } from '../ui/menu-button';
import { Failure, Notice } from '../ui/notice';
import { Page, PageNews } from '../ui/page';
import { ScreenHeader } from '../ui/screen-header';
import { TaskProgress } from '../ui/task-progress';
import { Segments, Spacer, Toolbar } from '../ui/toolbar';
import { formatMoment } from '../values/display';
import {
  acting,
  compare,
  comparing,
  exportComparison,
  exportFirmwareChanges,
  useCompare,
} from './compare-store';
import { CompareTable } from './compare-table';
import { FirmwareChanges, FirmwareSides } from './firmware-changes';
import { TickedBar } from './ticked-bar';
import './compare.css';

export function CompareScreen(): ReactNode {
  const { sourceIds, include, all, copied, subject, ...views } = useCompare();
  const isFirmware = subject === 'firmware';
  const [view, firmware] = isFirmware ? [undefined, views.firmware] : [views.view, undefined];
  const subjects = useSubjects().all;
  const task = comparing.use('');
  const errors = [task.error, acting.use('').error, openingFile.use('compare').error];
  // Devices and files may have changed while another screen showed.
  useEffect(() => void compare(), []);

  const add = (id: string): Promise<void> =>
    compare({ sourceIds: [...useCompare.getState().sourceIds, id] });
  const addFile = (): Promise<void> =>
    openingFile.run('compare', async () => {
      const file = await chooseAndOpenFile();
      if (file) void add(file.id);
    });
  const chosen = subjects.filter(({ id }) => sourceIds.includes(id));
  const differing = view?.rows.filter(({ differs }) => differs) ?? [];
  const refused = copied?.filter((outcome) => !isGood(outcome)) ?? [];
  // That the table is incomplete must be read before it. All else follows it.
  const [shortfall, ...moreShortfalls] = view?.shortfalls ?? [];
  const notes = view?.warnings.filter((warning) => warning !== shortfall) ?? [];

  return (
    <>
      <ScreenHeader
        title={t`Compare`}
        facts={[
          [t`Sources`, chosen.length === 1 ? chosen[0]?.label : String(chosen.length)],
          [
            t`Differences`,
            view &&
              t`${formats.count(countDifferences(view.rows))} in ${plural(view.rows.length, { one: '# item', other: '# items' })}`,
          ],
          [t({ message: 'Read', context: 'at a time' }), view && formatMoment(view.time)],
        ]}
      >
        <MenuButton
          label={t`Add`}
          icon={Plus}
          choices={[
            ...subjects
              .filter(({ id }) => !sourceIds.includes(id))
              .map(({ id, label }) => ({ label, run: () => add(id) })),
            { label: t`A file…`, run: addFile },
          ]}
        />
        <MenuButton
          label={t({ message: 'Report', context: 'document' })}
          icon={FileOutput}
          isDisabled={!(view ?? firmware) || task.running}
          choices={
            isFirmware
              ? [{ label: t`Table (CSV)`, run: exportFirmwareChanges }]
              : [
                  { label: t`Service report to print (HTML)`, run: () => exportComparison('html') },
                  { label: t`Table (CSV)`, run: () => exportComparison('csv') },
                ]
          }
        />
        <IconButton
          label={t`Compare again`}
          icon={RefreshCw}
          isBusy={task.running}
          onPress={() => void compare()}
        />
      </ScreenHeader>
      <Toolbar>
        <Segments
          label={t`Compare`}
          options={{ settings: t`Settings`, firmware: t`Firmware` }}
          chosen={[subject]}
          onChange={([next = subject]) => void compare({ subject: next })}
        />
        {isFirmware ? (
          <FirmwareSides sourceIds={sourceIds} subjects={chosen} />
        ) : (
          <>
            <Segments
              label={t`Show`}
              options={{ differences: t`Differences`, all: t`All` }}
              chosen={[all ? 'all' : 'differences']}
              onChange={([shown]) => useCompare.setState({ all: shown === 'all' })}
            />
            <Spacer />
            <div className="plan-choices" role="group" aria-label={t`What to compare`}>
              <span className="muted">{t`Besides settings, compare`}</span>
              {CLASS_LABELS.filter(([itemClass]) => itemClass !== 'secret').map(
                ([itemClass, label]) => (
                  <Checkbox
                    key={itemClass}
                    label={label}
                    checked={include.includes(itemClass)}
                    onChange={(on) =>
                      void compare({
                        include: on
                          ? [...include, itemClass]
                          : include.filter((it) => it !== itemClass),
                      })
                    }
                  />
                ),
              )}
            </div>
          </>
        )}
      </Toolbar>
      <Page>
        {shortfall && (
          <Notice tone="warning">
            {translated(shortfall)}{' '}
            {moreShortfalls.length > 0 && t`More is missing, as the notes below the table say.`}
          </Notice>
        )}
        {firmware ? (
          <FirmwareChanges view={firmware} />
        ) : view ? (
          <CompareTable view={view} rows={all ? view.rows : differing} />
        ) : task.running ? (
          <EmptyState
            icon={Columns3}
            title={t`Comparing`}
            action={<TaskProgress task={task} label={t`Reading`} />}
          />
        ) : (
          !task.error && (
            <EmptyState
              icon={Columns3}
              title={
                chosen.length > 0 ? t`Add one more to compare with` : t`Add two or more to compare`
              }
            >
              {isFirmware
                ? t`Take a unit or a backup with the old firmware, and one with the new.`
                : t`Devices, backups, spreadsheets and EEPROM images can all be laid side by side.`}
            </EmptyState>
          )
        )}
        {notes.length > 0 && (
          <Notice tone={moreShortfalls.length > 0 ? 'warning' : 'info'}>
            {notes.map((note) => (
              <p key={note}>{translated(note)}</p>
            ))}
          </Notice>
        )}
        <PageNews>
          {errors.map((error, index) => (
            <Failure key={index} error={error} />
          ))}
          {copied && (
            <Notice
              tone={refused.length > 0 ? 'warning' : 'good'}
              title={t`Copied ${plural(copied.length - refused.length, { one: '# item', other: '# items' })} into the file, which is not saved yet`}
              action={
                <IconButton
                  label={t`Dismiss`}
                  icon={X}
                  onPress={() => useCompare.setState({ copied: undefined })}
                />
              }
            >
              {refused.map(({ path, reasons }) => (
                <p key={path}>
                  <Trans>
                    Not <code>{path}</code>:
                  </Trans>{' '}
                  {translated(explain(reasons))}
                </p>
              ))}
            </Notice>
          )}
        </PageNews>
      </Page>
      {view && <TickedBar view={view} busy={task.running} />}
    </>
  );
}
