import { byPath } from '../../shared/collections';
import type { DeviceInfo } from '../../shared/contract/models';
import { CONNECTION_CODES, throwIfCancelled } from '../../shared/errors';
import type { JobOptions } from '../../shared/outcome';
import type { Identity } from '../../shared/tree';
import { refreshPlan } from '../backups/backup-actions';
import { busOf, showBus, useBuses } from '../bus/buses-store';
import { dropOutcomes, edits } from '../configure/edits-store';
import { studio } from '../host/studio';
import { followStatus, takeFirstLook } from '../overview/status-store';
import { forget } from '../state/keyed-store';
import { defineTask, forgetErrors } from '../state/tasks';
import { inPlainWords, learnTitles } from '../values/plain-words';
import { deviceOf, places, showDevice, swaps, trees, useDevices, values } from './devices-store';

/** By address. */
export const connecting = defineTask();
export const readingTree = defineTask();
/** Gives a unit that may be another, while the user is asked whether to go on with it. */
export const reconnecting = defineTask<Identity | undefined>();
export const changingRole = defineTask();

const SHOWN = 'shown';

/** The main process owns the list of devices, so it survives a reload of the page. */
export function followDevices(): void {
  // Of two units with one name, a reload must not put the other on screen.
  const shownBefore = sessionStorage.getItem(SHOWN);
  useDevices.subscribe(({ activeId }) => activeId && sessionStorage.setItem(SHOWN, activeId));
  studio.on('deviceChanged', noteDevice);
  studio.on('deviceClosed', ({ deviceId }) => {
    useDevices.setState(({ devices, activeId }) => {
      const rest = devices.filter(({ id }) => id !== deviceId);
      const next = busOf(devices.find(({ id }) => id === deviceId)?.address) ?? rest[0]?.id;
      return { devices: rest, activeId: activeId === deviceId ? next : activeId };
    });
    forget(deviceId);
  });
  edits.subscribe((deviceId, { staged }, before) => {
    const device = deviceOf(deviceId);
    if (!device || staged === before.staged) return;
    const dropped = [...before.staged].filter(([path]) => !staged.has(path));
    const added = [...staged].filter(([path, edit]) => before.staged.get(path) !== edit);
    const request = { deviceId, unitNumber: device.unitNumber, dropped, added };
    // The device may be closing, and the edits with it.
    studio.call('keepEdits', request).catch(() => undefined);
  });
  void studio.call('listDevices', {}).then(async (devices) => {
    for (const { id: deviceId } of devices) {
      const kept = await studio.call('readEdits', { deviceId }).catch(() => []);
      if (kept.length === 0) continue;
      edits.update(deviceId, { staged: new Map(kept) });
      places.update(deviceId, { view: 'configure', filter: 'edited' });
    }
    // As they are by now.
    (await studio.call('listDevices', {})).forEach(noteDevice);
    // A running station, a file or the user may have come first.
    if (useDevices.getState().activeId !== undefined) return;
    const open = [
      ...devices.map(({ id }) => id),
      ...useBuses.getState().buses.map((it) => it.address),
    ];
    showDevice(open.find((id) => id === shownBefore) ?? open[0]);
  });
}

function noteDevice(device: DeviceInfo): void {
  learnTitles(device.phrases);
  const { devices } = useDevices.getState();
  const index = devices.findIndex(({ id }) => id === device.id);
  useDevices.setState({ devices: index < 0 ? [...devices, device] : devices.with(index, device) });
  const before = devices[index];
  if (before && before.unitNumber !== device.unitNumber) {
    const swap = {
      formerNodeId: before.identity.nodeId,
      droppedEdits: edits.get(device.id).staged.size,
    };
    forget(device.id);
    swaps.update(device.id, { swap });
  }
  if (before && before.role !== device.role && device.role !== 'user') {
    forgetErrors(device.id, ['refused']);
    dropOutcomes(device.id, ({ status }) => status === 'refused');
  }
  const isBack = before?.link !== 'online' && device.link === 'online';
  if (before?.connections === device.connections && !isBack) return;
  // The device may have come back by itself, after a try that failed.
  reconnecting.reset(device.id);
  forgetErrors(device.id, CONNECTION_CODES);
  // It may have restarted meanwhile, and what cannot be read cannot be seen to be lost.
  dropOutcomes(device.id, ({ after }) => !after);
  readAgain(device.id);
}

export function connect(address: string): Promise<void> {
  return connecting.run(address, (job) => openAddress(address, job));
}

export async function openAddress(address: string, job: Required<JobOptions>): Promise<void> {
  const bus = await studio.call('connectBus', { address }, job);
  if (bus) return showBus(bus);
  throwIfCancelled(job.signal);
  const device = await studio.call('connect', { address }, job);
  if (job.signal.aborted) return;
  showDevice(device.id);
  if (device.link === 'lost') void reconnect(device.id);
}

export function readTree(deviceId: string): Promise<void> {
  return readingTree.run(deviceId, async (job) => {
    await takeFirstLook(deviceId, job);
    const nodes = inPlainWords(await studio.call('readTree', { deviceId }, job));
    const items = byPath(nodes.filter((node) => node.kind === 'item'));
    values.update(deviceId, { items, staleBecause: undefined });
    trees.update(deviceId, { nodes });
    void followStatus(deviceId);
    // A new role or firmware can take away an item, and with it the row that could undo its edit.
    const listed = byPath(nodes);
    const { staged } = edits.get(deviceId);
    const kept = [...staged].filter(([path]) => listed.has(path));
    if (kept.length < staged.size) edits.update(deviceId, { staged: new Map(kept) });
    trees.update(deviceId, { behind: await studio.call('findNodesBehind', { deviceId }, job) });
  });
}

/** Going on with another unit discards the staged edits, and so needs consent. */
export function reconnect(deviceId: string, answer?: 'same' | 'another'): Promise<void> {
  const sameUnitOnly = answer !== 'another' && edits.get(deviceId).staged.size > 0;
  const request = { deviceId, sameUnitOnly, isVouchedFor: answer === 'same' };
  return reconnecting.run(deviceId, (job) => studio.call('reconnect', request, job));
}

/** With no token, logs out. Tells whether the device took the request. */
export async function changeRole(deviceId: string, token?: string): Promise<boolean> {
  let done = false;
  await changingRole.run(deviceId, async () => {
    try {
      if (token === undefined) await studio.call('logOut', { deviceId });
      else await studio.call('logIn', { deviceId, token });
      done = true;
    } finally {
      // A wrong password also ends the role that was held before.
      readAgain(deviceId);
    }
  });
  return done;
}

export function readAgain(deviceId: string): void {
  void readTree(deviceId);
  refreshPlan(deviceId);
}

export function disconnect(deviceId: string): Promise<void> {
  return studio.call('disconnect', { deviceId });
}
