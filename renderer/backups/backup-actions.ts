import type { RestorePlan } from '../../shared/backup';
import type { InputOf } from '../../shared/contract/contract';
import type {
  FinishedRestore,
  OpenedBackup,
  PlannedRestore,
  SavedBackup,
} from '../../shared/contract/models';
import { dropReplacedOutcomes } from '../configure/edits-store';
import { places, showDevice, noteReadBack } from '../devices/devices-store';
import { chooseBackup } from '../files/choose-backup';
import { receiveFile } from '../host/files';
import { studio } from '../host/studio';
import { createKeyedStore } from '../state/keyed-store';
import { defineTask } from '../state/tasks';

export type RestoreChoices = Omit<InputOf<'planRestore'>, 'deviceId' | 'backupId' | 'isRevision'>;

interface RestoreState {
  backup?: OpenedBackup;
  choices: RestoreChoices;
  /** Stays on screen while the next is worked out, but without its ID, so it cannot be applied. */
  planned?: Partial<PlannedRestore> & { plan: RestorePlan };
  result?: FinishedRestore;
}

const SETTINGS_ONLY: RestoreChoices = { include: [], acceptRounded: false, writeUncertain: false };

export const saves = createKeyedStore<{ secrets: boolean; records: boolean }>({
  secrets: false,
  records: false,
});
export const restores = createKeyedStore<RestoreState>({ choices: SETTINGS_ONLY });

export const saving = defineTask<SavedBackup | undefined>();
export const opening = defineTask();
export const planning = defineTask();
export const restoring = defineTask();
export const keeping = defineTask();

export function saveBackup(deviceId: string): Promise<void> {
  const { secrets, records } = saves.get(deviceId);
  return saving.run(deviceId, async (job) => {
    const saved = await studio.call('saveBackup', { deviceId, secrets, records }, job);
    receiveFile(saved?.delivery);
    return saved;
  });
}

export function openBackup(deviceId: string): Promise<void> {
  return opening.run(deviceId, async () => {
    const backup = await chooseBackup();
    if (backup) startRestore(deviceId, backup);
  });
}

export function startRestore(
  deviceId: string,
  backup: OpenedBackup,
  include: RestoreChoices['include'] = [],
): void {
  closeRestore(deviceId);
  restores.update(deviceId, { backup });
  refreshPlan(deviceId, { include });
}

/** Goes to the device, and to the plan for it. */
export function showRestore(...[deviceId, ...rest]: Parameters<typeof startRestore>): void {
  startRestore(deviceId, ...rest);
  places.update(deviceId, { view: 'backups' });
  showDevice(deviceId);
}

/** Compares the open backup, if there is one, with the device. */
export function refreshPlan(deviceId: string, change: Partial<RestoreChoices> = {}): void {
  const { backup, planned, result, ...state } = restores.get(deviceId);
  if (!backup || result) return;
  const choices = { ...state.choices, ...change };
  restores.update(deviceId, { choices, planned: planned && { plan: planned.plan } });
  restoring.reset(deviceId);
  void planning.run(deviceId, async (job) => {
    const request = { deviceId, backupId: backup.id, ...choices, isRevision: 'skip' in change };
    const fresh = await studio.call('planRestore', request, job);
    if (!job.signal.aborted) restores.update(deviceId, { planned: fresh });
  });
}

/** After a result. What was unticked stays so, but each consent is asked for anew. */
export function compareAgain(deviceId: string): void {
  const { backup, choices } = restores.get(deviceId);
  if (!backup) return;
  const { include, mapping, skip, classes } = choices;
  closeRestore(deviceId);
  const kept = { ...restores.get(deviceId).choices, include, mapping, skip, classes };
  restores.update(deviceId, { backup, choices: kept });
  refreshPlan(deviceId);
}

export function keepClasses(
  deviceId: string,
  classes: InputOf<'keepClasses'>['classes'],
): Promise<void> {
  return keeping.run(deviceId, async (job) => {
    await studio.call('keepClasses', { deviceId, classes }, job);
    const chosen = Object.entries(restores.get(deviceId).choices.classes ?? {});
    const rest = chosen.filter(([path]) => !Object.hasOwn(classes, path));
    refreshPlan(deviceId, { classes: Object.fromEntries(rest) });
  });
}

export function applyRestore(
  deviceId: string,
  { planId, plan }: PlannedRestore,
  restart = false,
): Promise<void> {
  restores.update(deviceId, { planned: { plan } });
  return restoring.run(deviceId, async (job) => {
    const result = await studio.call('applyRestore', { deviceId, planId, restart }, job);
    restores.update(deviceId, { result });
    noteReadBack(deviceId, result);
    const written = result.outcomes.filter(({ status }) => status !== 'unchanged');
    dropReplacedOutcomes(deviceId, [...written, ...result.moved]);
  });
}

export function closeRestore(deviceId: string): void {
  for (const part of [planning, keeping, restoring, restores]) part.reset(deviceId);
}
