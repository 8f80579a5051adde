import { t } from '@lingui/core/macro';
import type { ReactNode } from 'react';
import { isFile, type FileInfo } from '../../shared/contract/offline';
import { studio } from '../host/studio';
import { MenuButton } from '../ui/menu-button';
import { Notice } from '../ui/notice';
import { chooseAndOpenFile, workingOnFile } from './files-store';
import { useSubjects } from './subjects';

const TEXTS = {
  image: {
    title: t`An image holds IDs, but no names`,
    text: t`Take them from a device or a backup with the firmware version that wrote it.`,
  },
  settings: {
    title: t`This file holds no types or limits`,
    text: t`Take them from a device or a backup, so that your edits are checked.`,
  },
};

export function NamingNotice({ file: { id: fileId, file, nodes } }: { file: FileInfo }): ReactNode {
  const { all } = useSubjects();
  if (file.kind === 'backup' || file.namedBy) return null;
  const name = (find: () => Promise<{ id: string } | undefined>) => (): Promise<void> =>
    workingOnFile.run(fileId, async (job) => {
      const source = await find();
      if (source) await studio.call('nameFile', { fileId, sourceId: source.id }, job);
    });
  // A salvaged image has no layout any more.
  const hasIds = !!file.layout || nodes.some(({ path }) => path.startsWith('#'));
  const { title, text } = TEXTS[hasIds ? 'image' : file.kind];
  const choices = all
    .filter(({ info }) => !isFile(info) || info.file.kind === 'backup')
    .map((subject) => ({ label: subject.label, run: name(() => Promise.resolve(subject)) }));
  return (
    <Notice
      tone="info"
      title={title}
      action={
        <MenuButton
          label={t`Take from`}
          choices={[...choices, { label: t`A backup file…`, run: name(chooseAndOpenFile) }]}
        />
      }
    >
      {text}
    </Notice>
  );
}
