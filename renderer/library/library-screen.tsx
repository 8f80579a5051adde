import { FileInput, FolderOpen, LibraryBig } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { groupBy } from '../../shared/collections';
import { deviceName } from '../../shared/contract/models';
import { counted } from '../../shared/format-value';
import { openFile, openingFile } from '../files/files-store';
import { useSubjects } from '../files/subjects';
import { studio } from '../host/studio';
import { Button } from '../ui/button';
import { EmptyState } from '../ui/empty-state';
import { Failure, Notice } from '../ui/notice';
import { Page } from '../ui/page';
import { Panel } from '../ui/panel';
import { ScreenHeader } from '../ui/screen-header';
import { Toolbar } from '../ui/toolbar';
import { LibraryTable } from './library-table';
import { useLibrary } from './use-library';

export function LibraryScreen(): ReactNode {
  const { folder, entries, problem } = useLibrary();
  const { devices } = useSubjects();
  const { error } = openingFile.use('library');
  const [sought, setSought] = useState('');
  const found = (entries ?? []).filter(({ name, note, device }) =>
    [name, note, device?.name, device?.firmware]
      .join(' ')
      .toLowerCase()
      .includes(sought.trim().toLowerCase()),
  );
  const byDevice = groupBy(
    found.filter((entry) => !entry.problem),
    ({ device }) => `${device?.type} ${device?.nodeId}`,
  );
  const showFolder = (): void =>
    void openingFile.run('library', () => studio.call('showLibraryFolder', {}));

  return (
    <>
      <ScreenHeader title="Library" facts={[['Folder', folder]]}>
        <Button icon={FolderOpen} onPress={showFolder}>
          Show the folder
        </Button>
        <Button icon={FileInput} onPress={() => void openFile('library')}>
          Open a file…
        </Button>
      </ScreenHeader>
      {!!entries?.length && (
        <Toolbar>
          <input
            type="search"
            aria-label="Search the library"
            placeholder="Device, node ID or note"
            value={sought}
            onChange={(event) => setSought(event.target.value)}
          />
        </Toolbar>
      )}
      <Page>
        <Failure error={error} />
        <Failure title="The last automatic backup was not saved" error={problem} />
        {entries && found.length === 0 && (
          <EmptyState icon={LibraryBig} title={sought ? 'No backup matches' : 'No backups yet'}>
            One is taken when you connect a device and before each restore, unless nothing changed.
          </EmptyState>
        )}
        {[...byDevice].map(([key, backups]) => {
          const device = backups[0]?.device;
          const facts = [device?.nodeId, counted(backups.length, 'backup')];
          return (
            <Panel
              key={key}
              title={device ? deviceName(device) : key}
              detail={facts.filter(Boolean).join(' · ')}
            >
              <LibraryTable entries={backups} targets={devices} />
            </Panel>
          );
        })}
        {found.map(
          (entry) =>
            entry.problem && (
              <Notice key={entry.name} tone="warning" title="A file cannot be read">
                {entry.problem}
              </Notice>
            ),
        )}
      </Page>
    </>
  );
}
