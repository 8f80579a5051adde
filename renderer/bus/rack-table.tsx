import { t } from '@lingui/core/macro';
import { useEffect, useRef, type ReactNode } from 'react';
import type { RackNode } from '../../shared/contract/rack';
import { Checkbox } from '../ui/checkbox';
import { Table, unseen } from '../ui/table';
import { READINGS, cellsOf, standardCell } from './rack-row';
import { isRead, noteSight, select } from './rack-store';

/** Rows that a scroll only passes are not worth a request. */
const SETTLE_MS = 120;
const MOST_IN_SIGHT = 200;

interface Props {
  rackId: string;
  nodes: RackNode[];
  selected: ReadonlySet<string>;
  noteOf: (node: RackNode) => string | undefined;
}

/** Only the rows in sight are kept wholly fresh. */
export function RackTable({ rackId, nodes, selected, noteOf }: Props): ReactNode {
  const settling = useRef<ReturnType<typeof setTimeout>>(undefined);
  const onSight = (rows: RackNode[]): void => {
    const addresses = rows.slice(0, MOST_IN_SIGHT).map(({ address }) => address);
    clearTimeout(settling.current);
    settling.current = setTimeout(() => noteSight(rackId, addresses), SETTLE_MS);
  };
  useEffect(
    () => () => {
      clearTimeout(settling.current);
      noteSight(rackId, []);
    },
    [rackId],
  );

  const ready = nodes.filter(isRead).map(({ address }) => address);
  const chosen = ready.filter((address) => selected.has(address)).length;
  const onlyHeard =
    nodes.some(({ status }) => status?.heard) &&
    nodes.every(({ device }) => !device || device.onlyReports);
  const isAll = chosen > 0 && chosen === ready.length;
  const selectAll = (
    <Checkbox
      label={<span className="unseen">{t`Select all nodes`}</span>}
      checked={isAll}
      isMixed={chosen > 0 && !isAll}
      onChange={() => select(rackId, ready, !isAll)}
    />
  );
  const hasStandards = nodes.some(({ conformity }) => conformity);
  const numbers = [...READINGS.map(([, heading]) => heading), t`Spread`];
  return (
    <Table
      label={t`Nodes`}
      className="rack-table scrolls"
      headings={[
        { content: selectAll },
        t`Node`,
        t`Health`,
        { content: t({ message: 'State', context: 'beside health' }), className: 'rack-live' },
        ...numbers.map((content) => ({ content, className: 'rack-live number' })),
        { content: onlyHeard ? t`Values` : t`Firmware`, className: 'rack-version' },
        onlyHeard ? unseen(t`Settings`) : t`Settings`,
        ...(hasStandards ? [{ content: t`Standard`, className: 'rack-standard' }] : []),
      ]}
      nameColumn={1}
      rows={nodes}
      keyOf={({ address }) => address}
      cellsOf={(node) => [
        ...cellsOf(rackId, node, selected.has(node.address)),
        ...(hasStandards ? [standardCell(rackId, node)] : []),
      ]}
      marksOf={({ status, isStale, hasOldValues }) => ({
        'data-health': status?.health,
        'data-stale': isStale || hasOldValues || status?.heard?.isOverdue || undefined,
      })}
      noteOf={noteOf}
      noteColumn={2}
      onSight={onSight}
    />
  );
}
