import { plural, t } from '@lingui/core/macro';
import { OctagonAlert, RefreshCw } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { placeOf, unitKey, type Label } from '../../shared/labels';
import type { RackNode } from '../../shared/contract/rack';
import { studio } from '../host/studio';
import { translated } from '../language/language';
import { STANDARD_LOOKS } from '../standards/looks';
import { useLabels } from '../labels/labels-store';
import { IconButton } from '../ui/button';
import { Failure } from '../ui/notice';
import { Page, PageNews } from '../ui/page';
import { Panel } from '../ui/panel';
import { Tag } from '../ui/tag';
import { Segments } from '../ui/toolbar';
import { JobDialog } from './job-dialog';
import { RackActions } from './rack-actions';
import { commonDoubtOf, remarksOn } from './rack-row';
import { acting, followRack, isPending, isRead, racks, refreshRack } from './rack-store';
import { RackTable } from './rack-table';
import './rack.css';
import './rack-narrow.css';

/** Up to this many rows are taken in at a glance, and need no filter. */
const FEW = 8;

interface Props {
  rackId: string;
  foot?: string;
  isCutOff?: boolean;
  /** Follows the table. */
  children?: ReactNode;
}

const isAway = ({ problem, failure, device }: RackNode): boolean =>
  !!(problem ?? failure) || (device !== undefined && device.link !== 'online');

const hasProblem = (node: RackNode): boolean =>
  isAway(node) ||
  !!node.status?.heard?.isOverdue ||
  node.status?.health === 'fault' ||
  !!node.status?.warnings.length ||
  !!node.conformity?.remark ||
  !!node.likeness?.differences.length;

function matches(node: RackNode, words: string[], label?: Label): boolean {
  const { busAddress, nodeId, identity, status } = node;
  const { name = node.name, type, firmware } = identity ?? {};
  const faults = status?.faults.map(({ text }) => translated(text)) ?? [];
  const text = [label?.name, placeOf(label), name, type, firmware, busAddress, nodeId, ...faults]
    .join(' ')
    .toLowerCase();
  return words.every((word) => text.includes(word));
}

/** The live table of a bus or a gateway, and the jobs on its selected nodes. */
export function Rack({ rackId, foot, isCutOff, children }: Props): ReactNode {
  const {
    addresses,
    nodes: known,
    selected,
    query,
    only,
    problem,
  } = racks.use(rackId, (rack) => rack);
  const { running, error } = acting.use(rackId);
  const { labels } = useLabels();
  useEffect(() => void followRack(rackId), [rackId]);

  const nodes = addresses.flatMap((address) => known.get(address) ?? []);
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const shown = nodes.filter(
    (node) =>
      (only === 'all' || hasProblem(node)) &&
      (words.length === 0 || matches(node, words, labels.get(unitKey(node.nodeId ?? '')))),
  );
  // A job never reaches a node that the filter hides.
  const chosen = shown.filter(isRead).filter(({ address }) => selected.has(address));
  const doubt = commonDoubtOf(nodes);
  const readAgain = (): void =>
    void acting.run(rackId, async () => {
      await studio.call('readRackAgain', { rackId });
      refreshRack(rackId);
    });
  const filters = (nodes.length > FEW || query !== '' || only !== 'all') && (
    <>
      <input
        type="search"
        className="rack-filter"
        aria-label={t`Filter the nodes`}
        placeholder={t`Name, ID, firmware or fault`}
        value={query}
        onChange={(event) => racks.update(rackId, { query: event.target.value })}
      />
      <Segments
        label={t`Nodes shown`}
        options={{ all: t`All`, problems: t`With a problem` }}
        chosen={[only]}
        onChange={([only]) => racks.update(rackId, { only })}
      />
    </>
  );
  return (
    <>
      <Page>
        <div className="rack">
          <Panel
            title={t`Nodes`}
            detail={<Tally nodes={nodes} shown={shown.length} />}
            action={
              <>
                {filters}
                <IconButton
                  label={t`Read the nodes again`}
                  icon={RefreshCw}
                  isBusy={running}
                  onPress={readAgain}
                />
              </>
            }
          >
            <RackTable
              rackId={rackId}
              nodes={shown}
              selected={selected}
              noteOf={(node) => remarksOn(node, doubt, isCutOff)}
            />
            {doubt && (
              <p className="panel-foot">
                {t`Not checked in full`}: {translated(doubt)}
              </p>
            )}
            {shown.length === 0 && nodes.length > 0 ? (
              <p className="panel-foot">{t`No node matches the filter.`}</p>
            ) : (
              foot && nodes.length <= FEW && <p className="panel-foot">{foot}</p>
            )}
          </Panel>
        </div>
        {children}
        <PageNews>
          <Failure error={problem ?? error} />
        </PageNews>
      </Page>
      <RackActions rackId={rackId} chosen={chosen} />
      <JobDialog rackId={rackId} />
    </>
  );
}

function Tally({ nodes, shown }: { nodes: RackNode[]; shown: number }): ReactNode {
  const faulty = nodes.filter(({ status }) => status?.health === 'fault').length;
  const briefs = nodes.filter(isRead).flatMap(({ conformity }) => conformity ?? []);
  const departing = briefs.filter((it) => it.state === 'departs' || it.alsoDeparts).length;
  const conflicting = briefs.filter((it) => it.state === 'conflicts').length;
  const unasked = nodes.filter(({ problem }) => problem).length;
  const [pending, away] = [nodes.filter(isPending).length, nodes.filter(isAway).length - unasked];
  const total = nodes.length;
  const counts = [
    shown < total
      ? t`${shown} of ${plural(total, { one: '# node', other: '# nodes' })}`
      : plural(total, { one: '# node', other: '# nodes' }),
    pending > 0 && t`${pending} still to read`,
    away > 0 && t`${away} not answering`,
    unasked > 0 && t`${unasked} out of reach`,
  ];
  return (
    <span className="rack-tally">
      {counts.filter(Boolean).join(', ')}
      {faulty > 0 && <Tag label={t`${faulty} with a fault`} icon={OctagonAlert} tone="bad" />}
      {conflicting > 0 && (
        <Tag label={t`${conflicting} in conflict`} {...STANDARD_LOOKS.conflicts} />
      )}
      {departing > 0 && <Tag label={t`${departing} not to standard`} {...STANDARD_LOOKS.departs} />}
    </span>
  );
}
