import { plural, t } from '@lingui/core/macro';
import { ArrowRight, BatteryCharging, Cpu, FileText } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { PlanEntry } from '../../shared/backup';
import type { DeviceInfo, OpenedBackup } from '../../shared/contract/models';
import type { Identity } from '../../shared/tree';
import { showOverlay } from '../frame/overlays';
import { nameOfUnit } from '../labels/labels-store';
import { formats, translated } from '../language/language';
import { Button } from '../ui/button';
import { EmptyState } from '../ui/empty-state';
import { Remark } from '../ui/notice';
import { ActionBar, Page } from '../ui/page';
import { TaskProgress } from '../ui/task-progress';
import { formatMoment } from '../values/display';
import { RestartChoice } from '../values/unit-verdict';
import {
  applyRestore,
  closeRestore,
  keeping,
  planning,
  refreshPlan,
  restores,
  restoring,
} from './backup-actions';
import { nameOfBackup } from './backup-name';
import { PlanSections, entriesTo } from './plan-sections';
import { Steady } from './steady';

interface Props {
  device: DeviceInfo;
  backup: OpenedBackup;
}

export function PlanScreen({ device, backup }: Props): ReactNode {
  const { planned, choices } = restores.use(device.id, (state) => state);
  const comparison = planning.use(device.id);
  const restore = restoring.use(device.id);
  const { plan, planId } = planned ?? {};
  const writes = plan ? entriesTo(plan, 'write').length : 0;
  const apart = plan?.entries.filter(({ beyondRounding }) => beyondRounding).length ?? 0;
  const [restart, setRestart] = useState(false);
  const kept = keeping.use(device.id);
  const error = restore.error ?? comparison.error ?? kept.error;
  const isCovered = (entry: PlanEntry): boolean =>
    ['setting', ...choices.include].includes(entry.class);
  const same = plan ? entriesTo(plan, 'same').filter(isCovered).length : 0;
  const counts = [
    same > 0 && t`${formats.count(same)} already the same`,
    apart > 0 &&
      plural(apart, {
        one: '# held back that differs beyond any rounding',
        other: '# held back that differ beyond any rounding',
      }),
  ]
    .filter(Boolean)
    .join(', ');
  const online = device.link === 'online';

  return (
    <>
      <Page>
        {plan ? (
          <>
            <div className="restore-route">
              <Party
                icon={plan.setup ? <BatteryCharging /> : <FileText />}
                title={nameOfBackup(backup)}
                identity={plan.source}
              >
                {translated(plan.setup?.source) ??
                  (plan.column
                    ? t`Column ${plan.column}`
                    : backup.created && t`saved ${formatMoment(backup.created)}`)}
              </Party>
              <ArrowRight role="img" aria-label={t`onto`} />
              <Party icon={<Cpu />} title={nameOfUnit(plan.target)} identity={plan.target} />
            </div>
            <PlanSections
              deviceId={device.id}
              coversAll={!!backup.isUndo && plan.source.nodeId === plan.target.nodeId}
              isRepair={backup.isRepair}
              plan={plan}
              choices={choices}
              locked={restore.running || !online}
              onChoose={(change) => refreshPlan(device.id, change)}
            />
          </>
        ) : (
          <EmptyState
            icon={FileText}
            title={comparison.running ? t`Comparing with the device` : t`Not compared yet`}
          >
            {nameOfBackup(backup)}
          </EmptyState>
        )}
      </Page>
      <ActionBar label={t`Restore`}>
        <Steady className="bar-status" role="status">
          {error && <Remark tone="bad">{translated(error)}</Remark>}
          {plan && planId && (
            <>
              <strong>
                {writes > 0 ? t`${formats.count(writes)} to write` : t`Nothing to write`}
              </strong>
              <span className="muted">
                {counts && `${counts}. `}
                {writes > 0 && t`An undo backup is saved first.`}
              </span>
            </>
          )}
        </Steady>
        <TaskProgress task={comparison} label={t`Comparing`} />
        <TaskProgress
          task={restore}
          label={backup.isSetup || backup.isRepair ? t`Writing` : t`Restoring`}
        />
        {!comparison.running && !restore.running && (
          <>
            {writes > 0 && (
              <RestartChoice device={device} checked={restart} onChange={setRestart} />
            )}
            <Button variant="quiet" onPress={() => closeRestore(device.id)}>{t`Close`}</Button>
            {backup.isSetup && (
              <Button
                isDisabled={!online}
                onPress={() => showOverlay('setup')}
              >{t`Change the battery…`}</Button>
            )}
            <Button
              isDisabled={!online}
              onPress={() => refreshPlan(device.id)}
            >{t`Compare again`}</Button>
            {plan && planId && writes > 0 && (
              <Button
                variant="primary"
                isDisabled={!online}
                onPress={() => void applyRestore(device.id, { plan, planId }, restart)}
              >
                {plural(writes, { one: 'Write # item', other: 'Write # items' })}
              </Button>
            )}
          </>
        )}
      </ActionBar>
    </>
  );
}

interface PartyProps {
  icon: ReactNode;
  title: string;
  identity: Identity;
  children?: string;
}

function Party({ icon, title, identity, children }: PartyProps): ReactNode {
  const { nodeId, firmware } = identity;
  return (
    <div className="restore-party">
      {icon}
      <strong className="truncated" title={title}>
        {title}
      </strong>
      <small>{[nodeId, firmware, children].filter(Boolean).join(' · ')}</small>
    </div>
  );
}
