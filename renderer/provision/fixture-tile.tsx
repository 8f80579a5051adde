import { t } from '@lingui/core/macro';
import { Hand, LoaderCircle, Plug, ScanBarcode, Siren, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RecipeSummary } from '../../shared/contract/provision';
import { describeAlarm, type FixtureState, type UnitRecord } from '../../shared/provision';
import { verdictOn } from '../../shared/provision-verdicts';
import { stepTitle } from '../../shared/provision-step-title';
import { translated, translatedWhole } from '../language/language';
import { Remark } from '../ui/notice';
import { TileActions } from './tile-actions';
import { wordQuestion } from './tile-entry';
import { VERDICT_LOOKS, VERDICT_WORDS, sentences } from './verdicts';

interface Face {
  look: string;
  icon: LucideIcon;
  word: string;
  unit?: string;
  detail?: string;
}

const unitOf = (record: UnitRecord | undefined): string | undefined =>
  record?.serial ?? record?.nodeId;

function faceOf({ phase, nodeId, record, question, problem, silent, alarm }: FixtureState): Face {
  if (alarm) {
    const detail = translated(describeAlarm(alarm));
    return {
      look: `verdict ${VERDICT_LOOKS.ABORTED.tone} alarm`,
      icon: Siren,
      word: t`PULLED`,
      unit: unitOf(alarm),
      detail,
    };
  }
  if (phase === 'ready')
    return {
      look: 'asks',
      icon: ScanBarcode,
      word: t({ message: 'Scan', context: 'label' }),
      unit: nodeId,
    };
  if (phase === 'done' && record && !silent) {
    const verdict = verdictOn(record);
    const { icon, tone } = VERDICT_LOOKS[verdict];
    const detail = sentences(record.reason, ...record.warnings);
    return {
      look: `verdict ${tone}`,
      icon,
      word: VERDICT_WORDS[verdict],
      unit: unitOf(record),
      detail,
    };
  }
  if (phase !== 'running') {
    const unit = record && t`Last: ${[VERDICT_WORDS[verdictOn(record)], unitOf(record)].join(' ')}`;
    return { look: 'idle', icon: Plug, word: t`No unit`, unit, detail: translated(problem) };
  }
  const unit = unitOf(record) ?? nodeId;
  if (question)
    return { look: 'asks', icon: Hand, word: t`Your turn`, unit, detail: wordQuestion(question) };
  const step = record?.steps.findLast(({ status }) => status !== 'not-run');
  return {
    look: 'works',
    icon: LoaderCircle,
    word: t({ message: 'Running', context: 'fixture' }),
    unit,
    detail: step ? stepTitle(step, translatedWhole) : t`Starting`,
  };
}

interface Props {
  index: number;
  state: FixtureState;
  recipe: RecipeSummary;
}

export function FixtureTile({ index, state, recipe }: Props): ReactNode {
  const { look, icon: Icon, word, unit, detail } = faceOf(state);
  const { phase, record, address, replaces } = state;
  return (
    <section className={`fixture ${look}`} aria-label={t`Fixture ${index + 1}`}>
      <div className="fixture-place">
        <strong>{index + 1}</strong>
        <span className="truncated" title={address}>
          {address}
        </span>
      </div>
      <div role="status">
        <p className="fixture-word" style={{ '--letters': word.length } as object}>
          <Icon className={look === 'works' ? 'spinner' : undefined} />
          {word}
        </p>
        <p className="fixture-unit">{unit}</p>
      </div>
      <p className="fixture-detail">{detail}</p>
      {replaces && <Remark tone="info">{t`This board takes over ${replaces}.`}</Remark>}
      {phase === 'running' && record && <StepProgress record={record} />}
      <TileActions fixture={index} state={state} recipe={recipe} />
    </section>
  );
}

function StepProgress({ record: { steps } }: { record: UnitRecord }): ReactNode {
  const done = steps.filter(({ status }) => status === 'passed').length;
  return (
    <label className="fixture-progress">
      <progress value={done} max={steps.length} />
      {t`Step ${Math.min(done + 1, steps.length)} of ${steps.length}`}
    </label>
  );
}
