import { plural, t } from '@lingui/core/macro';
import { FileInput, FolderOpen, Import, LibraryBig } from 'lucide-react';
import { useDeferredValue, useMemo, useState, type ReactNode } from 'react';
import { describeImport, importNotes, type SiteImport } from '../../shared/library';
import { openFile, openingFile } from '../files/files-store';
import { studio } from '../host/studio';
import { translated } from '../language/language';
import { Button, Spinner } from '../ui/button';
import { Sheet } from '../ui/dialog';
import { EmptyState } from '../ui/empty-state';
import { Failure, Notice } from '../ui/notice';
import { PageNews } from '../ui/page';
import { ScreenHeader } from '../ui/screen-header';
import { TaskProgress } from '../ui/task-progress';
import { Spacer, Toolbar } from '../ui/toolbar';
import { ExportSiteDialog } from './export-dialog';
import { importSite, importing, useLibraryPlace } from './library-store';
import { searchUnits } from './search-units';
import { UnitPage } from './unit-page';
import { UnitTable } from './unit-table';
import { useListing, useUnits } from './use-library';
import './library.css';

const showFolder = (): Promise<void> =>
  openingFile.run('library', () => studio.call('showLibraryFolder', {}));

export function LibraryScreen(): ReactNode {
  const { known, problem } = useUnits();
  const { unit: key, sought: typed } = useLibraryPlace();
  const sought = useDeferredValue(typed.trim());
  // The backups are read only for a search.
  const [hasSought, setHasSought] = useState(false);
  if (sought && !hasSought) setHasSought(true);
  const glance = useListing('glanceAtBackups', hasSought ? {} : undefined);
  const found = useMemo(
    () => searchUnits(known?.units ?? [], new Map(glance.known), sought),
    [known, glance.known, sought],
  );
  const [exported, setExported] = useState<string>();
  const { error } = openingFile.use('library');
  const arrival = importing.use('');

  const open = [...found, ...(known?.units ?? [])].find((it) => it.key === key);
  if (open) return <UnitPage key={key} unit={open} />;
  const isSearching = !!sought && !glance.known && !glance.problem;
  return (
    <>
      <ScreenHeader title={t`Library`} facts={[[t`Folder`, known?.folder]]}>
        <Button icon={FolderOpen} onPress={() => void showFolder()}>{t`Show the folder`}</Button>
        <Button
          icon={Import}
          isBusy={arrival.running}
          onPress={() => void importSite()}
        >{t`Import a site…`}</Button>
        <Button icon={FileInput} onPress={() => void openFile('library')}>{t`Open a file…`}</Button>
      </ScreenHeader>
      <Toolbar>
        <input
          type="search"
          className="library-search"
          aria-label={t`Search the library`}
          placeholder={t`Site, unit, fault, firmware or note`}
          value={typed}
          onChange={({ target }) => useLibraryPlace.setState({ sought: target.value })}
        />
        <span className="library-count muted" role="status">
          {known && plural(found.length, { one: '# unit', other: '# units' })}
          {isSearching && (
            <>
              <Spinner /> {t`Searching the backups…`}
            </>
          )}
        </span>
        <Spacer />
        {arrival.progress && <TaskProgress task={arrival} label={t`Importing`} />}
      </Toolbar>
      <div className="workspace library">
        <Failure title={t`The last automatic backup was not saved`} error={known?.problem} />
        {!!known?.problems.length && (
          <Notice tone="warning" title={t`Not all can be read`}>
            <ul className="library-problems" tabIndex={0}>
              {known.problems.map((text) => (
                <li key={text}>{translated(text)}</li>
              ))}
            </ul>
          </Notice>
        )}
        {found.length > 0 && <UnitTable units={found} onExport={setExported} />}
        {known && found.length === 0 && !isSearching && (
          <EmptyState icon={LibraryBig} title={sought ? t`Nothing matches` : t`No units yet`}>
            {sought
              ? t`Try fewer words.`
              : t`Each unit that you connect is kept here, with a backup. Give it a name and a site in its header.`}
          </EmptyState>
        )}
        <PageNews>
          <Failure error={error ?? problem ?? glance.problem} />
          <Failure
            title={t`The site was not imported`}
            error={arrival.error}
            action={<Button onPress={() => importing.reset('')}>{t`Dismiss`}</Button>}
          />
        </PageNews>
      </div>
      {exported && <ExportSiteDialog site={exported} onClose={() => setExported(undefined)} />}
      {arrival.result && <ImportResult result={arrival.result} />}
    </>
  );
}

function ImportResult({ result }: { result: SiteImport }): ReactNode {
  return (
    <Sheet title={t`Import a site`} onClose={() => importing.reset('')}>
      <Notice tone="good">{translated(describeImport(result))}</Notice>
      {importNotes(result).map((note) => (
        <Notice key={note} tone={result.conflicts.includes(note) ? 'warning' : 'info'}>
          {translated(note)}
        </Notice>
      ))}
    </Sheet>
  );
}
