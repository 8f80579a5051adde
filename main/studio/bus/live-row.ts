import type { BusNodeInfo } from '../../../shared/contract/models';
import type { RackNode } from '../../../shared/contract/rack';
import { messageOf } from '../../../shared/errors';
import { takesFirmware } from '../../../shared/firmware';
import { t } from '../../../shared/language/english';
import { describeAbsence } from '../../../shared/rack-job';
import type { Likeness } from '../../../shared/status/settings';
import { today } from '../../connection/known-racks';
import type { BusMember } from '../../connection/whole-bus';
import type { Devices } from '../devices/devices';
import type { LiveUnit } from '../../jobs/live/live-unit';
import { UnitWatch } from '../../jobs/live/unit-watch';

/** How old a value that no report brings may get before it is asked for. */
const MAX_AGE_MS = { inSight: 5000, elsewhere: 20_000 };
const OLD_MS = { values: 15_000, faults: 60_000, unanswered: 4000 };
const REDRAW_ELSEWHERE_MS = 20_000;
const RETRY_MS = { listing: 15_000, poll: 5000 };

/** One node in the table of a rack. */
export class LiveRow {
  shown: RackNode;
  version = 0;
  askedAt = 0;
  hasLeft = false;
  likeness: Likeness | undefined;
  conformity: RackNode['conformity'];
  private isBusy = false;
  private isDistrusted = false;
  private failure: { message: string; retryAt: number } | undefined;
  private polledFaults: string | undefined;
  private drawn = { key: '', at: 0 };

  constructor(
    public member: BusNodeInfo,
    private readonly devices: Devices,
  ) {
    this.shown = member;
  }

  get address(): string {
    return this.member.address;
  }

  get device(): LiveUnit | undefined {
    return this.devices.at(this.address);
  }

  get watch(): UnitWatch | undefined {
    const { device } = this;
    return device && UnitWatch.of(device);
  }

  /** Changes whenever its settings may have. */
  get settingsKey(): string {
    const { watch } = this;
    return watch ? `${watch.start} ${watch.revision} ${watch.settingsAreOld}` : '';
  }

  get canBeChosen(): boolean {
    const { device, status } = this.shown;
    return !!device && !device.onlyReports && !!status;
  }

  private get hasRestarted(): boolean {
    return this.device?.hasRestarted ?? false;
  }

  /** The page lists the devices that it has opened. */
  get needsListing(): boolean {
    const isDoubted = this.isDistrusted || this.hasRestarted;
    if (!isDoubted && (this.watch ?? this.device?.isListed)) return false;
    return this.isFree && !this.hasLeft && !this.member.problem;
  }

  /** One that the user has not chosen is named, and never asked. */
  forJob(isChosen: boolean): BusMember {
    const { address, busAddress, nodeId, lastSeen = today() } = this.member;
    const { identity, name, failure = t`It had not been read yet.` } = this.shown;
    return {
      ...{ address, busAddress, nodeId: nodeId ?? identity?.nodeId, name: identity?.name ?? name },
      problem: this.member.problem ?? (isChosen ? undefined : failure),
      lastSeen: this.hasLeft ? lastSeen : undefined,
    };
  }

  needsPoll(isInSight: boolean): boolean {
    const { watch } = this;
    if (!watch || !this.isFree) return false;
    const { live, settingsAreOld } = watch;
    if (settingsAreOld || live.faultKey !== this.polledFaults) return true;
    const due = isInSight ? live.due(MAX_AGE_MS.inSight) : live.due(MAX_AGE_MS.elsewhere, 'faults');
    return due.length > 0;
  }

  /** Looking for a node that has gone silent takes many requests, so its bus is left to find it. */
  dropIfSilent(): void {
    if (this.hasLeft) this.failure = undefined;
    const { device } = this;
    if (!device || device.isListed || device.pending > 0) return;
    const { state: link, problem: message = t`It does not answer.` } = device.link;
    if (link === 'online') return;
    // A link is also lost to new firmware. Opening it again tells if there is more to it.
    this.failure = link === 'lost' ? undefined : { message, retryAt: Date.now() + RETRY_MS.poll };
    this.devices.disconnect(device.id).catch(() => undefined);
  }

  distrust(): void {
    this.isDistrusted = true;
    this.failure = undefined;
  }

  list(signal: AbortSignal): Promise<void> {
    const isDoubted = this.isDistrusted || this.hasRestarted;
    this.isDistrusted = false;
    return this.attempt(RETRY_MS.listing, async () => {
      const open = await this.devices.openUnlisted(this.address, signal);
      if (isDoubted) await open.confirmFirmware();
      await open.read({}, (turn) => UnitWatch.list(open, turn));
      this.polledFaults = this.watch?.live.faultKey;
    });
  }

  poll(isInSight: boolean): Promise<void> {
    const { watch } = this;
    return this.attempt(RETRY_MS.poll, async () => {
      if (isInSight) await watch?.read(MAX_AGE_MS.inSight, {});
      else await watch?.read(MAX_AGE_MS.elsewhere, {}, 'faults');
      this.polledFaults = watch?.live.faultKey;
      await watch?.settings({});
    });
  }

  /** Whether `shown` is new. Out of sight, it is worked out only now and then, or if it has news. */
  redraw(isInSight: boolean): boolean {
    const { member, device, watch, likeness } = this;
    const link = device?.link.state;
    const failure = this.hasLeft ? this.absence : this.failure?.message;
    const age = (scope: 'all' | 'faults'): number => watch?.live.ageMs(scope) ?? 0;
    const isOverdue = this.isBusy && Date.now() - this.askedAt > OLD_MS.unanswered;
    const isStale = link !== 'online' || !!failure || isOverdue || age('faults') > OLD_MS.faults;
    const known = device?.identity ?? this.shown.identity ?? member.identity;
    // Out of touch, it may have been updated.
    const isInTouch = link === 'online' && !this.hasLeft && !this.hasRestarted;
    const identity = known && { ...known, firmware: isInTouch ? known.firmware : undefined };
    // With no node left, it is rather the adapter or the cable that is missing.
    const isMissing = this.hasLeft && member.lastSeen !== undefined;
    const news = [member.busAddress, member.problem, device?.id, link, failure, isStale];
    const key = JSON.stringify([
      news,
      identity,
      isMissing,
      likeness,
      this.conformity,
      this.settingsKey,
      watch?.live.faultKey,
    ]);
    const isRecent = Date.now() - this.drawn.at < REDRAW_ELSEWHERE_MS;
    if (key === this.drawn.key && !isInSight && isRecent) return false;
    this.drawn = { key, at: Date.now() };
    this.shown = {
      ...member,
      ...{ identity, device: device?.info, failure, isMissing, likeness },
      conformity: this.conformity,
      // A fault stands until it is seen to go, also across a reconnect.
      status: watch?.live.status ?? this.shown.status,
      isStale: isStale || !watch,
      hasOldValues: age('all') > OLD_MS.values,
      takesFirmware: takesFirmware(watch?.nodes),
    };
    return true;
  }

  private get absence(): string {
    const { lastSeen } = this.member;
    return lastSeen && !this.shown.status ? describeAbsence(lastSeen) : t`It has left the bus.`;
  }

  private get isFree(): boolean {
    const isThere = this.device?.isAnswering ?? true;
    return !this.isBusy && isThere && Date.now() >= (this.failure?.retryAt ?? 0);
  }

  private async attempt(retryMs: number, work: () => Promise<void>): Promise<void> {
    this.isBusy = true;
    this.askedAt = Date.now();
    try {
      await work();
      this.failure = undefined;
    } catch (error) {
      this.failure = { message: messageOf(error), retryAt: Date.now() + retryMs };
    } finally {
      this.isBusy = false;
    }
  }
}
