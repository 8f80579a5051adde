import { t } from '@lingui/core/macro';
import { Trans } from '@lingui/react/macro';
import { FilePlus, Package, TriangleAlert, User, X } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { ListedProfile, ProfileChange } from '../../shared/contract/profiles';

import type { Fits } from '../../shared/profile/profile';
import { useDevices } from '../devices/devices-store';
import { translated } from '../language/language';
import { Button, IconButton } from '../ui/button';
import { Confirm } from '../ui/confirm';
import { Failure, Notice } from '../ui/notice';
import { Page, PageNews } from '../ui/page';
import { Panel } from '../ui/panel';
import { ScreenHeader } from '../ui/screen-header';
import { Table, unseen } from '../ui/table';
import { Tag } from '../ui/tag';
import { listNames, plainLabel } from '../values/plain-words';
import {
  addProfile,
  catalog,
  changingProfiles,
  listProfiles,
  listingProfiles,
  removeProfile,
} from './profiles-store';
import './profiles.css';

const REPLACED = {
  'built-in': t`It takes the place of the built-in profile of that name.`,
  installed: t`It replaces the earlier profile of that name.`,
};

export function ProfilesScreen(): ReactNode {
  const { folder, profiles } = catalog.use('', (it) => it);
  const { result, error } = changingProfiles.use('');
  const listing = listingProfiles.use('');
  const connected = useDevices(({ devices }) => devices.length);
  const [doomed, setDoomed] = useState<ListedProfile>();
  useEffect(() => void listProfiles(), [connected]);
  useEffect(() => () => void (changingProfiles.isRunning('') || changingProfiles.reset('')), []);
  return (
    <>
      <ScreenHeader title={t`Profiles`} facts={[[t`Folder`, folder]]}>
        <Button
          variant="primary"
          icon={FilePlus}
          onPress={() => void addProfile()}
        >{t`Install a profile…`}</Button>
      </ScreenHeader>
      <Page>
        <p className="muted">
          <Trans>
            A profile gives a product its titles, limits and rules. Each device takes the one that
            fits it, and an installed one goes before a built-in one.
          </Trans>
        </p>

        {profiles && (
          <Panel title={t`On this computer`}>
            <Table
              label={t`Profiles`}
              className="profile-table"
              headings={[
                t`Profile`,
                t({ message: 'Fits', context: 'profile' }),
                t`Source`,
                t`In use by`,
                unseen(t`Actions`),
              ]}
              rows={profiles}
              keyOf={({ source, name }) => `${source} ${name}`}
              noteOf={({ problem }) => translated(problem)}
              noteColumn={0}
              cellsOf={(profile) => [
                <>
                  {plainLabel(profile.title)}{' '}
                  {profile.title !== profile.name && <small>{profile.name}</small>}
                </>,
                describeFits(profile.fits),
                <SourceTag {...profile} />,
                listNames(profile.usedBy, 3) || '–',
                profile.source === 'installed' && profile.name !== '' && (
                  <Button
                    aria-label={t`Remove ${profile.name}`}
                    onPress={() => setDoomed(profile)}
                  >{t`Remove`}</Button>
                ),
              ]}
            />
          </Panel>
        )}
        <PageNews>
          <Failure title={t`Nothing has changed`} error={error} />
          <Failure error={listing.error} />
          {result && <ChangeNotice {...result} />}
        </PageNews>
      </Page>
      {doomed && (
        <Confirm
          title={t`Remove ${plainLabel(doomed.title)}?`}
          action={t`Remove`}
          onClose={() => setDoomed(undefined)}
          onConfirm={() => void removeProfile(doomed.name)}
        >
          <p>{t`Its limits and rules no longer guard any device. The installed copy is deleted.`}</p>
        </Confirm>
      )}
    </>
  );
}

function SourceTag({ source, problem }: ListedProfile): ReactNode {
  if (problem) return <Tag label={t`Damaged`} icon={TriangleAlert} tone="bad" />;
  return source === 'installed' ? (
    <Tag label={t`Installed`} icon={User} tone="info" />
  ) : (
    <Tag label={t`Built in`} icon={Package} />
  );
}

function describeFits({
  manufacturer = [],
  type = [],
  hardware = [],
  dialect,
  has = [],
}: Fits): string {
  const named = [manufacturer, type, hardware].map((names) => [names].flat().join(', '));
  const shape = type.length === 0 && has.length > 0 ? t`Has ${listNames(has, 3)}` : '';
  return [...named, dialect, shape].filter(Boolean).join(' · ') || t`Any device`;
}

function ChangeNotice({
  name,
  title,
  replaced,
  displaced = [],
  unchanged,
}: ProfileChange): ReactNode {
  const remarks = [
    replaced && REPLACED[replaced],
    displaced.length > 0 &&
      t`Connected devices no longer have the limits and rules of ${listNames(displaced.map(plainLabel))}.`,
    unchanged.length > 0 &&
      t`These go on with what they had, until you connect them again: ${listNames(unchanged, 5)}.`,
  ];
  return (
    <Notice
      tone={unchanged.length + displaced.length > 0 ? 'warning' : 'good'}
      title={title ? t`Installed ${title}` : t`Removed ${name}`}
      action={<IconButton label={t`Dismiss`} icon={X} onPress={() => changingProfiles.reset('')} />}
    >
      {remarks.filter(Boolean).join(' ')}
    </Notice>
  );
}
