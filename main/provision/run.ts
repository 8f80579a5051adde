import { StudioError, hasCode } from '../../shared/errors';
import { formatValue } from '../../shared/format-value';
import { t } from '../../shared/language/english';
import { parseInput } from '../../shared/parse-input';
import type { Question, UnitRecord } from '../../shared/provision';
import { shortened } from '../../shared/provision-readings';
import { shapeOfItem } from '../../shared/shape';
import type { DescribedItem } from '../../shared/tree';
import { array, type Value } from '../../shared/value';
import type { Connection } from '../connection/connection';
import { parseFor } from '../change/check';
import { Bench } from './instruments/bench';
import type { OpenUnit } from './open-unit';
import type { Placeholders } from './placeholders';
import type { Recipe } from './recipe/load-recipe';
import type { Given } from './recipe/schema';
import { RehearsalStore } from './store/rehearsal-store';
import type { UnitStore } from './store/store';

/** What all runs of a station share. */
export interface StationSetup {
  recipe: Recipe;
  store: UnitStore;
  station: string;
  operator: string;
  /** Passwords, by the names that the login steps give. */
  tokens: Record<string, string | undefined>;
  /** Only reads: runs no function, takes no number and leaves no record. */
  dryRun?: boolean;
}

/** A dry run's store only seems to take what is written. Runs that share the result see each other. */
export function rehearsed(setup: StationSetup): StationSetup {
  return setup.dryRun ? { ...setup, store: RehearsalStore.over(setup.store) } : setup;
}

export interface RunOptions {
  fixture: string;
  open: OpenUnit;
  /** Gives undefined if the operator fails the unit instead. */
  ask: (question: Question, signal?: AbortSignal) => Promise<string | undefined>;
  scan?: string;
  /** Takes a unit for the one that had its node ID before, although it lacks its number. */
  rework?: boolean;
  /** The serial number that this board takes over from the one that it replaces. */
  replaces?: string;
  /** What the record should say about the station, such as that its recipe is out of date. */
  warnings?: string[];
  signal?: AbortSignal;
  onChange?: (record: UnitRecord) => void;
}

/** The unit's fault, which makes the verdict FAIL. */
export const failure = (message: string): StudioError => new StudioError('refused', message);

/** One unit's way through a recipe: what its steps share. */
export class Run {
  /** What the unit should hold by now, for `verify`. */
  readonly written = new Map<string, { item: DescribedItem; value: Value }>();
  readonly bench: Bench;
  private token: string | undefined;

  constructor(
    readonly setup: StationSetup,
    readonly options: RunOptions,
    readonly record: UnitRecord,
    readonly values: Placeholders,
    public connection: Connection,
  ) {
    this.bench = new Bench(setup.recipe.instruments, record, options.signal);
  }

  async logIn(token: string): Promise<void> {
    this.token = token;
    this.values.addSecret(token);
    await this.connection.device.login.logIn(token);
  }

  /** Goes on over a connection that was opened after a restart, in the same role as before. */
  async adopt(connection: Connection): Promise<void> {
    const old = this.connection;
    this.connection = connection;
    // Closing logs out, so it comes before the new login.
    await old.close();
    this.record.firmware = connection.device.identity.firmware;
    // These are not meant to outlast a restart.
    for (const [path, { item }] of this.written)
      if (item.class === 'runtime') this.written.delete(path);
    if (this.token !== undefined) await this.logIn(this.token);
  }

  /** A recipe may give the unit its node ID, by which it is known from then on. */
  followNodeId(): void {
    const { nodeId } = this.connection.device.identity;
    if (!nodeId || nodeId === this.record.nodeId) return;
    this.warn(
      this.record.nodeId === undefined
        ? t`The node ID was empty before this run.`
        : t`The node ID was ${this.record.nodeId} before this run.`,
    );
    this.record.nodeId = nodeId;
  }

  /** If the link broke, tries a new one: the role outlives the link. */
  async logOut(): Promise<void> {
    try {
      await this.connection.device.login.logOut();
    } catch {
      // Otherwise closing would wait for the unit once more.
      this.connection.device.login.state = 'user';
      const { device } = await this.options.open();
      try {
        if (device.identity.nodeId !== this.record.nodeId)
          throw new StudioError('wrong-device', t`Another unit answers.`);
        device.login.state = 'unconfirmed';
        await device.login.logOut();
      } finally {
        await device.close();
      }
    }
  }

  /** The item with the value that it has now. */
  async read(path: string): Promise<DescribedItem & { value: Value }> {
    const known = await this.connection.require(path, 'item', { rounded: true });
    const [{ value, problem } = known] = await this.connection.device.tree.read([known]);
    if (value) return { ...known, value };
    throw failure(t`${known.path} cannot be read. ${problem ?? t`It is write-only.`}`);
  }

  /** Fills in the placeholders, and reads the text as the item's type. */
  valueFor(item: DescribedItem, given: Given, values = this.values): Value {
    try {
      if (!Array.isArray(given)) return parseFor(item, values.fill(given), undefined);
      const shape = shapeOfItem(item);
      const element = shape.kind === 'array' ? shape.element : ({ kind: 'unknown' } as const);
      // One by one, so that a comma in a value cannot add an element.
      return array(given.map((part) => parseInput(values.fill(part), element, item)));
    } catch (error) {
      if (!hasCode(error, 'bad-value') || item.class !== 'secret') throw error;
      throw new StudioError('bad-value', t`${item.path}: The value does not fit this item.`);
    }
  }

  /** A value as the record may hold it. */
  show(path: string, value: Value | undefined): string | undefined {
    if (!value || this.connection.metadata.isSecret(path)) return undefined;
    return value.type === 'string' ? this.values.hide(value.value) : formatValue(value);
  }

  /** For a sentence: a number is short, and a text is in quotes, where no language changes it. */
  mention(path: string, value: Value | undefined, other?: Value): string | undefined {
    const text = this.show(path, value);
    if (text === undefined) return undefined;
    if (value?.type === 'string') return `"${text}"`;
    return shortened({ path, value: text, equals: this.show(path, other) }).value;
  }

  warn(text: string): void {
    if (!this.record.warnings.includes(text)) this.record.warnings.push(text);
  }
}
