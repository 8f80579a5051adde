import type { Backup, BackupItem } from '../../../shared/backup';
import { groupBy } from '../../../shared/collections';
import { formatValue } from '../../../shared/format-value';
import { t } from '../../../shared/language/english';
import type { UnitSurvey } from '../../../shared/provision-draft';
import { hasRole } from '../../../shared/roles';
import { nameOf, parentOf } from '../../../shared/tree';
import { isNumber, partsOf } from '../../../shared/value';
import { takeSnapshot } from '../../backup/snapshot';
import { ownFunctions } from '../../change/storing';
import type { Connection } from '../../connection/connection';

export interface SurveyedUnit {
  survey: UnitSurvey;
  backup: Backup;
  paths: { type?: string; firmware?: string; restart?: string };
}

export const groupOf = ({ path }: BackupItem): string => parentOf(path).split('/')[0] ?? '';

/** Reads a good unit, to make a recipe from. Changes nothing. */
export async function surveyUnit(connection: Connection): Promise<SurveyedUnit> {
  const backup = await takeSnapshot(connection);
  const functions = (await connection.outline()).filter((node) => node.kind === 'function');
  const { restart } = await ownFunctions(connection);
  const { items, device } = backup;
  const holding = (text: string | undefined): string | undefined =>
    items.find(({ value }) => value.type === 'string' && value.value === text)?.path;
  const paths = { type: holding(device.type), firmware: holding(device.firmware) };
  const settings = items.filter((item) => item.class === 'setting');
  const hasLogin = functions.some(({ path }) => hasRole(path, 'login'));
  const writable = items.filter(({ path }) => hasLogin || !hasRole(path, 'protected'));
  const survey: UnitSurvey = {
    type: paths.type && device.type,
    firmware: paths.firmware && device.firmware,
    groups: [...groupBy(settings, groupOf)].map(([path, { length }]) => ({
      path,
      title: connection.metadata.infoAt(path).title,
      settings: length,
    })),
    serialItems: serialItemsOf(writable),
    readings: items.flatMap(readingOf),
    hasLogin,
    canRestart: restart !== undefined,
  };
  return { survey, backup, paths: { ...paths, restart: restart } };
}

function serialItemsOf(items: BackupItem[]): UnitSurvey['serialItems'] {
  const isNamedSo = (path: string): boolean => hasRole(path, 'serial-like');
  return items
    .filter(({ path, value, class: kind }) => {
      const name = nameOf(path);
      const lasts = kind === 'setting' || kind === 'per-unit';
      const fits = value.type === 'string' || (value.type === 'int' && isNamedSo(path));
      return lasts && fits && !hasRole(name, 'node-id') && !hasRole(name, 'bus-address');
    })
    .map(({ path, title, value }) => ({ path, title, isText: value.type === 'string' }))
    .toSorted((a, b) => Number(isNamedSo(b.path)) - Number(isNamedSo(a.path)));
}

function readingOf({ path, title, unit, value, class: kind }: BackupItem): UnitSurvey['readings'] {
  const parts = value.type === 'array' ? (partsOf(value) ?? []) : [value];
  const isCounter = hasRole(path, 'time') || hasRole(path, 'running-time');
  if (kind !== 'read-only' || isCounter || parts.length === 0 || !parts.every(isNumber)) return [];
  const numbers = parts.map(({ text }) => Number(text));
  if (!numbers.every(Number.isFinite)) return [];
  const [low, high] = [Math.min(...numbers), Math.max(...numbers)];
  // A state or a set of flags has no tolerance.
  const around = (figure: number, side: number): string =>
    String(unit ? Number((figure + side * 0.1 * Math.abs(figure)).toPrecision(3)) : figure);
  const short = (figure: number): number => Number(figure.toPrecision(5));
  const now =
    low < high
      ? t`${short(low)} to ${short(high)}`
      : unit
        ? String(short(low))
        : formatValue(parts[0] ?? value);
  return [{ path, title, unit, now, min: around(low, -1), max: around(high, 1) }];
}
