import { plural, t } from '@lingui/core/macro';
import {
  Check,
  CircleDashed,
  CirclePause,
  Clock,
  Equal,
  Pencil,
  Save,
  TriangleAlert,
  X,
} from 'lucide-react';
import type { PlanEntry } from '../../shared/backup';
import type { Titled } from '../../shared/contract/models';
import type { RackSetting, SavedNode } from '../../shared/contract/rack';

import type { Meaningful } from '../../shared/meaning';
import {
  describeStoring,
  hasSucceeded,
  labelOf,
  mayHaveChanged,
  type Progress,
  type WriteResult,
} from '../../shared/outcome';
import {
  UNSTORED,
  changedSincePlan,
  type NodeBackup,
  type NodeChange,
  type NodeJob,
  type NodeRestore,
  type NodeSet,
} from '../../shared/rack-job';
import { explain } from '../../shared/reasons';

import type { Value } from '../../shared/value';
import { translated } from '../language/language';
import type { TagProps } from '../ui/tag';
import { formatMeaning, formatQuantity } from '../values/display';
import { listNames, plainTitle } from '../values/plain-words';

/** How a job stands for one node, in words. */
export interface Step {
  tag: TagProps;
  lines: string[];
  /** Said in a lighter voice, such as how it was stored. */
  aside?: string;
  progress?: Progress;
  action?: { label: string; onPress: () => void };
}

export const good = (label: string): TagProps => ({ label, icon: Check, tone: 'good' });
export const bad = (label: string): TagProps => ({ label, icon: X, tone: 'bad' });
export const LEFT_ALONE: TagProps = { label: t`Left alone`, icon: CircleDashed };
export const NOT_STARTED: TagProps = { label: t`Not started`, icon: CirclePause, tone: 'warning' };
export const WAITING: TagProps = { label: t`Waiting`, icon: Clock };
export const STARTING: Progress = { label: t`Starting`, done: 0, total: 0 };
const SAME: TagProps = { label: t`Already so`, icon: Equal };
const TO_STORE: TagProps = { label: t`To store`, icon: Save, tone: 'info' };
const TO_WRITE: TagProps = { label: t`To write`, icon: Pencil, tone: 'info' };
const TO_CHECK: TagProps = {
  label: t({ message: 'Check', context: 'plan' }),
  icon: TriangleAlert,
  tone: 'warning',
};

const sentence = (item: Titled, before?: string, after?: string, note?: string): string =>
  `${plainTitle(item)}${after === undefined ? '' : `: ${before === undefined || before === after ? '' : `${before} → `}${after}`}${note ? `. ${note}` : ''}`;

function inWords(item: Meaningful, value: Value, ...others: (Value | undefined)[]): string {
  return formatMeaning(item, value) ?? formatQuantity(value, item.unit, ...others);
}

/** For a value that the host has put into words. */
export const heldValue = (words: string, isText?: boolean): string =>
  isText ? words : translated(words);

/** For a node that has no result. `planned` is what its plan says. */
function withoutResult(node: NodeJob, planned: Step, isStarted: boolean): Step {
  const { state, error, lastSeen, progress = STARTING } = node;
  if (error) {
    const label = lastSeen ? t`Missing` : state === 'ended' ? t`Failed` : t`Not read`;
    return { tag: bad(label), lines: [translated(error.message)] };
  }
  if (state === 'not-reached') return { tag: NOT_STARTED, lines: [t`The job stopped before it.`] };
  if (state === 'running') return { ...planned, progress };
  return state === 'due' && isStarted ? { ...planned, tag: WAITING } : planned;
}

export function backupStep(node: NodeBackup<SavedNode>): Step {
  if (!node.result) return withoutResult(node, { tag: WAITING, lines: [] }, true);
  const { items, unread } = node.result;
  if (unread.length === 0)
    return { tag: good(t`Saved`), lines: [plural(items, { one: '# item', other: '# items' })] };
  const names = listNames(unread.map((path) => path || t`The top level`));
  return { tag: bad(t`Incomplete`), lines: [t`${names} could not be read.`] };
}

export function setStep(node: NodeSet, isStarted: boolean, settings: RackSetting[]): Step {
  const { values = [] } = node.plan ?? {};
  const lines = values.map(({ path, title, before, wanted, reasons }) => {
    const isText = settings.some(({ item }) => item.path === path && item.value?.type === 'string');
    const [from, to] = [before, wanted].map((it) => it && heldValue(it, isText));
    return sentence({ path, title }, from, to, translated(explain(reasons)));
  });
  const titles = new Map(values.map(({ path, title }) => [path, title]));
  return changeStep(
    node,
    isStarted,
    lines,
    values.some(({ reasons }) => reasons?.length),
    titles,
  );
}

export function restoreStep(node: NodeRestore, isStarted: boolean): Step {
  const { column, warnings = [], entries = [] } = node.plan ?? {};
  const isUnusual = warnings.length > 0 || entries.some(({ action }) => action !== 'write');
  const titles = new Map(entries.map(({ path, title }) => [path, title]));
  return changeStep(
    node,
    isStarted,
    [
      ...(column ? [t`From the column ${column}.`] : []),
      ...warnings.map((it) => translated(explain(it))),
      ...entries.map(entryLine),
    ],
    isUnusual,
    titles,
  );
}

function entryLine({ action, current, wanted, reasons, ...item }: PlanEntry): string {
  const [before, after] = [current, wanted].map((it) => it && inWords(item, it, current, wanted));
  const why = translated(explain(reasons));
  const note = action === 'write' ? why : `${t`Not written.`} ${why}`;
  return sentence(item, before, after, note);
}

const WHY_LEFT_ALONE = {
  unconcerned: t`It has no such setting.`,
  'no-backup': t`There is no backup for it.`,
  'other-type': t`The backup is of another type of device. To use it, restore on this node's own page.`,
};

function changeStep(
  node: NodeChange,
  isStarted: boolean,
  lines: string[],
  isUnusual: boolean,
  titles: Map<string, string>,
): Step {
  const { fate = 'write', result, unstored, state } = node;
  const changed = changedSincePlan(node);
  if (result) return resultStep(node, result, titles);
  if (changed) {
    const names = listNames(
      changed.map((path) => plainTitle({ path, title: titles.get(path) ?? path })),
    );
    const line = t`${names} changed on the node after the plan was made. Nothing was written to it.`;
    return { tag: bad(t`Changed since`), lines: [line] };
  }
  if (fate !== 'write' && fate !== 'same' && fate !== 'blocked')
    return { tag: LEFT_ALONE, lines: [WHY_LEFT_ALONE[fate]] };
  const isToStore = unstored && state === 'due';
  const tags = {
    write: isUnusual ? TO_CHECK : TO_WRITE,
    same: isToStore ? TO_STORE : SAME,
    blocked: bad(t`Cannot be written`),
  };
  const planned = { tag: tags[fate], lines, aside: isToStore ? translated(UNSTORED) : undefined };
  return withoutResult(node, planned, isStarted);
}

function resultStep(
  { items = [], unstored }: NodeChange,
  result: WriteResult,
  titles: Map<string, string>,
): Step {
  const { outcomes, moved, logs, problems, interruption, storing } = result;
  const line = (path: string, before?: Value, after?: Value, note?: string): string => {
    const title = titles.get(path) ?? path;
    const item = [...items, ...moved].find((it) => it.path === path) ?? { path, title };
    return sentence(
      item,
      before && inWords(item, before, after),
      after && inWords(item, after, before),
      note,
    );
  };
  const lines = [
    ...outcomes
      .filter(({ status }) => status !== 'unchanged')
      .map((it) => {
        const note = `${it.status === 'written' ? '' : `(${translated(labelOf(it))}) `}${translated(explain(it.reasons))}`;
        return line(it.path, it.before, it.after, note);
      }),
    ...moved.map((it) => line(it.path, it.before, it.after, t`The device changed this by itself.`)),
    ...logs.map(({ text }) => t`It logged: ${text}`),
    ...problems.map((it) => translated(explain(it))),
    ...(interruption ? [translated(interruption.message)] : []),
  ];
  const aside = translated(describeStoring(storing));
  if (interruption?.code === 'cancelled')
    return { tag: { ...NOT_STARTED, label: t`Stopped` }, lines, aside };
  if (!hasSucceeded(result))
    return {
      tag: bad(storing.state === 'failed' ? t`Not stored` : t`Not all written`),
      lines,
      aside,
    };
  if (outcomes.some(mayHaveChanged)) return { tag: good(t`Written`), lines, aside };
  return unstored ? { tag: good(t`Stored`), lines, aside } : { tag: SAME, lines };
}
