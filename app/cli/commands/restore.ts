import { planRestore } from '../../../main/backup/plan';
import { loadBackup } from '../../../main/backup/read-backup';
import { applyRestore } from '../../../main/backup/restore';
import { isWholeBus } from '../../../main/connection/address';
import { exitStatusOf } from '../exit-status';
import { withDevice } from '../job';
import { choicesOf, dryRunStatus, withConsent, type RestoreFlags } from '../restore-consent';
import { printJson } from '../show';
import { DRY_RUN_NOTE, planJson, printPlan, printRestored, restoredJson } from '../show-plan';
import { print } from '../terminal';

export async function run(address: string, file: string, options: RestoreFlags): Promise<number> {
  if (isWholeBus(address)) return (await import('./restore-bus')).run(address, file, options);
  const choices = choicesOf(options, file);
  const backup = await loadBackup(file);

  return withDevice(address, options, async (connection, job) => {
    const planned = await planRestore(connection, backup, {
      ...choices,
      ...job,
      justConnected: true,
    });
    printPlan(planned.plan, options);
    if (options.dryRun) {
      if (options.json) printJson({ plan: planJson(planned.plan) });
      else print(DRY_RUN_NOTE);
      return dryRunStatus([planned.plan]);
    }
    const withRounded = (): Promise<typeof planned> =>
      planRestore(connection, backup, { ...choices, ...job, acceptRounded: true });
    const prepared = options.yes
      ? planned
      : await withConsent(planned, ({ plan }) => [plan], withRounded);

    const result = await applyRestore(connection, prepared, { ...job, undoFile: options.undo });
    if (options.json) printJson(restoredJson(prepared.plan, result));
    else printRestored(prepared.plan, result, options);
    return exitStatusOf(result);
  });
}
