import { plural, t } from '@lingui/core/macro';
import { ArrowRight } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { DeviceInfo } from '../../shared/contract/models';
import { messageOf } from '../../shared/errors';
import type { Background, BackupState } from '../../shared/status/status';
import { places, showRow } from '../devices/devices-store';
import { studio } from '../host/studio';
import { formats, translated } from '../language/language';
import { Button } from '../ui/button';
import { Remark } from '../ui/notice';
import { Panel } from '../ui/panel';
import { formatMoment } from '../values/display';
import { plainTitle } from '../values/plain-words';
import { backgrounds, statuses } from './status-store';
import { Timeline } from './timeline';
import { useValueWords } from './value-words';

const MOST_ROWS = 5;

/** The latest events and the last backup. They are read again when something has happened. */
export function BackgroundPanels({ device }: { device: DeviceInfo }): ReactNode {
  const { id: deviceId, link } = device;
  const revision = statuses.use(deviceId, (it) => it.revision);
  const [libraryRevision, setLibraryRevision] = useState(0);
  useEffect(() => studio.on('libraryChanged', () => setLibraryRevision((it) => it + 1)), []);
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    studio.call('readBackground', { deviceId }, { signal }).then(
      (known) => signal.aborted || backgrounds.update(deviceId, { known, problem: undefined }),
      (error: unknown) =>
        signal.aborted || backgrounds.update(deviceId, { problem: messageOf(error) }),
    );
    return () => controller.abort();
  }, [deviceId, link, revision, libraryRevision]);
  const { known, problem } = backgrounds.use(deviceId, (it) => it);
  if (!known)
    return problem && link === 'online' && <Remark tone="warning">{translated(problem)}</Remark>;
  return (
    <div className="background">
      <Timeline deviceId={deviceId} {...known} />
      <LastBackup deviceId={deviceId} {...known} />
    </div>
  );
}

type Props = Background & { deviceId: string };

function describeChanges({ created, since, changes: { length: count } }: BackupState): string {
  const time = formatMoment(since);
  if (count === 0)
    return since === created
      ? t`No setting has changed since.`
      : t`No setting has changed since the backup of ${time}.`;
  return since === created
    ? t`${plural(count, { one: '# setting', other: '# settings' })} changed since:`
    : t`${plural(count, { one: '# setting', other: '# settings' })} changed since the earlier backup of ${time}:`;
}

function LastBackup({ deviceId, backup }: Props): ReactNode {
  const [showsAll, setShowsAll] = useState(false);
  const { changes = [] } = backup ?? {};
  const inWords = useValueWords(deviceId);
  const count = formats.count(changes.length);
  return (
    <Panel
      title={t`Last backup`}
      detail={backup && formatMoment(backup.created)}
      action={
        <Button variant="quiet" onPress={() => places.update(deviceId, { view: 'backups' })}>
          {t`Back up`} <ArrowRight />
        </Button>
      }
    >
      <ul className="lines">
        <li className="muted">
          {backup ? describeChanges(backup) : t`The library has no backup of this unit.`}
        </li>
        {(showsAll ? changes : changes.slice(0, MOST_ROWS - 1)).map(
          ({ path, title, before, now }) => (
            <li key={path}>
              <button
                type="button"
                title={path}
                disabled={!now}
                onClick={() => showRow(deviceId, path)}
              >
                {plainTitle({ path, title })}
              </button>
              <span className="truncated">
                <span className="muted">{inWords(path, before)} →</span> {inWords(path, now)}
              </span>
            </li>
          ),
        )}
        {!showsAll && changes.length >= MOST_ROWS && (
          <li>
            <button type="button" onClick={() => setShowsAll(true)}>
              {t`Show all ${count}`}
            </button>
          </li>
        )}
      </ul>
    </Panel>
  );
}
