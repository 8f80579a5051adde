import { t } from '@lingui/core/macro';
import { X } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import type { FileInfo } from '../../shared/contract/offline';
import { edits } from '../configure/edits-store';
import { Forms } from '../configure/forms';
import { places } from '../devices/devices-store';
import { whereIs } from '../host/files';
import { translated } from '../language/language';
import { IconButton } from '../ui/button';
import { Failure, Notice } from '../ui/notice';
import { Page, PageNews } from '../ui/page';
import { FileHeader } from './file-header';
import { FileTools } from './file-tools';
import { commitEdits, lastSaves, workingOnFile } from './files-store';
import { NamingNotice } from './naming-notice';
import './files.css';

/** A slider sends many changes, which are one step to undo. */
const SETTLE_MS = 300;

export function FileScreen({ file }: { file: FileInfo }): ReactNode {
  const { id, nodes } = file;
  const chosen = places.use(id, (place) => place.group);
  const staged = edits.use(id, (state) => state.staged);
  const written = lastSaves.use(id, (state) => state.written);
  const { error } = workingOnFile.use(id);
  const top = nodes.some(({ path }) => path === chosen) ? chosen : '';

  // What stood in the way of saving has been corrected, or taken back.
  useEffect(() => () => workingOnFile.forgetError(id), [id, staged]);
  useEffect(() => {
    const isTyping = document.activeElement?.matches('input:not([type=checkbox], [type=range])');
    if (staged.size === 0 || isTyping || edits.get(id).obstacles.size > 0) return undefined;
    const timer = setTimeout(() => void commitEdits(id), SETTLE_MS);
    return () => clearTimeout(timer);
  }, [id, staged]);

  return (
    <>
      <FileHeader file={file} />
      <FileTools file={file} />
      <Page key={top}>
        {/* The note of a salvaged image says no more than its warning. */}
        {top === '' && file.file.kind === 'backup' && file.file.note && (
          <Notice tone="info" title={t`Note`}>
            {file.file.note}
          </Notice>
        )}
        {file.file.warnings.map((warning) => (
          <Notice key={warning} tone="warning">
            {translated(warning)}
          </Notice>
        ))}
        <NamingNotice file={file} />
        <div
          onBlur={() => void commitEdits(id)}
          onKeyDown={(event) => event.key === 'Enter' && void commitEdits(id)}
        >
          <Forms device={file} nodes={nodes} top={top} />
        </div>
        <PageNews>
          <Failure error={error} />
          {written && (
            <Notice
              tone={written.warnings.length > 0 ? 'warning' : 'good'}
              title={t`Saved`}
              action={
                <IconButton label={t`Dismiss`} icon={X} onPress={() => lastSaves.reset(id)} />
              }
            >
              <code>{whereIs(written.delivery)}</code>
              {written.warnings.map((warning) => (
                <p key={warning}>{translated(warning)}</p>
              ))}
            </Notice>
          )}
        </PageNews>
      </Page>
    </>
  );
}
