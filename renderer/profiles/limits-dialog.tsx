import { plural, t } from '@lingui/core/macro';
import { useEffect, type ReactNode } from 'react';
import type { LimitCheck } from '../../shared/contract/profiles';

import { commitEdits, useFiles } from '../files/files-store';
import { closeOverlay } from '../frame/overlays';
import { studio } from '../host/studio';
import { translated } from '../language/language';
import { defineTask } from '../state/tasks';
import { Sheet } from '../ui/dialog';
import { Failure, Notice, Remark } from '../ui/notice';
import { TaskProgress } from '../ui/task-progress';
import { listNames, plainLabel } from '../values/plain-words';

const checking = defineTask<LimitCheck>();

/** Holds the settings of a device or a file against its limits and rules. */
export function LimitsDialog({ sourceId }: { sourceId: string }): ReactNode {
  const task = checking.use(sourceId);
  useEffect(() => {
    void checking.run(sourceId, async (job) => {
      if (useFiles.getState().files.some(({ id }) => id === sourceId)) await commitEdits(sourceId);
      return studio.call('checkLimits', { sourceId }, job);
    });
    return () => checking.reset(sourceId);
  }, [sourceId]);
  return (
    <Sheet title={t`Limits and rules`} onClose={closeOverlay}>
      <TaskProgress task={task} label={t`Reading the settings`} onCancel={closeOverlay} />
      <Failure error={task.error} />
      {task.result && <Findings {...task.result} />}
    </Sheet>
  );
}

const breaks = ({ severity }: LimitCheck['findings'][number]): boolean => severity === 'refuse';

function Findings({ profile, items, rules, findings, unchecked }: LimitCheck): ReactNode {
  const isBroken = findings.some(breaks);
  return (
    <>
      <Notice
        tone={isBroken ? 'bad' : findings.length > 0 ? 'warning' : 'good'}
        title={isBroken ? t`A limit or a rule is broken` : t`No known limit or rule is broken`}
      >
        {t`Checked ${plural(items, { one: '# item', other: '# items' })} and ${plural(rules, { one: '# rule', other: '# rules' })}.`}{' '}
        {profile ? t`The profile is ${plainLabel(profile.title)}.` : t`No profile fits.`}
      </Notice>
      {findings
        .toSorted((a, b) => Number(breaks(b)) - Number(breaks(a)))
        .map(({ severity, paths, message }, index) => (
          <Remark key={index} tone={severity === 'refuse' ? 'bad' : 'warning'}>
            <strong>{severity === 'refuse' ? t`Broken` : t`Unusual`}</strong>{' '}
            <code>{paths[0]}</code>
            <br />
            {translated(message)}
          </Remark>
        ))}
      {unchecked.length > 0 && (
        <Remark tone="info">{t`Not checked: ${listNames(
          unchecked.map((it) => translated(it)),
          5,
        )}.`}</Remark>
      )}
    </>
  );
}
