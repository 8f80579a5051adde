import { looksDrastic } from '../../shared/actions';
import { byPath } from '../../shared/collections';
import { StudioError, hasCode, isConnectionError, throwIfCancelled } from '../../shared/errors';
import { listed } from '../../shared/format-value';
import { t } from '../../shared/language/english';
import {
  NOTHING_TO_STORE,
  type CallReport,
  type CallResult,
  type SideEffect,
  type Storing,
} from '../../shared/outcome';
import { checkState, type Finding } from '../../shared/profile/findings';
import { storedBy } from '../../shared/profile/storing';
import type { Reason } from '../../shared/reasons';
import { bool, type Value } from '../../shared/value';
import type { Connection } from '../connection/connection';
import { needsUpdateInit } from '../session/update-order';
import type { ChangeOptions } from './apply';
import { Audit } from './audit';
import { recordWrite } from './history';
import { JobLog } from './job-log';
import { cautionOf } from './limits';
import { ChangePlan } from './plan';
import { planCall, type CallChoices, type CallPlan } from './plan-call';
import { restartUnit } from './restart';
import { pause, usualSettleMs } from './settle';
import { LOG_WAIT_MS } from './storing';
import { Undo } from './undo';
import { WriteRequests } from './write-requests';

export interface CallOptions
  extends
    CallChoices,
    Pick<
      ChangeOptions,
      'signal' | 'onProgress' | 'settleMs' | 'reconnect' | 'adopt' | 'unrecorded'
    > {
  /** Asked once the call is known to be sound. Throws to decline. */
  confirm?: (plan: CallPlan) => Promise<void>;
}

/** Runs a function or an action once, as a change like any other. */
export async function runCall(
  connection: Connection,
  path: string,
  given: (string | Value)[],
  options: CallOptions = {},
): Promise<CallReport> {
  connection.device.requireGuarded();
  const plan = await planCall(connection, path, given, options);
  await options.confirm?.(plan);
  return new Call(plan, options).run();
}

class Call {
  /** Another one after a restart. */
  private connection: Connection;
  private readonly change: ChangePlan;
  private readonly undo: Undo;
  private readonly log: JobLog;
  private readonly cautions: Reason[];
  private audit: Audit | undefined;
  private answer: CallResult | undefined;
  /** It was sent, and nothing says whether it ran. */
  private silence: StudioError | undefined;
  private findings: Finding[] | undefined;

  constructor(
    private readonly plan: CallPlan,
    private readonly options: CallOptions,
  ) {
    this.connection = plan.connection;
    this.change = new ChangePlan(plan.connection, { allowCutOff: options.allowCutOff });
    this.undo = new Undo(this.change, undefined, undefined, !options.unrecorded);
    this.log = new JobLog(plan.connection.device);
    this.cautions = [...plan.cautions];
  }

  async run(): Promise<CallReport> {
    const { plan, options } = this;
    try {
      if (this.mayMoveValues) await this.prepare();
      await this.send();
      await this.lookAfter();
      const report = await this.conclude();
      if (!this.silence) return report;
      const moved = listed(report.moved.map(({ path }) => path));
      const since =
        moved && ` ${t`Since then, ${moved} changed. To undo, restore ${report.undoFile}`}`;
      throw new StudioError(this.silence.code, this.silence.message + since);
    } finally {
      this.log.stop();
      const { connection } = this;
      if (connection !== plan.connection) await (options.adopt?.(connection) ?? connection.close());
    }
  }

  /** A chunk of an update is followed by hundreds more. */
  private get mayMoveValues(): boolean {
    const { effect, target } = this.plan;
    return effect !== 'none' && effect !== 'stores' && !needsUpdateInit(target.path);
  }

  private get mayErase(): boolean {
    const { effect, target } = this.plan;
    return effect ? effect === 'changes' : looksDrastic(target);
  }

  private prepare(): Promise<void> {
    const { connection, options } = this;
    return connection.device.change(async () => {
      connection.device.tree.beginJob();
      this.audit = await Audit.beforeCall(connection, options);
      await this.undo.save(this.audit.restorable).catch((error: unknown) => {
        // A restart or a blink must work where there is no data folder.
        if (this.mayErase) throw error;
      });
    });
  }

  private async send(): Promise<void> {
    const { target, args, effect, connection } = this.plan;
    const { reconnect, signal, onProgress } = this.options;
    const { device } = connection;
    const call = async (): Promise<CallResult> => {
      await device.session.sole.confirm(signal);
      throwIfCancelled(signal);
      onProgress?.({ label: t`Running ${target.title}`, done: 1, total: 1 });
      const running =
        target.kind === 'function'
          ? device.call(target, args)
          : device.act(
              target.path,
              new WriteRequests(device).update([{ item: target, value: bool(true) }]),
            );
      return (this.answer = await running.catch((error: unknown) => {
        if (hasCode(error, 'no-answer', 'link-lost')) this.silence = error;
        throw error;
      }));
    };
    try {
      if (effect !== 'restarts' || !reconnect) return void (await call());
      const restarted = await restartUnit(connection, target, { reconnect, signal, call });
      this.connection = restarted.connection;
      if (!restarted.proof) return;
      this.answer = { failed: false, ...this.answer, restarted: true };
      this.silence = undefined;
    } catch (error) {
      if (!this.answer && !this.silence) {
        await this.undo.dropUnlessChosen();
        throw error;
      }
      if (!(error instanceof StudioError) || error.code === 'wrong-device') throw error;
      if (this.answer && !this.answer.failed)
        this.cautions.push({ code: 'restart-unseen', text: error.message });
    }
  }

  /** Whatever the function says, only the unit's values tell what it did. */
  private async lookAfter(): Promise<void> {
    const { audit, connection, options } = this;
    const { effect } = this.plan;
    // Firmware may answer with success, and tell of its failure only in its log.
    if (effect === 'stores') await pause(LOG_WAIT_MS);
    if (!audit || (effect === 'stops' && !this.answer?.failed)) return;
    options.onProgress?.({ label: t`Checking what it changed`, done: 1, total: 1 });
    // A cancel comes too late now, and must not cost the record of what was done.
    if (!this.answer?.restarted) await pause(options.settleMs ?? usualSettleMs());
    try {
      const items = await connection.device.change(() => audit.readAgain(connection));
      const { rules = [], scaling } = connection.metadata.profile ?? {};
      const moved = byPath(audit.moved);
      this.findings = checkState(rules, items, scaling).flatMap((finding) => {
        const paths = finding.paths.filter((path) => moved.has(path));
        return paths.length > 0 ? [{ ...finding, paths }] : [];
      });
    } catch (error) {
      if (!isConnectionError(error) && !hasCode(error, 'bad-reply')) throw error;
      this.cautions.push({ code: 'changes-unknown', cause: error.message });
    }
  }

  private async conclude(): Promise<CallReport> {
    const { audit, undo, findings, plan } = this;
    // Calibrating is what many functions are for.
    const moved = (audit?.moved ?? []).map((it) => ({ ...it, isCalibration: false }));
    const said = (severity: Finding['severity']): Reason[] =>
      (findings ?? [])
        .filter((finding) => finding.severity === severity)
        .flatMap((finding) => cautionOf(finding, this.change.isSecret));
    const paths = byPath(moved);
    // One that erases may do so only at the next start.
    const mayActLater = !plan.effect && this.mayErase && !this.answer?.failed;
    const isKnown = findings !== undefined || plan.effect === 'stops';
    if (moved.length > 0)
      await undo.narrow(audit?.others.filter(({ path }) => paths.has(path)) ?? []);
    else if (isKnown && !mayActLater) await undo.dropUnlessChosen();
    const storing = this.storingOf(moved);
    const report = {
      moved,
      storing,
      logs: this.log.since(),
      problems: said('refuse'),
      cautions: [...this.cautions, ...said('warn')],
      undoFile: moved.length > 0 || !isKnown ? undo.file : undefined,
    };
    if (!this.options.unrecorded && moved.length > 0)
      await recordWrite(this.change, { ...report, outcomes: [] }, undo, plan);
    return { failed: false, ...this.answer, ...report };
  }

  /** No store function follows a call: what that has changed may be meant not to last. */
  private storingOf(moved: SideEffect[]): Storing {
    const { effect, target, connection } = this.plan;
    const lasting = moved.filter((item) => item.class !== 'runtime');
    const failure = this.log.storageFailure();
    if (failure && (effect === 'stores' || lasting.length > 0))
      return { state: 'failed', reasons: [{ code: 'store-logged', line: failure }] };
    if (effect === 'stores' && this.answer && !this.answer.failed)
      return { state: 'requested', reasons: [{ code: 'store-called', path: target.path }] };
    if (lasting.length === 0 || this.answer?.restarted) return NOTHING_TO_STORE;
    const facts = connection.metadata.profile?.storing;
    return effect && lasting.every(({ path }) => storedBy(facts, path) === 'automatic')
      ? { state: 'automatic', reasons: [{ code: 'stores-itself' }] }
      : { state: 'unknown', reasons: [{ code: 'call-may-store' }] };
  }
}
