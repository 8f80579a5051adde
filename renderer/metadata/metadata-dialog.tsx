import { plural, t } from '@lingui/core/macro';
import { Trans } from '@lingui/react/macro';
import { BookOpenText, Download, FilePen, FolderOpen, X } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { DeviceInfo, MetadataSources } from '../../shared/contract/models';
import type { JobOptions } from '../../shared/outcome';
import { readAgain } from '../devices/device-actions';
import { showDevice, trees, useDevices } from '../devices/devices-store';
import { closeOverlay } from '../frame/overlays';
import { receiveFile, withChosenFile } from '../host/files';
import { studio } from '../host/studio';
import { translated } from '../language/language';
import { PROFILES_SCREEN } from '../profiles/profiles-store';
import { defineTask } from '../state/tasks';
import { Button, IconButton } from '../ui/button';
import { Sheet } from '../ui/dialog';
import { Failure, Notice, Remark } from '../ui/notice';
import { Shown } from '../ui/shown';
import { TaskProgress } from '../ui/task-progress';
import './metadata.css';

const changing = defineTask();
const drafting = defineTask<string | undefined>();
const SLOT_NAMES = { device: t`Device`, 'built-in': t`Profile`, url: t`Download`, file: t`File` };

export function MetadataDialog({ device }: { device: DeviceInfo }): ReactNode {
  const deviceId = device.id;
  const [sources, setSources] = useState<MetadataSources>({ documents: [] });
  const hasSpec = trees.use(deviceId, ({ nodes }) => nodes?.some(({ path }) => path === 'spec'));
  const task = changing.use(deviceId);
  useEffect(() => {
    void changing.run(deviceId, () => studio.call('listMetadata', { deviceId }).then(setSources));
  }, [deviceId]);

  const change = (work: (job: JobOptions) => Promise<unknown>): void =>
    void changing.run(deviceId, async (job) => {
      await work(job);
      setSources(await studio.call('listMetadata', { deviceId }));
      for (const { id, link } of useDevices.getState().devices)
        if (link === 'online') readAgain(id);
    });
  const load = (): Promise<void> =>
    withChosenFile('metadata', (upload) => studio.call('loadMetadata', { deviceId, upload }));
  const draft = drafting.use(deviceId);
  const saveDraft = (): void =>
    void drafting.run(deviceId, (job) =>
      studio.call('draftProfile', { deviceId }, job).then(receiveFile),
    );
  const { documents, url, typos = [] } = sources;

  return (
    <Sheet
      title={t`Profile and metadata`}
      closing={t`Done`}
      onClose={closeOverlay}
      actions={<Button icon={FolderOpen} onPress={() => change(load)}>{t`Load a file…`}</Button>}
    >
      <p>
        <Trans>
          Titles, units and limits come from these sources. A lower one overrides those above it.
        </Trans>
      </p>
      <ol className="metadata-sources" aria-label={t`Sources`}>
        <li>
          <strong>{t`Names`}</strong> <small>{t`Kinds, titles and units`}</small>
        </li>
        <li>
          <strong>{t`Device`}</strong>{' '}
          <small>{hasSpec ? t`Types, and the limits under spec` : t`Types`}</small>
        </li>
        {documents.map(({ slot, name, entries }) => (
          <li key={slot}>
            <strong>{SLOT_NAMES[slot]}</strong>{' '}
            <small className="truncated">
              {translated(name)}, {plural(entries, { one: '# entry', other: '# entries' })}
            </small>
            {(slot === 'url' || slot === 'file') && (
              <IconButton
                label={t`Remove ${name}`}
                icon={X}
                onPress={() => change(() => studio.call('dropMetadata', { deviceId, slot }))}
              />
            )}
          </li>
        ))}
      </ol>
      <div className="button-row">
        <Button icon={BookOpenText} onPress={showProfiles}>{t`Install or remove profiles`}</Button>
        <Button
          icon={FilePen}
          isBusy={draft.running}
          isDisabled={device.link !== 'online'}
          onPress={saveDraft}
        >{t`Draft a profile`}</Button>
      </div>
      <Failure title={t`No draft was saved`} error={draft.error} />
      {draft.result && (
        <Shown>
          <Remark tone="good">
            {t`Saved as ${draft.result}. Replace each null that you know in a text editor, and install it.`}
          </Remark>
        </Shown>
      )}
      {typos.length > 0 && (
        <Notice tone="warning" title={t`These entries have no effect`}>
          <div className="stack">
            {typos.map((typo) => (
              <div key={typo}>{translated(typo)}</div>
            ))}
          </div>
        </Notice>
      )}
      {url && (
        <div className="stack">
          <p>
            <Trans>
              The device names its metadata at <code>{url}</code>. Nothing is fetched until you say
              so. A copy is kept for use offline.
            </Trans>
          </p>
          <Button
            icon={Download}
            onPress={() => change((job) => studio.call('fetchMetadata', { deviceId, url }, job))}
          >{t`Fetch it`}</Button>
          <TaskProgress task={task} label={t`Fetching`} />
        </div>
      )}
      <Failure error={task.error} />
    </Sheet>
  );
}

function showProfiles(): void {
  closeOverlay();
  showDevice(PROFILES_SCREEN);
}
