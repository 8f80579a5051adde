import type { ReactNode } from 'react';
import { counted } from '../../shared/format-value';
import { formatSeconds, formatShare, type Statistics } from '../../shared/provision-statistics';
import { Panel } from '../ui/panel';

const MOST_FAILURES = 3;

export function Figures({ statistics }: { statistics: Statistics }): ReactNode {
  const { runs, units, passed, passedFirst, cycleMs, failures } = statistics;
  const figures = {
    Passed: `${passed} of ${units}`,
    Yield: formatShare(passed, units),
    'First-pass yield': formatShare(passedFirst, units),
    'Cycle time': formatSeconds(cycleMs),
  };
  return (
    <Panel title="Today" detail={`${counted(runs, 'run')} at this station`}>
      <dl className="panel-body figures">
        {Object.entries(figures).map(([label, value]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd className="figure">{value}</dd>
          </div>
        ))}
        <div>
          <dt>Commonest failures</dt>
          {failures.length === 0 && <dd>None</dd>}
          {failures.slice(0, MOST_FAILURES).map(({ cause, count }) => (
            <dd key={cause} className="truncated" title={cause}>
              <strong>{count} ×</strong> {cause}
            </dd>
          ))}
        </div>
      </dl>
    </Panel>
  );
}
