import { plural, t } from '@lingui/core/macro';
import { Trans } from '@lingui/react/macro';
import type { ReactNode } from 'react';
import type { FinishedUpdate } from '../../shared/contract/firmware';
import { hasUpdated, wasPassedOver } from '../../shared/firmware';
import {
  HAS_VERSION,
  describeHealth,
  describeNotes,
  describeProblem,
} from '../../shared/firmware-wording';
import { showRestore } from '../backups/backup-actions';
import { translated } from '../language/language';
import { Button } from '../ui/button';
import { Notice, type Tone } from '../ui/notice';
import { Panel } from '../ui/panel';
import { ChangeTable, type Change } from '../values/change-table';

const NOTES = {
  changed: undefined,
  added: t`New in this firmware`,
  removed: t`Gone in this firmware`,
};

function titleOf(result: FinishedUpdate): string {
  const [before, after] = [result.before.firmware, result.after.firmware];
  if (wasPassedOver(result)) return translated(HAS_VERSION);
  if (before === after) return t`The version has not changed`;
  const [oldVersion, version] = [before ?? t`unknown`, after ?? t`unknown`];
  if (!hasUpdated(result)) return t`It runs ${version}, and needs a look`;
  return result.direction === 'downgrade'
    ? t`Downgraded from ${oldVersion} to ${version}`
    : t`Updated from ${oldVersion} to ${version}`;
}

/** A reinstall cannot be proven, but nothing is known to be wrong with it. */
function toneOf(result: FinishedUpdate): Tone {
  if (hasUpdated(result)) return 'good';
  return result.problems.every(({ code }) => code === 'unproven') ? 'warning' : 'bad';
}

export function UpdateReport(props: { deviceId: string; result: FinishedUpdate }): ReactNode {
  const { deviceId, result } = props;
  const { problems, health, backupFile, losses } = result;
  const changes = result.changes.map((change): Change => ({
    ...change,
    from: change.before,
    to: change.after,
    note: NOTES[change.kind],
  }));
  return (
    <>
      <Notice
        tone={toneOf(result)}
        title={titleOf(result)}
        action={
          losses && (
            <Button
              onPress={() => showRestore(deviceId, losses)}
            >{t`Bring back what was lost…`}</Button>
          )
        }
      >
        {problems.map(describeProblem).map((text) => (
          <p key={text}>{translated(text)}</p>
        ))}
        {backupFile && (
          <p>
            {hasUpdated(result) && `${translated(describeHealth(health.after))}. `}
            {describeNotes(result)
              .map((it) => translated(it))
              .join(' ')}{' '}
            <Trans>
              The settings from before the update are in <code>{backupFile}</code>
            </Trans>
          </p>
        )}
      </Notice>
      {changes.length > 0 && (
        <Panel
          title={t`Settings that differ now`}
          detail={plural(changes.length, { one: '# item', other: '# items' })}
        >
          <ChangeTable headings={[t`Before`, t`Now`]} changes={changes} />
        </Panel>
      )}
    </>
  );
}
