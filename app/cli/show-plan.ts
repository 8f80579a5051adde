import type { PlanAction, PlanEntry, RestorePlan } from '../../shared/backup';
import { describeIdentity, showValue, valueJson } from './show';
import { table } from './terminal';

const SECTIONS: [PlanAction, string][] = [
  ['write', 'To write'],
  ['rounded', 'Rounded in the backup, and held back (--accept-rounded writes them)'],
  ['uncertain', 'The same as far as this link shows (--write-uncertain writes them anyway)'],
  ['blocked', 'Cannot be written'],
  ['missing', 'Only in the backup'],
  ['excluded', 'Left as they are (--include CLASS writes them)'],
];

export function showPlan({
  source,
  target,
  warnings,
  entries,
  onlyOnDevice,
}: RestorePlan): string[] {
  const section = (title: string, rows: string[][]): string[] =>
    rows.length > 0 ? ['', `${title}:`, ...table(rows, '  ')] : [];
  const having = (action: PlanAction): PlanEntry[] =>
    entries.filter((entry) => entry.action === action);
  return [
    `Backup: ${describeIdentity(source)}`,
    `Device: ${describeIdentity(target)}`,
    ...warnings.map((warning) => `Warning: ${warning}`),
    ...SECTIONS.flatMap(([action, title]) => section(title, having(action).map(toRow))),
    ...section(
      'Only on the device',
      onlyOnDevice.map((path) => [path]),
    ),
    '',
    `${having('write').length} to write, ${having('same').length} already the same.`,
  ];
}

function toRow({
  path,
  action,
  class: itemClass,
  wanted,
  current,
  unit,
  reason = '',
}: PlanEntry): string[] {
  const secret = itemClass === 'secret';
  if (action === 'excluded') return [path, itemClass];
  if (action === 'missing') return [path, showValue(wanted, unit, secret)];
  const change = `${showValue(current, undefined, secret)} -> ${showValue(wanted, unit, secret)}`;
  return [path, change, action === 'blocked' ? reason : ''];
}

export function planJson(plan: RestorePlan): object {
  const entries = plan.entries.map(({ wanted, current, ...entry }) => ({
    ...entry,
    wanted: valueJson(wanted, entry.class === 'secret'),
    current: valueJson(current, entry.class === 'secret'),
  }));
  return { ...plan, entries };
}
