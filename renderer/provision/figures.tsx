import { plural, t } from '@lingui/core/macro';
import type { ReactNode } from 'react';
import { formatSeconds, formatShare, type Statistics } from '../../shared/provision-statistics';
import { formats } from '../language/language';
import { Remark } from '../ui/notice';
import { Panel } from '../ui/panel';
import { asShown } from './recipe-numbers';
import { wordCause } from './verdicts';

const MOST_FAILURES = 3;

export function YieldFigures({ statistics }: { statistics: Statistics }): ReactNode {
  const { units, passed, passedFirst, unfinished, cycleMs } = statistics;
  const figures = [
    [t`Passed`, t`${formats.count(passed)} of ${formats.count(units + unfinished)}`],
    [t`First-pass yield`, asShown(formatShare(passedFirst, units))],
    [t`Final yield`, asShown(formatShare(passed, units))],
    [t`Cycle time`, asShown(formatSeconds(cycleMs))],
  ];
  return figures.map(([label, value], at) => (
    <div key={label}>
      <dt>{label}</dt>
      <dd className="figure">{value}</dd>
      {at === 0 && unfinished > 0 && (
        <dd>
          <Remark tone="warning">{t`${unfinished} without a verdict`}</Remark>
        </dd>
      )}
    </div>
  ));
}

export function Figures({ statistics }: { statistics: Statistics }): ReactNode {
  const { runs, failures } = statistics;
  return (
    <Panel
      title={t`Today`}
      detail={t`${plural(runs, { one: '# run', other: '# runs' })} at this station`}
    >
      <dl className="panel-body figures">
        <YieldFigures statistics={statistics} />
        <div>
          <dt>{t`Commonest failures`}</dt>
          {failures.length === 0 && <dd>{t`None`}</dd>}
          {failures.slice(0, MOST_FAILURES).map((failure) => (
            <dd key={failure.cause} className="truncated" title={wordCause(failure)}>
              <strong>{failure.count} ×</strong> {wordCause(failure)}
            </dd>
          ))}
        </div>
      </dl>
    </Panel>
  );
}
