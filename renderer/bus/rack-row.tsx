import { plural, t } from '@lingui/core/macro';
import { Diff } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RackNode } from '../../shared/contract/rack';

import { showAge, showSignal } from '../../shared/status/heard';
import { type Likeness } from '../../shared/status/settings';
import type { KeyKind, KeyValue } from '../../shared/status/status';
import { showSpread } from '../../shared/status/wording';
import { LinkTag } from '../devices/link-tag';
import { nameOfUnit } from '../labels/labels-store';
import { translated } from '../language/language';
import { verdictOf } from '../overview/health';
import { STANDARD_LOOKS } from '../standards/looks';
import { Button, Spinner } from '../ui/button';
import { Checkbox } from '../ui/checkbox';
import { JOINED } from '../ui/table';
import { Tag } from '../ui/tag';
import { listNames, plainLabel, plainTitle } from '../values/plain-words';
import { bad, heldValue } from './job-steps';
import { compareWithPeers, openNode } from './rack-actions';
import { forgetNode, isRead, select } from './rack-store';

export const READINGS: [KeyKind, string][] = [
  ['charge', t({ message: 'Charge', context: 'state of charge' })],
  ['voltage', t`Voltage`],
  ['current', t({ message: 'Current', context: 'electric' })],
  ['temperature', t`Temp.`],
];
type Cells = (ReactNode | typeof JOINED)[];

const nameOf = ({ identity, name, busAddress, nodeId }: RackNode): string =>
  identity ? nameOfUnit(identity) : (name ?? t`Node ${busAddress ?? nodeId ?? ''}`);

const problemOf = ({ problem, device, failure }: RackNode): string | undefined =>
  translated(problem ?? device?.linkProblem ?? failure);

export function cellsOf(rackId: string, node: RackNode, isSelected: boolean): Cells {
  const { address, busAddress, nodeId, identity } = node;
  const name = nameOf(node);
  const ids = [busAddress, nodeId].filter((it) => it && it !== name).join(' ');
  return [
    <Checkbox
      label={<span className="unseen">{t`Select ${name}`}</span>}
      checked={isSelected && isRead(node)}
      disabled={!isRead(node)}
      onChange={(wanted) => select(rackId, [address], wanted)}
    />,
    <>
      <button
        type="button"
        className="truncated"
        aria-label={t`Open ${name}`}
        title={[name, identity?.type].filter(Boolean).join(' · ')}
        disabled={node.problem !== undefined}
        onClick={() => void openNode(rackId, address)}
      >
        {name}
      </button>
      {ids && <code>{ids}</code>}
    </>,
    ...liveCells(node),
    ...lastCells(rackId, node),
  ];
}

function liveCells(node: RackNode): Cells {
  const { status, device, isStale = false } = node;
  const problem = problemOf(node);
  if (!status) {
    const waiting = (
      <span className="waiting">
        {node.isMissing && <Tag {...bad(t`Missing`)} />}
        {problem ?? (
          <>
            <Spinner /> {t`Reading…`}
          </>
        )}
      </span>
    );
    return [waiting, JOINED, ...READINGS.map((): typeof JOINED => JOINED), JOINED];
  }
  const { health, state, values, cells } = status;
  const link = device?.link ?? (problem ? 'silent' : 'online');
  return [
    <>
      {link !== 'online' && <LinkTag state={link} />}
      {(link === 'online' || health === 'fault') && <Tag {...verdictOf(status, isStale)} />}
    </>,
    state && plainLabel(state.text),
    ...READINGS.map(([kind]) => reading(values.find((it) => it.kind === kind))),
    cells?.spread !== undefined && translated(showSpread(cells)),
  ];
}

/** Of a list, the highest. */
function reading(value: KeyValue | undefined): ReactNode {
  if (!value) return undefined;
  const { title, text, range, unit = '' } = value;
  return (
    <span title={`${plainLabel(title)}: ${translated(text)}`}>
      {value.value === null ? '?' : `${translated(range?.at(-1) ?? text)} ${unit}`}
    </span>
  );
}

function lastCells(rackId: string, node: RackNode): Cells {
  const { address, identity, likeness } = node;
  const heard = node.status?.heard;
  if (node.isMissing) {
    const forget = (): void => void forgetNode(rackId, address);
    return [
      null,
      <Button aria-label={t`Forget ${nameOf(node)}`} onPress={forget}>{t`Forget`}</Button>,
    ];
  }
  if (heard) {
    const age = (
      <div className="rack-heard">
        {t`Read-only`}, {translated(showAge(heard))}
        <code>{translated(showSignal(heard)) || identity?.firmware}</code>
      </div>
    );
    return [age, JOINED];
  }
  return [
    <span className="truncated rack-firmware" title={identity?.firmware}>
      {identity?.firmware}
    </span>,
    likeness && isRead(node) && likeness.differences.length > 0 ? (
      <button
        type="button"
        title={t`Compare with the others`}
        onClick={() => void compareWithPeers(rackId, node)}
      >
        <Tag
          label={plural(likeness.differences.length, { one: '# differs', other: '# differ' })}
          icon={Diff}
          tone="warning"
        />
      </button>
    ) : (
      likeness && (
        <span className="muted" title={likeness.peers > 0 ? undefined : t`Only one of its type`}>
          {likeness.peers > 0 ? t`Same` : t`No peer`}
        </span>
      )
    ),
  ];
}

/** The node's own page has the details, and the repair. */
export function standardCell(rackId: string, node: RackNode): ReactNode {
  const { conformity, address } = node;
  if (!conformity || !isRead(node)) return null;
  const { state } = conformity;
  const [label, headline] = [translated(conformity.label), translated(conformity.headline)];
  return (
    <button
      type="button"
      title={headline}
      aria-label={`${label}: ${headline}`}
      onClick={() => void openNode(rackId, address)}
    >
      <Tag label={label} {...STANDARD_LOOKS[state]} />
    </button>
  );
}

/** What keeps several nodes from being judged, such as a damaged standard, is said once. */
export function commonDoubtOf(nodes: RackNode[]): string | undefined {
  const doubts = nodes.flatMap(({ conformity: it }) => (it?.state === 'unsure' ? it.remark : []));
  return doubts.length > 1 && new Set(doubts).size === 1 ? doubts[0] : undefined;
}

/** If the bus `isCutOff`, that is why a node is away, and the page says so. */
export function remarksOn(
  node: RackNode,
  commonDoubt?: string,
  isCutOff = false,
): string | undefined {
  if (!node.status) return undefined;
  const remark = node.conformity?.remark;
  const { faults, warnings } = node.status;
  return [
    isCutOff ? [] : (problemOf(node) ?? translated(node.device?.linkNotice) ?? []),
    faults.flatMap(({ text, detail }) =>
      faults.length > 1
        ? `${translated(text)}. ${translated(detail) ?? ''}`
        : (translated(detail) ?? []),
    ),
    warnings.map((it) => translated(it)),
    // Both would mostly name the same settings.
    (remark !== commonDoubt && translated(remark)) || describeDifferences(node.likeness),
  ]
    .flat()
    .join(' ');
}

function describeDifferences(likeness: Likeness | undefined): string[] {
  const differences = (likeness?.differences ?? []).map(({ isText, ...it }) => {
    const [title, value] = [plainTitle(it), heldValue(it.value, isText)];
    const usual = it.usual && heldValue(it.usual, isText);
    return usual ? t`${title} is ${value} (most have ${usual})` : t`${title} is ${value}`;
  });
  return differences.length > 0 ? [`${listNames(differences, 2)}.`] : [];
}
