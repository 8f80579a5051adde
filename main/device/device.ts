import { EventEmitter } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { StudioError } from '../../shared/errors';
import type { PastWrite } from '../../shared/history';
import { t } from '../../shared/language/english';
import type { CallResult, LinkState } from '../../shared/outcome';
import {
  ROOT,
  type Effect,
  type FunctionNode,
  type Identity,
  type ItemNode,
} from '../../shared/tree';
import { asStrings, type Value } from '../../shared/value';
import type { Dialect } from '../protocol/dialect';
import type { Request } from '../protocol/message';
import { Broadcasts, type BroadcastEvents } from './broadcasts';
import { payloadOf } from './fetch-list';
import { callFunction, sendAction, type CallContext } from './functions';
import { startHeartbeat } from '../session/heartbeat';
import {
  anchorOn,
  confirmIdentity,
  findIdentityItems,
  identityOf,
  type IdentityItems,
} from './identity';
import type { HeardItems } from './listing/heard-items';
import { Login } from './login';
import { Lookups } from './lookups';
import { Records } from './records';
import { ReportReader, type ItemReport } from './reports';
import type { Session } from '../session/session';
import { watchSilence } from './silence-watch';
import { Tree } from './tree';

const HEARTBEAT_MS = 2000;
/** A node that hangs may go on reporting, and another may have taken its address. */
const REPORTS_COUNT_MS = 30_000;
/** The data may be paid for by the byte. */
const REMOTE_HEARTBEAT_MS = 15_000;
const BOOT_MS = 3000;

interface DeviceEvents extends BroadcastEvents {
  state: [state: LinkState, reason?: string];
  /** The link has shown that the node started anew. */
  restart: [];
  /** A job of writes has ended. `effect` is that of the function that made them, if it is known. */
  written: [write: PastWrite, effect?: Effect];
}

/** A connected node. Get one from `connect`. */
export class Device extends EventEmitter<DeviceEvents> {
  readonly tree: Tree;
  readonly records: Records;
  readonly login: Login;
  state: LinkState = 'online';
  restarts = 0;
  /** While we wait for a restart that we have asked for, an outage is no fault of the cable. */
  isRestarting = false;
  /** Those before it was identified tell nothing of the line: the unit may have been booting. */
  silencesAtConnect = 0;
  trustedNodeId: ItemNode | undefined;
  identityItems: IdentityItems = {};
  /** Why the limits that guard it are not known, if they are not. */
  unguarded: () => string | undefined = () => undefined;
  private readonly broadcasts: Broadcasts;
  private stopHeartbeat: (() => void) | undefined;
  isClosed = false;
  private known: { items: IdentityItems; dialect: Dialect; identity: Identity } | undefined;
  private confirmedAt = 0;
  private reportedAt = 0;

  constructor(
    readonly session: Session,
    private readonly release: () => Promise<void>,
    readonly heard?: HeardItems,
  ) {
    super();
    const lookups = new Lookups(session);
    this.tree = new Tree(session, lookups, heard);
    this.records = new Records(session, lookups);
    this.login = new Login(session, this.tree, () => this.confirmNodeId());
    this.broadcasts = new Broadcasts(this);
    this.on('report', () => (this.reportedAt = Date.now()));
    session.conversation.on('close', this.lose);
    session.conversation.link.on('restart', this.noteRestart);
  }

  get dialect(): Dialect {
    return this.session.dialect;
  }

  /** Whether floats are read bit for bit. */
  get readsExactly(): boolean {
    return this.session.readsExactly;
  }

  /** A large rack asks for it thousands of times a second. */
  get identity(): Identity {
    const { identityItems: items, dialect } = this;
    if (this.known?.items !== items || this.known.dialect !== dialect)
      this.known = { items, dialect, identity: identityOf(items, dialect, this.heard) };
    return this.known.identity;
  }

  async identify(): Promise<void> {
    this.identityItems = await findIdentityItems(this.tree);
    this.followIdentity();
    const { traits, options } = this.session;
    const [expected, found] = [
      traits.nodeId && (options.route?.node ?? traits.nodeId),
      this.identity.nodeId,
    ];
    if (expected && found && found.toUpperCase() !== expected.toUpperCase())
      throw new StudioError('wrong-device', t`Node ${found} answers in place of ${expected}.`);
    await this.session.sole.refuseIfListedTwice();
    this.silencesAtConnect = this.session.conversation.silences;
  }

  /** Takes an item that we have written ourselves as the unit's own from now on. */
  followIdentity(written?: ItemNode): void {
    const [field] =
      Object.entries(this.identityItems).find(([, item]) => item && item.path === written?.path) ??
      [];
    if (field && written?.value) this.identityItems = { ...this.identityItems, [field]: written };
    if (written && field !== 'nodeId') return;
    this.trustedNodeId = this.identityItems.nodeId;
    anchorOn(this.tree, this.trustedNodeId);
  }

  /** For as long as the node ID is being written. */
  distrustNodeId(): void {
    this.trustedNodeId = undefined;
    this.session.anchorOn(undefined);
  }

  confirmIdentity(): Promise<void> {
    return confirmIdentity(this.tree, this.identityItems);
  }

  /** Also holds while a job changes the firmware version or the node ID. */
  confirmNodeId(): Promise<void> {
    return confirmIdentity(this.tree, { nodeId: this.trustedNodeId });
  }

  /** After reads. A link that leads to one node alone saves the asking, unless it has had an outage. */
  async confirmSameUnit(): Promise<void> {
    const { traits, conversation } = this.session;
    if (!traits.nodeId || conversation.silences > this.silencesAtConnect)
      await this.confirmIdentity();
  }

  /** For a job that needs more than reports. */
  requireAnswers(): void {
    if (!this.heard) return;
    throw new StudioError(
      'unsupported',
      t`Node ${this.identity.nodeId} only reports, so its settings cannot be read. Connect to it by a bridge or a cable.`,
    );
  }

  requireGuarded(): void {
    const problem = this.unguarded();
    if (problem) throw new StudioError('bad-file', problem);
  }

  /** For polling: the heartbeat checks the node ID only on an idle link. */
  async confirmIdentityNowAndThen(everyMs = HEARTBEAT_MS): Promise<void> {
    if (Math.abs(Date.now() - this.confirmedAt) < everyMs) return;
    await this.confirmSameUnit();
    this.confirmedAt = Date.now();
  }

  call(target: FunctionNode, args: Value[]): Promise<CallResult> {
    return this.change(() => callFunction(this.session, target, args, this.callContext()));
  }

  /** For a switch that acts when `request` sets it. */
  act(path: string, request: Request): Promise<CallResult> {
    return this.change(() => sendAction(this.session, path, request, this.callContext()));
  }

  /** The IDs of the other nodes that a gateway reaches. Empty for a device that is none. */
  async nodesBehind(): Promise<string[]> {
    if (this.dialect.gateway !== 'absolute-path' || this.session.options.route) return [];
    const reply = await this.session.read({ op: 'nodes' }, ['text', 'binary']);
    return (asStrings(payloadOf(reply)) ?? []).filter((id) => id !== this.identity.nodeId);
  }

  /** Starts `report` events. Reports make sense only beside the tree, so this reads it. */
  async watchReports(): Promise<void> {
    this.broadcasts.reader = new ReportReader(await this.tree.names());
  }

  /** Those that a broker passed on before `watchReports`. */
  recentReports(): ItemReport[] {
    const { recent = [] } = this.session.conversation.link;
    return recent.flatMap((heard) => (heard.time && this.broadcasts.readHeard(heard)) || []);
  }

  /** Keeps `state` up to date while nothing else is asked of the device. A later call sets a new pace. */
  keepAlive(intervalMs = this.session.traits.isRemote ? REMOTE_HEARTBEAT_MS : HEARTBEAT_MS): void {
    if (this.heard) return;
    const probe = async (): Promise<void> => {
      if (this.identityItems.nodeId) await this.confirmIdentity();
      else await this.session.read({ op: 'list', target: ROOT, of: 'names' });
    };
    // Every request to a CAN node is a small risk to it, so there its reports count as answers.
    const idleSince = (): number => {
      const { traits, activity } = this.session;
      const { lastReplyAt } = activity;
      const isRecent = this.state === 'online' && Date.now() - lastReplyAt < REPORTS_COUNT_MS;
      return traits.requestsAreRisky && isRecent
        ? Math.max(lastReplyAt, this.reportedAt)
        : lastReplyAt;
    };
    const probeBetweenJobs = (): Promise<void> => this.session.exclusively(probe);
    if (this.isClosed || this.state === 'lost') return;
    this.stopHeartbeat?.();
    const stopBeat = startHeartbeat(intervalMs, idleSince, probeBetweenJobs, this.setState);
    const { requestsAreRisky, isRemote } = this.session.traits;
    const stopWatch =
      requestsAreRisky && !isRemote
        ? watchSilence(this.session, intervalMs, () => this.reportedAt, this.setState)
        : undefined;
    this.stopHeartbeat = () => {
      stopBeat();
      stopWatch?.();
    };
  }

  /** Saves the wait for the heartbeat, which then reports the device's return. */
  noteSilence(reason: string): void {
    this.setState('silent', reason);
  }

  /** Logs out, so that the device is not left open to its other links. */
  async close(): Promise<void> {
    if (this.isClosed) return;
    this.isClosed = true;
    this.stopHeartbeat?.();
    const { conversation } = this.session;
    this.broadcasts.stop();
    conversation.off('close', this.lose);
    conversation.link.off('restart', this.noteRestart);
    const isOpen =
      this.state !== 'online' ||
      (await this.login.logOut().then(
        () => false,
        () => true,
      ));
    if (isOpen && this.login.state !== 'user')
      conversation.link.emit('notice', t`The unit may still be logged in. A restart ends that.`);
    await this.release();
  }

  /** Runs a job that changes the device: alone, and only if it is still the same unit. */
  change<T>(job: () => Promise<T>): Promise<T> {
    return this.session.exclusively(async () => {
      this.requireGuarded();
      await this.confirmIdentity();
      return this.session.changing(job);
    });
  }

  /** Gives a restart that the link would show the time to happen. False if it shows none. */
  async restartsAfter(restarts: number, waitMs: number, signal?: AbortSignal): Promise<boolean> {
    const deadline = Date.now() + (this.session.traits.showsRestarts ? waitMs : 0);
    const isOver = (): boolean =>
      Date.now() >= deadline || this.state === 'lost' || !!signal?.aborted;
    while (this.restarts === restarts && !isOver()) await delay(20);
    return this.restarts > restarts;
  }

  private callContext(): CallContext {
    const { restarts, login } = this;
    return { restarted: () => this.restartsAfter(restarts, BOOT_MS), login };
  }

  private readonly noteRestart = (): void => {
    this.session.updateOrder.noteRestart();
    this.restarts++;
    this.login.state = 'user';
    this.emit('restart');
  };

  private readonly setState = (state: LinkState, reason?: string): void => {
    if (this.state === state || this.state === 'lost') return;
    this.state = state;
    const isExpected = this.isRestarting && state !== 'online';
    this.emit('state', state, isExpected ? t`It was asked to restart.` : reason);
  };

  private readonly lose = (error?: StudioError): void => {
    this.stopHeartbeat?.();
    this.setState('lost', error?.message);
  };
}
