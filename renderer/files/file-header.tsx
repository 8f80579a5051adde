import { t } from '@lingui/core/macro';
import { FileCheck, Pencil, Save, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { FileInfo } from '../../shared/contract/offline';
import type { LayoutName } from '../../shared/image';
import { edits } from '../configure/edits-store';
import { translated } from '../language/language';
import { Button, IconButton } from '../ui/button';
import { Confirm } from '../ui/confirm';
import { ScreenHeader } from '../ui/screen-header';
import { Tag } from '../ui/tag';
import { formatMoment } from '../values/display';
import { closeFile, saveFile } from './files-store';
import { LAYOUTS } from './layouts';

export function FileHeader({
  file: { id, identity, dialectLabel, file },
}: {
  file: FileInfo;
}): ReactNode {
  const unsaved = edits.use(id, ({ staged }) => staged.size > 0) || file.unsaved;
  const [asking, setAsking] = useState(false);
  const isBackup = file.kind === 'backup';
  return (
    <ScreenHeader
      title={file.name}
      status={
        unsaved ? (
          <Tag label={t`Unsaved`} icon={Pencil} tone="info" />
        ) : (
          <Tag label={t`File`} icon={FileCheck} hint={t`Edits change the file, and no device.`} />
        )
      }
      facts={[
        [t`Type`, identity.type],
        [t`Node`, identity.nodeId],
        [t`Firmware`, identity.firmware],
        [t`Protocol`, isBackup ? translated(dialectLabel) : undefined],
        [t`Layout`, file.layout && (LAYOUTS[file.layout as LayoutName] ?? file.layout)],
        [t`Named by`, file.namedBy],
        [t`Taken`, isBackup ? formatMoment(file.created, true) : undefined],
      ]}
    >
      {file.savesInPlace && <Button onPress={() => void saveFile(id, true)}>{t`Save as…`}</Button>}
      <Button
        variant={unsaved ? 'primary' : 'plain'}
        icon={Save}
        onPress={() => void saveFile(id, false)}
      >
        {file.savesInPlace ? t`Save` : t`Save as…`}
      </Button>
      <IconButton
        label={t`Close the file`}
        icon={X}
        onPress={() => (unsaved ? setAsking(true) : closeFile(id))}
      />
      {asking && (
        <Confirm
          title={t`Close without saving?`}
          action={t`Discard and close`}
          cancel={t`Keep editing`}
          onClose={() => setAsking(false)}
          onConfirm={() => closeFile(id)}
        >
          <p>{t`Your edits to ${file.name} will be lost.`}</p>
        </Confirm>
      )}
    </ScreenHeader>
  );
}
