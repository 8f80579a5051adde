import { plural, t } from '@lingui/core/macro';
import { useState, type ReactNode } from 'react';
import type { Progress } from '../../shared/outcome';
import type { RecipeStatistics } from '../../shared/provision-statistics';
import { studio } from '../host/studio';
import { formats } from '../language/language';
import { Spinner } from '../ui/button';
import { Failure } from '../ui/notice';
import { Panel } from '../ui/panel';
import { Select } from '../ui/select';
import { Table } from '../ui/table';
import { CapabilityTable } from './capability-table';
import { YieldFigures } from './figures';
import { useStoreVersion } from './station-store';
import { useAnswer } from './use-answer';
import { wordCause } from './verdicts';
import './statistics.css';

const PERIODS = [
  { value: '1', label: t`Today` },
  { value: '7', label: t`Last 7 days` },
  { value: '30', label: t`Last 30 days` },
  { value: '', label: t`All records` },
];

export function StatisticsPanel({ store, recipe }: { store: string; recipe?: string }): ReactNode {
  const [period, setPeriod] = useState('1');
  const [chosen, setChosen] = useState<string>();
  const [progress, setProgress] = useState<Progress>();
  const version = useStoreVersion();
  const days = period ? Number(period) : undefined;
  // A long period is not read again after every unit.
  const { value: recipes, problem } = useAnswer(
    `${period} ${store}`,
    (signal) => studio.call('readStatistics', { store, days }, { signal, onProgress: setProgress }),
    days === 1 && version,
  );
  const shown = recipes?.find((it) => it.recipe === (chosen ?? recipe)) ?? recipes?.[0];
  const options = (recipes ?? []).map((it) => ({ value: it.recipe, label: it.recipe }));
  return (
    <Panel
      title={t`Statistics`}
      detail={shown && t`${plural(shown.runs, { one: '# run', other: '# runs' })} at all stations`}
      action={
        <>
          {shown && (
            <Select
              label={t`Recipe shown`}
              value={shown.recipe}
              options={options}
              onChange={setChosen}
            />
          )}
          <Select label={t`Period`} value={period} options={PERIODS} onChange={setPeriod} />
        </>
      }
    >
      {shown ? (
        <OfRecipe statistics={shown} />
      ) : (
        <div className="panel-body">
          <Failure title={t`Could not read the store`} error={problem} />
          {recipes && <p className="waiting">{t`No unit has been run in this period.`}</p>}
          {!recipes && !problem && (
            <p className="waiting">
              <Spinner />{' '}
              {progress && progress.total > 24
                ? t`Reading records (${progress.done} of ${progress.total} hours)`
                : t`Reading records`}
            </p>
          )}
        </div>
      )}
    </Panel>
  );
}

function OfRecipe({ statistics }: { statistics: RecipeStatistics }): ReactNode {
  const { failures, measurements } = statistics;
  return (
    <>
      <dl className="panel-body figures">
        <YieldFigures statistics={statistics} />
      </dl>
      {failures.length > 0 && (
        <Table
          label={t`Failures`}
          className="failures fixed"
          headings={[t`Failures by step`, t`Runs`]}
          rows={failures}
          cellsOf={(failure) => [
            wordCause(failure),
            <>
              <span style={{ width: `${(80 * failure.count) / (failures[0]?.count ?? 1)}%` }} />
              {formats.count(failure.count)}
            </>,
          ]}
        />
      )}
      {measurements.length > 0 && <CapabilityTable capabilities={measurements} />}
    </>
  );
}
