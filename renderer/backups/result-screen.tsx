import { plural, t } from '@lingui/core/macro';
import { Trans } from '@lingui/react/macro';
import { Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RestorePlan } from '../../shared/backup';
import { byPath } from '../../shared/collections';
import type { DeviceInfo, FinishedRestore, OpenedBackup } from '../../shared/contract/models';
import { hasSucceeded, isGood, summarize } from '../../shared/outcome';
import { explain } from '../../shared/reasons';
import { meaningAt } from '../devices/devices-store';
import { EditTag, doubtAbout } from '../configure/outcome-marks';
import { translated } from '../language/language';
import { Button } from '../ui/button';
import { Notice } from '../ui/notice';
import { ActionBar, Page } from '../ui/page';
import { Panel } from '../ui/panel';
import { ChangeTable } from '../values/change-table';
import { formatQuantity } from '../values/display';
import { StoringRemark, UnitVerdict } from '../values/unit-verdict';
import { closeRestore, compareAgain, startRestore } from './backup-actions';

interface Props {
  device: DeviceInfo;
  backup: OpenedBackup;
  plan: RestorePlan;
  result: FinishedRestore;
}

const RESTORE_WORDS = {
  complete: t`Restored and verified`,
  cutOff: t`The restore was cut off`,
  problem: t`Restored, with a problem`,
  partial: t`Restored in part`,
  undo: t`Undo this restore…`,
};
const SETUP_WORDS = {
  complete: t`Set up and verified`,
  cutOff: t`The set-up was cut off`,
  problem: t`Set up, with a problem`,
  partial: t`Set up in part`,
  undo: t`Undo this set-up…`,
};

export function ResultScreen({ device, backup, plan, result }: Props): ReactNode {
  const { outcomes, interruption, undo, undoFile } = result;
  const entries = byPath(plan.entries);
  const lost = byPath(device.standing?.lost ?? []);
  const isInDoubt = outcomes.some(({ path }) => doubtAbout(device, path));
  const complete = hasSucceeded(result) && !isInDoubt;
  const words = backup.isSetup ? SETUP_WORDS : RESTORE_WORDS;
  const [summary, name] = [translated(summarize(outcomes)), backup.name];
  const offline = device.link !== 'online';
  const changes = outcomes
    .filter(({ status }) => status !== 'unchanged')
    .toSorted((a, b) => Number(isGood(a)) - Number(isGood(b)))
    .flatMap((outcome) => {
      const { path, before, after, wanted, reasons } = outcome;
      const entry = entries.get(path);
      const held = lost.get(path)?.held;
      const tag = <EditTag outcome={doubtAbout(device, path) ?? outcome} />;
      const aim =
        wanted && !isGood(outcome) && t`Wanted: ${formatQuantity(wanted, entry?.unit, after)}.`;
      const note = [aim, translated(explain(reasons))].filter(Boolean).join(' ');
      return entry
        ? [
            {
              ...entry,
              from: before,
              to: held ?? after,
              tag,
              note,
              ...meaningAt(device.id, path),
            },
          ]
        : [];
    });

  return (
    <>
      <Page>
        <Notice
          tone={complete ? 'good' : interruption ? 'bad' : 'warning'}
          title={
            complete
              ? words.complete
              : interruption
                ? words.cutOff
                : outcomes.every(isGood)
                  ? words.problem
                  : words.partial
          }
        >
          {backup.isUndo || backup.isSetup ? (
            `${summary}.`
          ) : (
            <Trans>
              {summary}, from <code>{name}</code>.
            </Trans>
          )}{' '}
          {translated(explain(result.problems))} {translated(interruption?.message)}{' '}
          {result.storing.state === 'failed' && translated(explain(result.storing.reasons))}
        </Notice>
        {changes.length > 0 && (
          <Panel
            title={t`Outcomes`}
            detail={plural(changes.length, { one: '# item', other: '# items' })}
          >
            <ChangeTable headings={[t`Before`, t`Now`]} changes={changes} />
          </Panel>
        )}
        <UnitVerdict result={result} />
        {undoFile && (
          <Notice tone="info" title={t`The values from before are in an undo backup`}>
            <code>{undoFile}</code>
          </Notice>
        )}
      </Page>
      <ActionBar label={t`Restore`}>
        <div className="bar-status">
          {undo && (
            <Button icon={Undo2} isDisabled={offline} onPress={() => startRestore(device.id, undo)}>
              {words.undo}
            </Button>
          )}
          <StoringRemark device={device} result={result} />
        </div>
        <Button
          isDisabled={offline}
          onPress={() => compareAgain(device.id)}
        >{t`Compare again`}</Button>
        <Button
          variant="primary"
          autoFocus
          onPress={() => closeRestore(device.id)}
        >{t`Done`}</Button>
      </ActionBar>
    </>
  );
}
