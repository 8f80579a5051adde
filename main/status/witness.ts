import { sameValue } from '../../shared/compare-values';
import { StudioError } from '../../shared/errors';
import type { PastWrite } from '../../shared/history';
import { plural, t } from '../../shared/language/english';
import type { LinkState } from '../../shared/outcome';
import { causeOf, faultKey, type Fault } from '../../shared/profile/faults';
import { hasRole } from '../../shared/roles';
import { isHarmless } from '../../shared/secrets';
import { pathsOfLayout } from '../../shared/status/judge';
import { describeReading, numbersIn, reachesLimit, readingOf } from '../../shared/status/readings';
import type { Status, UnitEvent } from '../../shared/status/status';
import { beyondLimits } from '../../shared/status/unflagged';
import { describeMoment, inWords, isWorded } from '../../shared/status/wording';
import type { DescribedItem, DescribedNode } from '../../shared/tree';
import type { Connection } from '../connection/connection';
import { Lookout } from '../labels/sightings';
import { sampleOf, type Sample } from '../monitor/poll';
import type { Recorder } from '../monitor/recording/recorder';
import { reportGate } from '../monitor/report-gate';
import { Journal, type JournalEntry } from './journal';
import { LiveStatus, type Scope } from './live-status';
import { ReportShare } from './report-share';

/** A reading that is older says nothing of the moment when a fault came. */
const RECENT_MS = 65_000;
/** Old firmware reports each value by itself, and judging all for each would be costly. */
const LEAST_PAUSE_MS = 400;

interface Moment {
  time: number;
  items: ReadonlyMap<string, DescribedItem>;
  status: Status;
}

type News = Omit<JournalEntry, 'time'> & { time?: string };

/** Keeps a unit's status up to date over one connection, and writes what happens into its journal. */
export class Witness {
  readonly live: LiveStatus;
  /** Goes up with each entry that it makes. */
  revision = 0;
  private recorder: Recorder | undefined;
  private last: Moment | undefined;
  private heardAt: number | undefined;
  private readonly share = new ReportShare();
  private readonly lookout: Lookout;

  private constructor(
    private readonly connection: Connection,
    nodes: DescribedNode[],
    readonly journal: Journal,
  ) {
    this.live = new LiveStatus(connection, nodes, journal);
    this.lookout = new Lookout(connection.device.identity);
    this.note();
  }

  /** `nodes` have just been read. What has changed since the unit was last seen is noted at once. */
  static async of(
    connection: Connection,
    nodes: DescribedNode[],
    kept?: Journal,
  ): Promise<Witness> {
    return new Witness(connection, nodes, kept ?? (await Journal.of(connection.device.identity)));
  }

  /** Listens to the unit, and gives the way to end that. */
  follow(inTurn: (ask: () => Promise<void>) => Promise<void>, recorder?: Recorder): () => void {
    const { device } = this.connection;
    this.recorder = recorder;
    this.share.join();
    if (!device.heard) this.record([...this.live.items.values()]);
    const take = reportGate(device, { inTurn, onSample: this.take });
    device.on('report', take).on('state', this.noteLink);
    device.on('restart', this.noteRestart).on('written', this.noteWrite);
    return () => {
      this.share.leave();
      this.lookout.flush();
      device.off('report', take).off('state', this.noteLink);
      device.off('restart', this.noteRestart).off('written', this.noteWrite);
    };
  }

  /** Asks the unit for what is older than that. */
  async read(maxAgeMs: number, scope?: Scope): Promise<void> {
    const { live } = this;
    const { faultKey } = live;
    const items = await live.read(live.due(maxAgeMs, scope));
    // A new fault is explained by the values of that moment, not by those of the last poll.
    if (live.faultKey !== faultKey) items.push(...(await live.read(live.measurementsBut(items))));
    this.record(items);
    this.note();
  }

  /** Takes the user's word for how many cells the battery has. */
  countCells(count: number): void {
    const inputs = this.live.status.cells?.inputs ?? [];
    const had = inputs.flatMap(({ kind, number }) => (kind === 'cell' ? number : []));
    if (inputs.length === 0) throw new StudioError('usage', t`The unit shows no cells.`);
    if (count < had.length || count > inputs.length)
      throw new StudioError(
        'usage',
        t`${plural(had.length, { one: '# cell shows', other: '# cells show' })} a voltage, on ${plural(inputs.length, { one: '# input', other: '# inputs' })}, so there cannot be ${count}.`,
      );
    const text = t`The battery was said to have ${plural(count, { one: '# cell', other: '# cells' })}`;
    this.add({ kind: 'cells', text, cells: { had, count } });
    this.note();
    this.lookout.flush();
  }

  /** Call it now and then for a node that only reports. */
  noteSilence(): void {
    const { heardAt } = this;
    if (heardAt && this.connection.device.heard?.isOverdue(new Date(heardAt).toISOString()))
      this.add({ kind: 'outage', text: t`Its reports have stopped` });
  }

  /** Holds the status against the journal. */
  private note(): void {
    const { live, journal, last } = this;
    const now = { time: Date.now(), items: new Map(live.items), status: live.status };
    const { heard, state, caveat } = now.status;
    if (heard?.isOverdue) return;
    const before = last && now.time - last.time < RECENT_MS && !journal.isOut ? last : undefined;
    const wasFound = before ? undefined : true;
    this.last = now;
    if (this.connection.device.state === 'online') this.lookout.see(now.status, now.time);
    if (journal.isOut && this.connection.device.state === 'online')
      this.add({ kind: 'return', text: t`In touch again` });
    this.noteCells(now.status);
    const set = new Map(now.status.faults.map((fault) => [faultKey(fault), fault]));
    for (const [key, fault] of set) {
      if (journal.onsets.has(key)) continue;
      this.add({
        kind: 'fault',
        key,
        wasFound,
        text: fault.text,
        ...this.onset(fault, now, before),
      });
      this.recorder?.keepAround(now.time);
    }
    for (const [key, { text }] of journal.onsets) {
      if (set.has(key) || !live.canTell(key, caveat)) continue;
      // Once the unit flags a reading, its own fault is shown instead, but nothing has cleared.
      if (beyondLimits(live.layout.overview, now.items, now.status.cells).includes(key)) continue;
      this.add({ kind: 'cleared', key, wasFound, text: t`Cleared: ${text}` });
    }
    const was = last?.status.state;
    if (state && was && state.text !== was.text)
      this.add({
        kind: 'state',
        text: `${state.title}: ${state.text}`,
        detail: t`Was ${was.text}.`,
      });
    if (last) this.noteItems(last, now);
  }

  /** A protection acts between two readings, and the later one often shows the battery at rest. */
  private onset(fault: Fault, now: Moment, before?: Moment): Partial<News> {
    const cause = fault.isUnflagged ? undefined : causeOf(this.live.layout.overview, fault);
    if (!cause) return { detail: fault.detail };
    const [worst] = [now, before ?? now]
      .flatMap((moment) => {
        const reading = readingOf(cause, moment.items, moment.status.cells);
        return reading ? { moment, reading } : [];
      })
      .sort((a, b) => b.reading.excess - a.reading.excess);
    if (!worst || (!before && !reachesLimit(worst.reading))) return {};
    const words = describeReading(worst.reading, 'then');
    const wasCaught = worst.reading.limit === undefined || reachesLimit(worst.reading);
    const detail = wasCaught ? words : t`No reading caught its cause. The nearest: ${words}`;
    return { detail, ...this.valuesOf(worst.moment) };
  }

  private noteCells({ cells, profile }: Status): void {
    const { had = [], count } = this.journal.cells;
    const fresh = (profile ? (cells?.inputs ?? []) : []).flatMap(({ kind, number }) =>
      kind === 'cell' && !had.includes(number) ? number : [],
    );
    if (fresh.length === 0) return;
    const all = [...had, ...fresh].sort((a, b) => a - b);
    const cellsNow = {
      had: all,
      count: count !== undefined && count >= all.length ? count : undefined,
    };
    this.add({
      kind: 'cells',
      text: t`Seen with ${plural(all.length, { one: '# cell', other: '# cells' })}`,
      cells: cellsNow,
    });
  }

  private noteItems(last: Moment, now: Moment): void {
    for (const [path, item] of now.items) {
      const [was, is] = [last.items.get(path)?.value, item.value];
      if (!was || !is || was === is) continue;
      if (hasRole(path, 'uptime') && Number(numbersIn(is)[0]) < Number(numbersIn(was)[0]))
        this.noteRestart();
      if (item.class !== 'setting' || sameValue(was, is) || sameValue(is, was)) continue;
      // The journal is in the service report.
      const mayShow = [was, is].every((value) => isHarmless({ ...item, value }));
      const detail = mayShow ? t`${inWords(item, was, is)} → ${inWords(item, is, was)}` : undefined;
      const verbatim = detail && ![was, is].every(isWorded) ? [detail] : undefined;
      this.add({ kind: 'setting', key: path, text: t`${item.title} changed`, detail, verbatim });
    }
  }

  private record(items: DescribedItem[]): void {
    const measured = items.filter((item) => item.class === 'read-only');
    if (measured.length > 0) this.recorder?.add(sampleOf(measured));
  }

  private add(news: News): void {
    const values = this.last && this.valuesOf(this.last);
    if (this.journal.add({ time: new Date().toISOString(), ...values, ...news })) this.revision++;
  }

  private valuesOf({ items, status }: Moment): Pick<UnitEvent, 'values' | 'readings'> {
    const values = pathsOfLayout(this.live.layout).flatMap((path) => {
      const value = items.get(path)?.value;
      const numbers = numbersIn(value).map((it) => (Number.isFinite(it) ? it : null));
      return value
        ? [[path, value.type === 'array' ? numbers : (numbers[0] ?? null)] as const]
        : [];
    });
    return { values: Object.fromEntries(values), readings: describeMoment(status) || undefined };
  }

  private readonly take = (report: Sample): void => {
    const { live, last } = this;
    const hasNews = live.take(report);
    this.heardAt = report.time;
    if (!this.share.admits(report.time, hasNews)) return;
    this.recorder?.add(report);
    if (hasNews || Math.abs(report.time - (last?.time ?? 0)) >= LEAST_PAUSE_MS) this.note();
  };

  private readonly noteLink = (state: LinkState, detail?: string): void => {
    if (state === 'online') return this.live.expire();
    const text = state === 'lost' ? t`The link was lost` : t`It stopped answering`;
    this.add({ kind: 'outage', text, detail });
    this.record([...this.live.items.values()].map((item) => ({ ...item, value: undefined })));
  };

  private readonly noteRestart = (): void => {
    this.add({ kind: 'restart', text: t`It restarted` });
    this.live.expire();
  };

  /** The history has what was written. This adds the values of that moment. */
  private readonly noteWrite = ({ time, changes }: PastWrite): void => {
    if (changes.length > 0) this.add({ kind: 'write', time, text: t`Written to` });
    this.live.expire();
  };
}
