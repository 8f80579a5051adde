import { stringify } from 'lossless-json';
import { byPath } from '../../shared/collections';
import type { PastChange, PastWrite } from '../../shared/history';
import { mayHaveChanged, wordStoring, type WriteResult } from '../../shared/outcome';
import { toTypedJson } from '../files/backup-format/value-json';
import { addLine, historyFileOf } from './history-file';
import type { ChangePlan } from './plan';
import type { CallPlan } from './plan-call';
import type { Undo } from './undo';

/** Adds a line to the unit's history, or else a caution to the result. Tells the device's listeners. */
export async function recordWrite(
  plan: ChangePlan,
  result: WriteResult,
  undo: Undo,
  call?: Pick<CallPlan, 'target' | 'effect'>,
): Promise<void> {
  const { storing, undoFile, interruption } = result;
  const changed = changesOf(plan, result);
  const write: PastWrite = {
    time: new Date().toISOString(),
    isRestore: plan.isRestore,
    isSetup: plan.options.isSetup,
    call: call?.target.path,
    wasCutOff: interruption !== undefined,
    storing,
    changes: changed,
    undoFile,
    accepted: undo.acceptedFor(changed.map(({ path }) => path)),
  };
  const { device } = plan.connection;
  if (write.changes.length > 0) {
    const changes = write.changes.map(({ before, after, ...change }) => ({
      ...change,
      before: before && toTypedJson(before),
      after: after && toTypedJson(after),
    }));
    const line = stringify({ ...write, storing: wordStoring(storing), changes }) ?? '';
    const problem = await addLine(historyFileOf(device.identity), line, new Date(write.time));
    if (problem) result.cautions.push(problem);
  }
  device.emit('written', write, call?.effect);
}

function changesOf(plan: ChangePlan, { outcomes, moved }: WriteResult): PastChange[] {
  const items = byPath(plan.assignments.map(({ item }) => item));
  const steps = byPath(plan.steps.map(({ entry }) => entry));
  const written = outcomes.filter(mayHaveChanged).flatMap(({ path, ...outcome }): PastChange[] => {
    const known = items.get(path) ?? steps.get(path);
    if (!known) return [];
    const isList = steps.get(path)?.wanted.type === 'array';
    const kind = items.has(path) ? 'item' : isList ? 'subset' : 'record';
    return [{ ...known, ...outcome, kind }];
  });
  return [
    ...written,
    ...moved.map((item): PastChange => ({ ...item, kind: 'item', status: 'moved' })),
  ].map(({ path, title, unit, class: stated, kind, status, before, after }) => {
    const isSecret = stated === 'secret' || plan.isSecret(path);
    const shown = !isSecret && kind !== 'record' && { before, after };
    return { path, title, unit, class: isSecret ? 'secret' : stated, kind, status, ...shown };
  });
}
