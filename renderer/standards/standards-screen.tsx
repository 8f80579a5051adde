import { t } from '@lingui/core/macro';
import { Trans } from '@lingui/react/macro';
import { BadgeCheck, Cpu, Download, FileInput, MapPin, Trash2, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Upload } from '../../shared/contract/models';
import type { AddedStandard, StandardInfo } from '../../shared/standard';
import { showDevice, useDevices } from '../devices/devices-store';
import { showOverlay } from '../frame/overlays';
import { receiveFile, withChosenFile } from '../host/files';
import { askAboutFile } from '../host/questions';
import { studio } from '../host/studio';
import { nameOfUnit } from '../labels/labels-store';
import { translated } from '../language/language';
import { defineTask } from '../state/tasks';
import { Button, IconButton } from '../ui/button';
import { Confirm } from '../ui/confirm';
import { EmptyState } from '../ui/empty-state';
import { MenuButton } from '../ui/menu-button';
import { Failure, Notice } from '../ui/notice';
import { Page, PageNews } from '../ui/page';
import { ScreenHeader } from '../ui/screen-header';
import { Table, unseen } from '../ui/table';
import { Tag } from '../ui/tag';
import { GiveDialog } from './give-dialog';
import { STANDARDS_SCREEN, useStandards } from './use-standards';
import './standards.css';

/** Each gives what there is to tell. */
const acting = defineTask<{ done: string; warnings?: string[] } | undefined>();

async function addFile(upload: Upload | undefined): Promise<AddedStandard | undefined> {
  const first = await studio.call('addStandard', { upload });
  if (!first || !('columns' in first)) return first;
  const column = await askAboutFile({
    title: t`Which column holds the values?`,
    text: t`${first.file} does not make that clear.`,
    label: t`Columns of ${first.file}`,
    action: t`Use this column`,
    choices: first.columns.map((title) => ({ value: title, label: title })),
  });
  if (column === undefined) return undefined;
  const added = await studio.call('addStandard', {
    upload: upload ?? { name: first.file },
    column,
  });
  return added && 'columns' in added ? undefined : added;
}

export function StandardsScreen(): ReactNode {
  const { standards, damaged = [], sites = [], problem } = useStandards();
  const devices = useDevices((state) => state.devices);
  const { error, result } = acting.use(STANDARDS_SCREEN);
  const [giving, setGiving] = useState<StandardInfo>();
  const [removing, setRemoving] = useState<string>();
  const act = (work: Parameters<typeof acting.run>[1]): void =>
    void acting.run(STANDARDS_SCREEN, work);
  const add = (): void =>
    act(async () => {
      const added = await withChosenFile('backup', addFile);
      if (!added) return undefined;
      if (added.sites.length + added.products.length === 0) setGiving(added);
      const { name, replaced, warnings } = added;
      return {
        done: replaced ? t`${name} has replaced the earlier one` : t`${name} is installed`,
        warnings,
      };
    });
  const save = (name: string): void =>
    act(async () => {
      const place = receiveFile(await studio.call('saveStandard', { name }));
      return place === undefined ? undefined : { done: t`Saved as ${place}` };
    });
  const models = devices
    .filter(({ link, onlyReports }) => link === 'online' && !onlyReports)
    .map(({ id, identity }) => ({
      label: nameOfUnit(identity),
      run: () => {
        showDevice(id);
        showOverlay('standard');
      },
    }));

  const cellsOf = (standard: StandardInfo): ReactNode[] => {
    const { name, file, sites, products } = standard;
    return [
      <>
        {name}
        <code>{file}</code>
      </>,
      <span className="tags given-to">
        {sites.map((it) => (
          <Tag key={`site ${it}`} label={it} icon={MapPin} hint={t`A site`} />
        ))}
        {products.map((it) => (
          <Tag key={it} label={it} icon={Cpu} hint={t`A product`} />
        ))}
        {sites.length + products.length === 0 && (
          <span className="muted">{t`No site or product yet`}</span>
        )}
      </span>,
      <span className="button-row">
        <Button
          aria-label={t`Give ${name} to…`}
          onPress={() => setGiving(standard)}
        >{t`Give to…`}</Button>
        <IconButton
          label={t`Save the file of ${name}`}
          icon={Download}
          onPress={() => save(name)}
        />
        <IconButton label={t`Remove ${name}`} icon={Trash2} onPress={() => setRemoving(name)} />
      </span>,
    ];
  };

  return (
    <>
      <ScreenHeader title={t`Standards`} facts={[]}>
        <MenuButton label={t`Make from a unit`} icon={Cpu} choices={models} />
        <Button icon={FileInput} onPress={add}>{t`Add a file…`}</Button>
      </ScreenHeader>
      <Page>
        {standards?.length === 0 && (
          <EmptyState icon={BadgeCheck} title={t`No standard yet`}>
            <Trans>
              A standard says what a site’s or a product’s settings must be. Make one from a good
              unit, or add a backup or a table, which may have the columns min and max in place of a
              value.
            </Trans>
          </EmptyState>
        )}
        {!!standards?.length && (
          <div className="panel">
            <Table
              label={t`Standards`}
              className="standards"
              headings={[t`Standard`, t`Given to`, { ...unseen(t`Actions`), className: 'actions' }]}
              rows={standards}
              keyOf={({ name }) => name}
              cellsOf={cellsOf}
            />
          </div>
        )}
        {damaged.map(({ name, problem }) => (
          <Notice
            key={name}
            tone="warning"
            title={t`A standard cannot be read`}
            action={<Button onPress={() => setRemoving(name)}>{t`Remove`}</Button>}
          >
            {translated(problem)}
          </Notice>
        ))}
        <PageNews>
          <Failure error={error ?? problem} />
          {result && (
            <Notice
              tone={result.warnings?.length ? 'warning' : 'good'}
              title={result.done}
              action={
                <IconButton
                  label={t`Dismiss`}
                  icon={X}
                  onPress={() => acting.reset(STANDARDS_SCREEN)}
                />
              }
            >
              {result.warnings?.map((it) => translated(it)).join(' ')}
            </Notice>
          )}
        </PageNews>
      </Page>
      {giving && (
        <GiveDialog standard={giving} sites={sites} onClose={() => setGiving(undefined)} />
      )}
      {removing !== undefined && (
        <Confirm
          title={t`Remove ${removing}?`}
          action={t`Remove`}
          onClose={() => setRemoving(undefined)}
          onConfirm={() =>
            act(async () => void (await studio.call('removeStandard', { name: removing })))
          }
        >
          <p>{t`No unit is held against it any more. No unit is changed.`}</p>
        </Confirm>
      )}
    </>
  );
}
