import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import type { DeviceInfo, NodeBehind } from '../../../shared/contract/models';
import { hasCode } from '../../../shared/errors';
import { t } from '../../../shared/language/english';
import type { JobOptions, LinkState } from '../../../shared/outcome';
import { offerOf } from '../../../shared/profile/setup';
import type { DescribedItem, DescribedNode, Identity } from '../../../shared/tree';
import type { Connection } from '../../connection/connection';
import type { Device } from '../../device/device';
import type { ItemReport } from '../../device/reports';
import { keepingLinks } from '../../link/keep-links';
import { isRead, type TurnKind } from '../../session/turns';
import type { Attempt } from '../opener';
import { Unit, type Work } from '../unit';
import { Chore } from './chore';
import { Trials } from './trials';
import { WrittenValues } from './written-values';

const RETRY_MS = 2000;
const LAST_READ_MS = 1000;
/** The table of a rack asks its nodes within a budget, and so notices silence itself. */
const UNLISTED_BEAT_MS = 300_000;

interface Events {
  /** Only of a listed unit. */
  change: [info: DeviceInfo];
  report: [report: ItemReport];
  /** The unit is closed, or another has taken its place. */
  gone: [];
  /** The unit has stopped answering, its link is lost, or its reports are dropped. */
  interrupted: [];
  /** Work has ended that may have changed the unit. */
  worked: [];
  /** A job has changed values. */
  written: [paths: string[]];
}

/** A unit that stays open: it follows the state of its link, and is taken up again when it returns. */
export class LiveUnit extends Unit {
  readonly id = randomUUID();
  readonly events = new EventEmitter<Events>();
  /** A node that is open only for its row in a rack is asked less, and tells of no change. */
  isListed = false;
  /** As last listed. */
  items = new Map<string, DescribedItem>();
  behind: NodeBehind[] = [];
  /** How much work is running or waits for its turn. */
  pending = 0;
  written = new WrittenValues();
  trials = new Trials();
  readonly chore = new Chore();
  /** What a listener to `gone` has begun, and `close` waits for. */
  tidying: Promise<void> | undefined;
  link: { state: LinkState; problem?: string } = { state: 'online' };
  private readonly lifetime = new AbortController();
  private linkNotice: string | undefined;
  private unitNumber = 1;
  private connections = 1;
  private announced = '';
  private retry: NodeJS.Timeout | undefined;
  private checked: { device: Device; restarts: number } | undefined;

  override async open(signal?: AbortSignal): Promise<this> {
    await super.open(signal);
    this.linkNotice = undefined;
    this.watch();
    return this;
  }

  get info(): DeviceInfo {
    const { identity, dialect, login, readsExactly, session } = this.connection.device;
    const { profile, phrases } = this.metadata;
    return {
      id: this.id,
      address: this.address,
      identity,
      unitNumber: this.unitNumber,
      connections: this.connections,
      dialectLabel: dialect.label,
      link: this.link.state,
      linkProblem: this.link.problem,
      linkNotice: this.linkNotice,
      readOnly: this.connection.readOnly,
      onlyReports: session.traits.onlyReports,
      role: login.state,
      readsExactly,
      resizesArrays: dialect.resizesArrays,
      editsSubsets: dialect.subsets !== undefined,
      noun: profile?.noun,
      phrases,
      storing: profile?.storing,
      scaling: profile?.scaling,
      setup: profile?.setup && offerOf(profile.setup),
      topics: profile?.topics,
      faults: profile?.overview?.faults,
      standing: this.written.standing,
      tuning: this.trials.state,
      listSuffix: dialect.text.listSuffix,
    };
  }

  get isClosed(): boolean {
    return this.lifetime.signal.aborted;
  }

  get isAnswering(): boolean {
    return this.connection.device.state === 'online';
  }

  /** Since `confirmFirmware`. It may run other firmware now, or lack what it had not stored. */
  get hasRestarted(): boolean {
    const { device } = this.connection;
    return device.restarts > (this.checked?.device === device ? this.checked.restarts : 0);
  }

  /** For work that changes nothing. A write may fall between two of its requests. */
  read<T>(job: JobOptions, work: Work<T>): Promise<T> {
    return this.inTurn('read', job, work);
  }

  /** For the user's edits, which do not wait for a read to end. */
  write<T>(job: JobOptions, work: Work<T>): Promise<T> {
    return this.inTurn('write', job, work);
  }

  /** For a chart's read, which goes on during a read or a trial. */
  sample<T>(work: Work<T>): Promise<T> {
    return this.inTurn('sample', {}, work);
  }

  /** Like `write`, for a change whose effect is being watched. */
  trial<T>(job: JobOptions, work: Work<T>): Promise<T> {
    return this.inTurn('trial', job, work);
  }

  /** Connects anew to a unit that has other firmware by now. */
  async confirmFirmware(): Promise<void> {
    try {
      await this.read({}, async ({ connection: { device } }) => {
        const { restarts } = device;
        await device.confirmIdentity();
        this.checked = { device, restarts };
      });
    } catch (error) {
      if (!hasCode(error, 'wrong-device')) throw error;
      await this.reconnect({}, { sameUnitOnly: true });
    }
  }

  /**
   * With `sameUnitOnly`, gives the identity of a unit that it has not taken. `isVouchedFor`: the
   * user says that it is the same unit, where no node ID can tell.
   */
  reconnect(
    options: JobOptions,
    { sameUnitOnly = false, isVouchedFor = false } = {},
  ): Promise<Identity | undefined> {
    return this.use(options, async ({ signal }) => {
      this.setLink('lost', this.link.problem);
      return keepingLinks(async () => {
        await this.release();
        this.retryLater();
        const found = await this.reopen(signal);
        const declines = sameUnitOnly && !this.isSameUnit(found, isVouchedFor);
        await (declines ? found.close() : this.adopt(found, isVouchedFor));
        return declines ? found.device.identity : undefined;
      });
    });
  }

  /** Call it with whatever has been read. */
  see(nodes: DescribedNode[]): void {
    this.written.see(nodes);
    this.trials.see(nodes);
  }

  list(): void {
    if (this.isListed) return;
    this.isListed = true;
    this.traffic.trace.isPaused = false;
    this.pace();
    this.announce();
  }

  announce(): void {
    if (!this.isListed) return;
    const { info } = this;
    if (this.isClosed || JSON.stringify(info) === this.announced) return;
    this.announced = JSON.stringify(info);
    this.events.emit('change', info);
  }

  /** A change ends at its safe point. A read is not worth the wait for a unit that is away. */
  override async close(): Promise<void> {
    this.lifetime.abort();
    clearTimeout(this.retry);
    this.events.emit('gone');
    const { turns } = this;
    const cutOff = turns.hasOnlyReads ? [delay(LAST_READ_MS, undefined, { ref: false })] : [];
    const idle = turns.take('job', () => Promise.resolve());
    await Promise.race([idle, ...cutOff]);
    await this.release();
    await idle;
    await this.tidying;
  }

  /** Tells of any change in identity, role or link. */
  protected override inTurn<T>(kind: TurnKind, job: JobOptions, work: Work<T>): Promise<T> {
    // Node never frees a signal that is derived from a lasting one, and polling would make many.
    const lasting = this.lifetime.signal;
    const signal = job.signal ? AbortSignal.any([lasting, job.signal]) : lasting;
    this.pending++;
    const ended = super.inTurn(kind, { ...job, signal }, async (turn) => {
      try {
        return await work(turn);
      } catch (error) {
        if (hasCode(error, 'wrong-device', 'link-lost')) this.setLink('lost', error.message);
        if (hasCode(error, 'no-answer', 'port-busy'))
          this.connection.device.noteSilence(error.message);
        throw error;
      } finally {
        if (!isRead(kind)) this.events.emit('worked');
        this.announce();
      }
    });
    return ended.finally(() => this.pending--);
  }

  protected override async adopt(connection: Connection, isVouchedFor = false): Promise<void> {
    const isSame = this.isSameUnit(connection, isVouchedFor);
    await this.release();
    const { login } = connection.device;
    // The role holds for all of the unit's links, and outlives ours.
    if (isSame && this.connection.device.login.state !== 'user' && login.state === 'user')
      await login.endEarlier().catch(() => undefined);
    this.connection = connection;
    this.connections++;
    this.link = { state: 'online' };
    this.items = new Map();
    this.watch();
    if (isSame) return;
    this.written = new WrittenValues();
    this.trials = new Trials();
    this.unitNumber++;
    this.events.emit('gone');
  }

  protected override attempt(signal?: AbortSignal): Attempt {
    const onNotice: Attempt['onNotice'] = (reason) => {
      this.linkNotice = reason;
      this.announce();
    };
    return { ...super.attempt(signal), onNotice };
  }

  private isSameUnit({ device: { identity } }: Connection, isVouchedFor: boolean): boolean {
    const { nodeId, type } = this.connection.device.identity;
    if (nodeId || identity.nodeId) return nodeId === identity.nodeId;
    return isVouchedFor && type === identity.type;
  }

  private retryLater(): void {
    clearTimeout(this.retry);
    if (this.isClosed || !this.connection.device.identity.nodeId) return;
    const attempt = (): void => void this.resume().catch(() => this.retryLater());
    this.retry = setTimeout(attempt, RETRY_MS).unref();
  }

  /** Going on with another unit discards the staged edits, so only the user may decide that. */
  private resume(): Promise<void> {
    return this.use({}, async ({ unit: { identity }, signal }) => {
      if (this.link.state !== 'lost') return;
      await this.release();
      const found = await this.reopen(signal).catch(() => undefined);
      if (!found) return this.retryLater();
      const { nodeId: which = t`with no node ID` } = found.device.identity;
      if (which === identity.nodeId) return this.adopt(found);
      await found.close();
      this.link.problem = t`Another unit (${which}) answers there now. Reconnect to go on with it.`;
      this.retryLater();
    });
  }

  private watch(): void {
    const { device } = this.connection;
    device.on('restart', () => {
      this.written.dismiss('restart');
      this.trials.doubt();
      this.announce();
    });
    device.on('written', (write, effect) => {
      this.written.note(write, this.items, this.metadata.profile?.storing, effect);
      if (this.trials.isWriting) return;
      this.trials.noteOther(write);
      const paths = write.changes.map(({ path }) => path);
      if (paths.length > 0) this.events.emit('written', paths);
    });
    device.on('flood', () => this.events.emit('interrupted'));
    device.on('state', this.setLink).on('report', this.passReport);
    this.pace();
  }

  private pace(): void {
    this.connection.device.keepAlive(this.isListed ? undefined : UNLISTED_BEAT_MS);
  }

  private release(): Promise<void> {
    this.connection.device.off('state', this.setLink).off('report', this.passReport);
    return this.connection.close();
  }

  private readonly passReport = (report: ItemReport): void => {
    this.events.emit('report', report);
    if (!this.connection.device.heard?.hasGrown()) return;
    // A node that only reports has sent a new item, so its tree is to be read again.
    this.connections++;
    this.items = new Map();
    this.announce();
  };

  private readonly setLink = (state: LinkState, problem?: string): void => {
    if (this.link.state === 'lost') return;
    this.link = { state, problem };
    if (state === 'lost') this.retryLater();
    if (state !== 'online') {
      this.trials.doubt();
      this.events.emit('interrupted');
    }
    this.announce();
  };
}
