import { descend, listOf, locate, type DataObject, type Stored } from '../format/data-object';
import type { Role } from '../format/schema';
import { parseFields } from '../format/values';
import type { Model } from '../model';
import { FirmwareSlot } from './firmware-slot';
import { applyRules } from './rules';

export interface DeviceObserver {
  harmed(reason: string): void;
  called(path: string): void;
  written(path: string): void;
  reportRequested(path: string, enhanced: boolean): void;
  resetRequested(): void;
}

/** The memory of a device, whatever protocol it speaks. */
export class Device {
  readonly slot = new FirmwareSlot();
  private values = new Map<DataObject, Stored>();
  private storage = new Map<DataObject, Stored>();
  private subsets = new Map<DataObject, Set<DataObject>>();
  /** What requests have replaced since the rules last ran. */
  private replaced = new Map<DataObject, Stored>();
  private roles: Role[] = ['user'];
  private corrupt = false;
  private readonly ids: Map<number, DataObject>;
  private readonly deaf: Set<DataObject | undefined>;

  constructor(
    readonly model: Model,
    readonly observer: DeviceObserver,
    /** Values that this unit leaves the factory with, in place of the model's. */
    private readonly factory: Map<DataObject, Stored>,
  ) {
    this.ids = new Map(model.objects.map((object) => [object.id, object]));
    this.deaf = new Set(
      model.objects.flatMap((group) =>
        (group.spec.rules ?? [])
          .filter((rule) => 'ignoresWrites' in rule)
          .map((rule) => locate(group, rule.item)),
      ),
    );
    this.boot();
  }

  get root(): DataObject {
    return this.model.root;
  }

  boot(): void {
    const version = this.slot.swap();
    const versionItem =
      version && this.model.objects.find(({ name }) => name === 'cFirmwareVersion');
    if (versionItem) this.factory.set(versionItem, version);
    this.values = new Map([...this.factory, ...this.storage]);
    this.subsets.clear();
    this.replaced.clear();
    this.roles = ['user'];
    this.corrupt = false;
  }

  byId(id: number): DataObject | undefined {
    return this.ids.get(id);
  }

  get(object: DataObject): Stored {
    return this.values.get(object) ?? object.initial;
  }

  /** The fields of a record with their values. A record that is not in use holds zeros. */
  record(records: DataObject, index: number): [DataObject, Stored][] {
    const values = listOf(listOf(this.get(records))[index] ?? parseFields(records));
    return records.children.map((field, column) => [field, values[column] ?? field.initial]);
  }

  /** A change that the device makes itself. */
  set(object: DataObject, value: Stored): void {
    this.values.set(object, value);
  }

  /** A change that lasts as if the unit had come with it. */
  implant(object: DataObject, value: Stored): void {
    this.set(object, value);
    if (object.stored) this.storage.set(object, value);
  }

  /** A change that a request makes on purpose. */
  write(object: DataObject, value: Stored): void {
    this.observer.written(object.path);
    this.spill(object, value);
  }

  /** A change that a request makes on the way, even if it then fails. */
  spill(object: DataObject, value: Stored): void {
    if (this.deaf.has(object)) return;
    if (!this.replaced.has(object)) this.replaced.set(object, this.get(object));
    this.set(object, value);
  }

  /** Does what the application does after an update: it checks the values, then saves them. */
  finishUpdate(): void {
    applyRules(this, this.replaced);
    this.saveIfDue([...this.replaced.keys()]);
    this.replaced.clear();
  }

  saveIfDue(changed: DataObject[]): void {
    if (this.model.saves === 'on-write' && changed.some(({ stored }) => stored)) this.save();
  }

  save(): void {
    for (const object of this.storedObjects()) this.storage.set(object, this.get(object));
  }

  eraseStorage(): void {
    this.storage.clear();
  }

  storedObjects(): DataObject[] {
    return this.model.objects.filter(({ stored }) => stored);
  }

  members(subset: DataObject): DataObject[] {
    const members = this.memberSet(subset);
    return this.model.objects.filter((object) => members.has(object));
  }

  setMember(subset: DataObject, object: DataObject, isMember: boolean): void {
    if (isMember) this.memberSet(subset).add(object);
    else this.memberSet(subset).delete(object);
  }

  /** Any wrong password logs out. Manufacturer does not include expert. */
  logIn(password: string): boolean {
    const role = (['expert', 'manufacturer'] as const).find(
      (candidate) => this.model.passwords[candidate] === password,
    );
    this.roles = role ? ['user', role] : ['user'];
    return role !== undefined;
  }

  hasRoleAmong(roles: readonly Role[]): boolean {
    if (roles.some((role) => this.roles.includes(role))) return true;
    if (!this.corrupt || roles.length === 0) return false;
    this.observer.harmed('It was let through only because the access level is corrupt.');
    return true;
  }

  overrunResponseBuffer(): void {
    this.observer.harmed('The reply overruns the response buffer.');
  }

  corruptAccessLevel(): void {
    this.corrupt = true;
  }

  private memberSet(subset: DataObject): Set<DataObject> {
    const { members = [] } = subset.spec;
    const set =
      this.subsets.get(subset) ??
      new Set(
        members === 'stored'
          ? this.storedObjects()
          : members.flatMap((path) => descend(this.root, path) ?? []),
      );
    this.subsets.set(subset, set);
    return set;
  }
}
