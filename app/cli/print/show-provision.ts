import { remarksOn, describeStatus, durationMs, type UnitRecord } from '../../../shared/provision';
import { detailsOf } from '../../../shared/provision-readings';
import { formatSeconds } from '../../../shared/provision-statistics';
import { findingOf, verdictOn } from '../../../shared/provision-verdicts';
import { table } from './terminal';
import { showProgress } from './terminal';

export function verdictLines(record: UnitRecord, brief = false): string[] {
  const outcome = verdictOn(record);
  const { dryRun, serial, nodeId, fixture, returning, reason, warnings } = record;
  // A dry run must never be taken for a pass.
  const found = { clear: 'OK', doubtful: 'IN DOUBT', failing: outcome };
  const verdict = !dryRun ? outcome : `DRY RUN ${found[findingOf(record)]}`;
  const unit = [
    serial && `${serial}${returning ? ' (seen before)' : ''}`,
    nodeId && `node ${nodeId}`,
  ];
  const facts = [verdict.padEnd(5), ...unit, fixture, formatSeconds(durationMs(record))];
  const details = [
    ...(reason ? [reason] : []),
    ...warnings.map((text) => `Warning: ${text}`),
    ...(brief ? [] : remarksOn(record).map(([label, text]) => `${label}: ${text}`)),
  ];
  return [facts.filter(Boolean).join('  '), ...details.map((text) => `       ${text}`)];
}

export function stepLines({ steps }: UnitRecord): string[] {
  const rows = steps.flatMap((step) => {
    const [first = '', ...rest] = detailsOf(step);
    return [[describeStatus(step), step.title, first], ...rest.map((text) => ['', '', text])];
  });
  return table(rows, '  ');
}

export function showRunProgress({ fixture, steps }: UnitRecord): void {
  const done = steps.findIndex(({ status }) => status === 'started');
  const label = `${fixture}: ${steps[done]?.title}`;
  if (done >= 0) showProgress({ label, done, total: steps.length });
}
