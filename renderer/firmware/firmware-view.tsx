import { plural, t } from '@lingui/core/macro';
import { Trans } from '@lingui/react/macro';
import { ArrowRight, Cpu, FileUp, FolderOpen } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { DeviceInfo } from '../../shared/contract/models';
import type { UpdatePlan } from '../../shared/firmware';
import { HAS_VERSION, describeProblem, describeRisks } from '../../shared/firmware-wording';
import { showRestore } from '../backups/backup-actions';
import { nameOfUnit } from '../labels/labels-store';
import { translated } from '../language/language';
import { Button } from '../ui/button';
import { Confirm } from '../ui/confirm';
import { Failure, Notice, Remark } from '../ui/notice';
import { Page } from '../ui/page';
import { Panel } from '../ui/panel';
import { TaskProgress } from '../ui/task-progress';
import {
  chooseImage,
  choosingImage,
  planUpdate,
  planningUpdate,
  updateFirmware,
  updates,
  updating,
} from './firmware-store';
import { UpdateReport } from './update-report';

function wordsFor(
  plan: UpdatePlan | undefined,
  name: string,
  version = '',
): [verb: string, question: string, anyway: string] {
  if (plan?.direction === 'same')
    return [
      t`Reinstall`,
      t`Reinstall ${name} with ${version}?`,
      t`Reinstall without a complete backup`,
    ];
  if (plan?.direction === 'downgrade')
    return [
      t`Downgrade`,
      t`Downgrade ${name} to ${version}?`,
      t`Downgrade without a complete backup`,
    ];
  return [
    t({ message: 'Update', context: 'verb' }),
    t`Update ${name} to ${version}?`,
    t`Update without a complete backup`,
  ];
}

export function FirmwareView({ device }: { device: DeviceInfo }): ReactNode {
  const { id, identity, link, role, connections } = device;
  const { image, plan, result, cancelled, failure } = updates.use(id, (state) => state);
  const choice = choosingImage.use(id);
  const planning = planningUpdate.use(id);
  const task = updating.use(id);
  const [asking, setAsking] = useState(false);
  const plannedFor = link === 'online' && !task.running ? image?.id : undefined;
  // A login may open what was locked, and a restart may have changed anything.
  useEffect(() => {
    if (plannedFor) void planUpdate(id, plannedFor);
  }, [id, plannedFor, role, connections]);
  const losses = plan?.losses;
  const [verb, question, anyway] = wordsFor(plan, nameOfUnit(identity), image?.version);
  return (
    <Page>
      {result && <UpdateReport deviceId={device.id} result={result} />}
      <Panel title={t`Update the firmware`}>
        <div className="panel-body stack">
          <div className="restore-route">
            <div className="restore-party">
              <FileUp />
              <strong className="truncated">
                {image ? t`Version ${image.version}` : t`No image chosen`}
              </strong>
              <small>
                {image
                  ? `${image.name} · ${plural(image.bytes, { one: '# byte', other: '# bytes' })}`
                  : t`A signed MCUboot image, usually zephyr.signed.bin`}
              </small>
            </div>
            <ArrowRight role="img" aria-label={t`onto`} />
            <div className="restore-party">
              <Cpu />
              <strong className="truncated">{nameOfUnit(identity)}</strong>
              <small>
                {identity.firmware ? t`Runs ${identity.firmware}` : t`Runs an unknown version`}
              </small>
            </div>
          </div>
          <ol className="restore-steps">
            <li>{t`Settings, passwords and keys go into a backup that only you can read.`}</li>
            <li>
              <Trans>
                The image is sent. Until all of it has arrived, the old firmware stays in force.
              </Trans>
            </li>
            <li>{t`The device restarts, and its health and settings are compared with before.`}</li>
          </ol>
          {task.running ? (
            <TaskProgress task={task} label={t`Backing up`} />
          ) : (
            <div className="button-row">
              <Button
                icon={FolderOpen}
                onPress={() => void chooseImage(id)}
              >{t`Choose an image…`}</Button>
              <Button
                variant="primary"
                isBusy={planning.running}
                isDisabled={!plan || link !== 'online'}
                onPress={() => setAsking(true)}
              >
                {verb}…
              </Button>
              {losses && (
                <Button
                  onPress={() => showRestore(id, losses)}
                >{t`Bring back what was lost…`}</Button>
              )}
            </div>
          )}
          {plan && !task.running && <Risks plan={plan} />}
          <Failure title={t`The file cannot be used`} error={choice.error} />
          <Failure title={t`The device could not be read`} error={planning.error} />
          {failure && (
            <Notice
              tone={failure.isUnchecked ? 'warning' : 'bad'}
              title={failure.isUnchecked ? t`Sent, but not checked` : t`The update did not finish`}
            >
              {translated(failure.message)}
            </Notice>
          )}
          {cancelled && (
            <Notice
              tone="info"
              title={t`The update was cancelled`}
            >{t`The image was not started, so the device keeps its firmware.`}</Notice>
          )}
        </div>
      </Panel>
      {asking && image && plan && (
        <Confirm
          title={question}
          action={plan.unread.length > 0 ? anyway : verb}
          onClose={() => setAsking(false)}
          onConfirm={() => void updateFirmware(id, image.id, plan)}
        >
          <div className="stack">
            <p>
              <Trans>
                The device restarts, and may switch its outputs off. Keep it powered until it is
                back.
              </Trans>
            </p>
            <Risks plan={plan} />
          </div>
        </Confirm>
      )}
    </Page>
  );
}

function Risks({ plan }: { plan: UpdatePlan }): ReactNode {
  const risks = [...(plan.declines ?? []).map(describeProblem), ...describeRisks(plan)];
  return (
    <>
      {plan.direction === 'same' && <Remark tone="info">{translated(HAS_VERSION)}</Remark>}
      {risks.map((risk) => (
        <Remark key={risk} tone="warning">
          {translated(risk)}
        </Remark>
      ))}
    </>
  );
}
