import { resolve } from 'node:path';
import { planRestore } from '../../../main/backup/plan';
import { loadBackup } from '../../../main/backup/read-backup';
import { applyRestore } from '../../../main/backup/restore';
import { trimPath } from '../../../main/connection/connection';
import type { PlanAction, RestoreOptions, RestorePlan } from '../../../shared/backup';
import { StudioError } from '../../../shared/errors';
import { counted } from '../../../shared/format-value';
import { EXIT, exitStatusOf } from '../exit-status';
import { withDevice, type CommonOptions } from '../job';
import { canAsk, confirm } from '../prompt';
import { planJson, showPlan } from '../show-plan';
import { outcomesJson, printJson, printOutcomes } from '../show';
import { print, warn } from '../terminal';

type Options = CommonOptions & RestoreOptions & { dryRun?: boolean; yes?: boolean; undo?: string };

const count = (plan: RestorePlan, ...actions: PlanAction[]): number =>
  plan.entries.filter(({ action }) => actions.includes(action)).length;

export async function run(address: string, file: string, options: Options): Promise<number> {
  if (options.undo !== undefined && resolve(options.undo) === resolve(file)) {
    throw new StudioError(
      'usage',
      'The undo file would replace the backup. Choose another name for it.',
    );
  }
  const backup = await loadBackup(file);
  const asks = !options.yes && !options.dryRun;

  return withDevice(address, options, async (connection, job) => {
    const choices = { ...options, ...job, only: options.only?.map(trimPath), justConnected: true };
    let prepared = await planRestore(connection, backup, choices);
    // With --json, standard output is kept for the result.
    if (!options.json) print(showPlan(prepared.plan));
    else
      warn(
        asks ? showPlan(prepared.plan) : prepared.plan.warnings.map((text) => `Warning: ${text}`),
      );

    if (options.dryRun) {
      if (options.json) printJson({ plan: planJson(prepared.plan) });
      else print('This was a dry run. Nothing was written.');
      return count(prepared.plan, 'write', 'rounded', 'blocked', 'missing') > 0
        ? EXIT.differs
        : EXIT.done;
    }
    if (asks) {
      const rounded = count(prepared.plan, 'rounded');
      if (
        rounded > 0 &&
        canAsk() &&
        (await confirm(`Also write ${counted(rounded, 'rounded value')}?`))
      ) {
        prepared = await planRestore(connection, backup, { ...choices, acceptRounded: true });
      }
      await askToWrite(count(prepared.plan, 'write'));
    }

    const result = await applyRestore(connection, prepared, { ...job, undoFile: options.undo });
    const { isSecret } = connection.metadata;
    if (options.json) {
      printJson({
        plan: planJson(prepared.plan),
        ...outcomesJson(result, isSecret),
        undoFile: result.undoFile,
      });
    } else {
      printOutcomes(result, isSecret, ({ status }) => status !== 'unchanged');
      const include = options.include ? ` with --include ${options.include.join(' ')}` : '';
      if (result.undoFile) print(`To undo, restore ${result.undoFile}${include}`);
    }
    return exitStatusOf(result);
  });
}

async function askToWrite(writes: number): Promise<void> {
  if (writes === 0) return;
  if (!canAsk()) {
    throw new StudioError(
      'usage',
      'There is no terminal to ask for consent, so nothing was written. Add --yes to write.',
    );
  }
  if (!(await confirm(`Write ${counted(writes, 'item')} to the device?`))) {
    throw new StudioError('cancelled', 'Cancelled. Nothing was written.');
  }
}
