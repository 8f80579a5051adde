import { t } from '@lingui/core/macro';
import { Archive, CircleSlash, Printer } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { UnitRecord } from '../../shared/provision';
import {
  overallVerdict,
  verdictOn,
  whyNotPassing,
  type UnitStanding,
} from '../../shared/provision-verdicts';
import { studio } from '../host/studio';
import { speech, translated } from '../language/language';
import { Button } from '../ui/button';
import { Sheet } from '../ui/dialog';
import { Failure, Notice } from '../ui/notice';
import { PageNews } from '../ui/page';
import { Tag } from '../ui/tag';
import { ExportNews, saveExport } from './export-news';
import { useStoreVersion } from './station-store';
import { StepTable } from './step-table';
import { useAnswer } from './use-answer';
import { VERDICT_LOOKS, VERDICT_WORDS, formatTime, sentences } from './verdicts';
import { VoidDialog } from './void-dialog';

interface Props {
  id: string;
  /** Shown until the store has answered, and if it cannot. */
  known?: UnitRecord;
  store: string;
  onClose: () => void;
}

export function RecordDialog({ id, known, store, onClose }: Props): ReactNode {
  const ask = (): Promise<{ record: UnitRecord } & UnitStanding> =>
    studio.call('readRun', { store, id });
  const { value: read, problem } = useAnswer(id, ask, useStoreVersion(), 0);
  const [voiding, setVoiding] = useState(false);
  const record = read?.record ?? known;
  if (!record && !problem) return null;
  if (record && voiding)
    return <VoidDialog record={record} store={store} onClose={() => setVoiding(false)} />;

  const nodeId = record?.nodeId;
  const name = record?.serial ?? nodeId ?? record?.fixture;
  const saveButton = (part: 'certificate' | 'backup', label: string): ReactNode =>
    nodeId && (
      <Button
        icon={part === 'backup' ? Archive : Printer}
        onPress={() =>
          saveExport('run', () => studio.call('exportRun', { store, nodeId, id, part, speech }))
        }
      >
        {label}
      </Button>
    );
  const isClean = read && overallVerdict(read.record, read) === 'PASS';
  return (
    <Sheet
      title={name ? t`Record of ${name}` : t`Record of a run`}
      wide
      onClose={onClose}
      actions={
        <>
          {read && record?.scan !== undefined && !record.voided && (
            <Button
              variant="quiet"
              icon={CircleSlash}
              onPress={() => setVoiding(true)}
            >{t`Void scan`}</Button>
          )}
          {read?.record.backupSha256 && saveButton('backup', t`Save final backup`)}
          {read && saveButton('certificate', isClean ? t`Save certificate` : t`Save report`)}
        </>
      }
    >
      <div className="record-head stack">
        <Failure error={problem} />
        {record && <Facts record={record} standing={read} />}
      </div>
      {record && <StepTable record={record} />}
      <PageNews>
        <ExportNews of="run" />
      </PageNews>
    </Sheet>
  );
}

/** Green only where the store says that the unit is good now. */
function Banner({ record, standing }: { record: UnitRecord; standing?: UnitStanding }): ReactNode {
  const own = verdictOn(record);
  const now = standing ? overallVerdict(record, standing) : own;
  if (standing && own === 'PASS' && now !== own) {
    const why = [standing.lapsed, ...whyNotPassing(record, standing), ...record.warnings];
    return (
      <Notice
        tone={now === 'FAIL' ? 'bad' : 'warning'}
        title={t`The unit is now ${VERDICT_WORDS[now]}`}
      >
        {t`This run passed.`} {sentences(...why)}
      </Notice>
    );
  }
  return (
    <Notice
      tone={own === 'PASS' && !standing ? 'info' : VERDICT_LOOKS[own].tone}
      title={VERDICT_WORDS[own]}
    >
      {sentences(record.reason, ...record.warnings, standing?.lapsed)}
    </Notice>
  );
}

function Facts({ record, standing }: { record: UnitRecord; standing?: UnitStanding }): ReactNode {
  const { voided, replaces, instruments = [] } = record;
  const facts = [
    [t`Node ID`, record.nodeId],
    [t`Firmware`, record.firmware],
    [t({ message: 'Label', context: 'scanned' }), record.scan],
    [t`Started`, formatTime(record.started)],
    [t`Recipe`, record.recipe.name],
    [t`Station`, record.station],
    [t`Operator`, record.operator],
    [t`Voided`, voided && `${voided.reason} (${voided.by}, ${formatTime(voided.time)})`],
    [t`Replaces`, replaces && t`the board ${replaces}`],
    ...instruments.map(({ name, identity }) => [t`Instrument ${name}`, identity]),
  ];
  const others = standing?.standings.filter(({ run }) => run?.id !== record.id) ?? [];
  return (
    <>
      <Banner record={record} standing={standing} />
      <dl>
        {facts.map(
          ([label, value]) =>
            value && (
              <div key={label}>
                <dt>{label}</dt>
                <dd>{value}</dd>
              </div>
            ),
        )}
        {others.map((it) => (
          <div key={`latest ${it.recipe}`}>
            <dt>{t`Latest of ${it.recipe}`}</dt>
            <dd>
              <Tag
                label={VERDICT_WORDS[it.verdict]}
                hint={it.verdict === 'VOID' ? it.reason : translated(it.reason)}
                {...VERDICT_LOOKS[it.verdict]}
              />
            </dd>
          </div>
        ))}
      </dl>
    </>
  );
}
