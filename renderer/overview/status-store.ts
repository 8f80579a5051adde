import { t } from '@lingui/core/macro';
import type { DeviceInfo } from '../../shared/contract/models';
import { messageOf } from '../../shared/errors';
import type { JobOptions } from '../../shared/outcome';
import type { Background, Status } from '../../shared/status/status';
import { deviceOf, places, useDevices } from '../devices/devices-store';
import { studio } from '../host/studio';
import { translated } from '../language/language';
import { createKeyedStore } from '../state/keyed-store';

const TREND_MS = 5 * 60_000;
const PAUSE_MS = { shown: 1000, hidden: 2500 };
/** How old a value may be: on the overview, and for a header or a tree. */
const MAX_AGE_MS = { overview: 900, elsewhere: 5000 };
const OVERDUE_MS = 8000;
const BUSY = t`The device is busy with other work, or slow to answer.`;

/** A list counts by its highest element. Null makes a gap. */
export interface Moment {
  time: number;
  values: Partial<Record<string, number | null>>;
}

interface StatusState {
  status?: Status;
  revision: number;
  /** Why the status is no longer being refreshed. */
  staleBecause?: string;
}

export const statuses = createKeyedStore<StatusState>({ revision: 0 });
export const trends = createKeyedStore<{ moments: Moment[] }>({ moments: [] });
export const backgrounds = createKeyedStore<{ known?: Background; problem?: string }>({});

const followed = new Set<string>();

/** Fills the overview while the rest of the device is still to be read. */
export async function takeFirstLook(deviceId: string, job: JobOptions): Promise<void> {
  if (statuses.get(deviceId).status) return;
  const unitNumber = deviceOf(deviceId)?.unitNumber;
  const status = await studio.call('readFirstLook', { deviceId }, job);
  if (deviceOf(deviceId)?.unitNumber === unitNumber) statuses.update(deviceId, { status });
}

/** Keeps the status of a device fresh for as long as it is open. Call it after each listing. */
export async function followStatus(deviceId: string): Promise<void> {
  if (followed.has(deviceId)) return;
  followed.add(deviceId);
  for (let device; (device = deviceOf(deviceId));) {
    const { activeId = '' } = useDevices.getState();
    const isOnOverview = activeId === deviceId && places.get(deviceId).view === 'overview';
    if (device.link === 'online' && (!document.hidden || !statuses.get(deviceId).status))
      await refresh(device, isOnOverview ? MAX_AGE_MS.overview : MAX_AGE_MS.elsewhere);
    const pauseMs = activeId === deviceId ? PAUSE_MS.shown : PAUSE_MS.hidden;
    await new Promise((resolve) => setTimeout(resolve, pauseMs));
  }
  followed.delete(deviceId);
}

async function refresh({ id: deviceId, unitNumber }: DeviceInfo, maxAgeMs: number): Promise<void> {
  const isSameUnit = (): boolean => deviceOf(deviceId)?.unitNumber === unitNumber;
  const markStale = (staleBecause: string): void => {
    if (isSameUnit()) statuses.update(deviceId, { staleBecause });
  };
  const overdue = setTimeout(() => markStale(BUSY), OVERDUE_MS);
  try {
    const reply = await studio.call('readStatus', { deviceId, maxAgeMs });
    if (!reply || !isSameUnit()) return;
    statuses.update(deviceId, { ...reply, staleBecause: undefined });
    const time = Date.now();
    const values = Object.fromEntries(
      reply.status.values.map(({ path, value }) => [
        path,
        Array.isArray(value) ? value.reduce((a, b) => Math.max(a, b)) : value,
      ]),
    );
    trends.update(deviceId, ({ moments }) => ({
      moments: [...moments.filter((it) => it.time > time - TREND_MS), { time, values }],
    }));
  } catch (error) {
    markStale(translated(messageOf(error)));
  } finally {
    clearTimeout(overdue);
  }
}
