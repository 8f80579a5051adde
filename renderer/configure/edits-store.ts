import type { StudioItem } from '../../shared/contract/models';
import type { EditCheck, Outcome, WriteResult } from '../../shared/outcome';
import { explain } from '../../shared/reasons';
import { noteReadBack, trees, values } from '../devices/devices-store';
import { studio } from '../host/studio';
import { translated } from '../language/language';
import { createKeyedStore } from '../state/keyed-store';
import { defineTask } from '../state/tasks';
import { decimalComma, type Checked } from '../values/check-input';
import { cautionOf, checkEdit, textToSend, type Edit } from './edit';
import { memberEdits } from './member-edits';

interface EditsState {
  staged: ReadonlyMap<string, Edit>;
  outcomes: ReadonlyMap<string, Outcome>;
  /** What the main process has against an edit: the link, or a rule between items. */
  obstacles: ReadonlyMap<string, EditCheck>;
  /** Goes when an edit follows it. What lasts longer is in the device's `standing`. */
  lastWrite?: WriteResult;
  /** Set by a write, and kept through other edits until the user dismisses it. */
  remindsOfStoring?: boolean;
  reviewing: boolean;
  /** Counts writes and discards, after which a field shows the device's value again. */
  round: number;
}

export const edits = createKeyedStore<EditsState>({
  staged: new Map(),
  outcomes: new Map(),
  obstacles: new Map(),
  reviewing: false,
  round: 0,
});
export const writing = defineTask({ mayRestart: true });

export type StagedEdit = { item: StudioItem; edit: Edit; caution?: string } & Checked;

export function stagedEdits(
  staged: EditsState['staged'],
  items: ReadonlyMap<string, StudioItem>,
  obstacles?: EditsState['obstacles'],
): StagedEdit[] {
  return [...staged].flatMap(([path, edit]): StagedEdit[] => {
    const item = items.get(path);
    const { reasons, isCaution } = obstacles?.get(path) ?? {};
    const reason = reasons && translated(explain(reasons));
    if (!item) return [];
    if (reason && !isCaution) return [{ item, edit, error: reason }];
    return [{ item, edit, caution: reason ?? cautionOf(item, edit), ...checkEdit(item, edit) }];
  });
}

/** The valid edits, as the main process takes them. */
export function textsOf(
  staged: EditsState['staged'],
  items: ReadonlyMap<string, StudioItem>,
): { path: string; text: string }[] {
  return stagedEdits(staged, items).flatMap(({ item, edit, value }) =>
    value ? [{ path: item.path, text: textToSend(item, edit, value) }] : [],
  );
}

/** With no edit, takes the edit back. */
export function stage(deviceId: string, path: string, edit: Edit | undefined): void {
  writing.forgetError(deviceId);
  edits.update(deviceId, (state) => {
    const staged = new Map(state.staged);
    const outcomes = new Map(state.outcomes);
    if (edit === undefined) staged.delete(path);
    else staged.set(path, edit);
    outcomes.delete(path);
    const obstacles = new Map(state.obstacles);
    obstacles.delete(path);
    return { staged, outcomes, obstacles, lastWrite: undefined };
  });
}

export function setReviewing(deviceId: string, wanted: boolean): void {
  edits.update(deviceId, ({ staged }) => ({ reviewing: wanted && staged.size > 0 }));
}

export function discardEdits(deviceId: string): void {
  const { round, staged, outcomes, remindsOfStoring } = edits.get(deviceId);
  writing.reset(deviceId);
  edits.reset(deviceId);
  // Discarding edits says nothing about what was written before them.
  const kept = [...outcomes].filter(([path]) => staged.size > 0 && !staged.has(path));
  edits.update(deviceId, {
    round: round + 1,
    outcomes: new Map(kept),
    remindsOfStoring: remindsOfStoring && staged.size > 0,
  });
}

/** Forgets the outcomes that no longer tell how the unit is. */
export function dropOutcomes(deviceId: string, isOld: (outcome: Outcome) => boolean): void {
  const kept = [...edits.get(deviceId).outcomes].filter(([, outcome]) => !isOld(outcome));
  if (kept.length < edits.get(deviceId).outcomes.size)
    edits.update(deviceId, { outcomes: new Map(kept), lastWrite: undefined });
}

/** After a function or a restore, which has given these items other values. */
export function dropReplacedOutcomes(deviceId: string, changed: { path: string }[]): void {
  dropOutcomes(deviceId, ({ path }) => changed.some((it) => it.path === path));
}

export function writeEdits(deviceId: string, restart = false, allowCutOff = false): Promise<void> {
  const sent = edits.get(deviceId).staged;
  const texts = textsOf(sent, values.get(deviceId).items);
  const members = memberEdits(sent, trees.get(deviceId).nodes).map(({ node, ...edit }) => ({
    path: node.path,
    ...edit,
  }));
  edits.update(deviceId, { reviewing: false, lastWrite: undefined, outcomes: new Map() });
  return writing.run(deviceId, async (job) => {
    const result = await studio.call(
      'writeValues',
      { deviceId, edits: texts, members, decimalComma, restart, allowCutOff },
      job,
    );
    noteReadBack(deviceId, result);
    edits.update(deviceId, ({ staged, round }) => {
      const outcomes = new Map(result.outcomes.map((outcome) => [outcome.path, outcome]));
      // What was refused or cut off stays for another try, as does what was typed meanwhile.
      const stays = ([path, edit]: [string, Edit]): boolean => {
        const status = outcomes.get(path)?.status;
        const cutOff = status === 'unverified' && result.interruption !== undefined;
        return edit !== sent.get(path) || status === undefined || status === 'refused' || cutOff;
      };
      const kept = new Map([...staged].filter(stays));
      return {
        staged: kept,
        outcomes,
        lastWrite: result,
        remindsOfStoring: true,
        round: round + 1,
      };
    });
  });
}
