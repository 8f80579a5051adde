import { isUndo, type Backup, type BackupItem } from '../../shared/backup';
import { byPath } from '../../shared/collections';
import { hidesDigitsOf } from '../../shared/compare-values';
import { formatValue, listed, suffixed } from '../../shared/format-value';
import { t } from '../../shared/language/english';
import { unitOf } from '../../shared/names';
import { nearestName, nearestPath } from '../../shared/nearest-name';
import { holdsWanted } from '../../shared/profile/steps';
import { kindOfUnit } from '../../shared/rack';
import { spelledOut } from '../../shared/spelled-out';
import type { Demand, Departure, StandardVerdict } from '../../shared/standard';
import { isLabel } from '../../shared/status/settings';
import { inWords } from '../../shared/status/wording';
import { nameOf } from '../../shared/tree';
import { sameUnit } from '../../shared/units';
import { roundedDigits, type Value } from '../../shared/value';
import { wasUnread } from '../backup/unread';
import { nearestWithin, sideOf } from './range';
import type { Asked, Standard } from './standard';

const UNSURE: Departure['code'][] = ['unread', 'rounded', 'other-unit'];
/** A standard with more missing items is for another product, and each would cost a search. */
const MOST_HINTS = 20;

export interface Judged {
  verdict: StandardVerdict;
  /** All that it asks of this unit. */
  asked: Asked[];
  /** What a repair is to leave the unit with. */
  targets: BackupItem[];
}

/** `overruled` are the paths that another standard has the say on. Throws `bad-file`. */
export function judge(standard: Standard, unit: Backup, overruled = new Set<string>()): Judged {
  const { asked: all, notes } = standard.askedOf(unit);
  const items = byPath(unit.items);
  const secrets = new Set(unit.unread.flatMap((it) => (wasUnread(unit, it.path) ? [] : it.path)));
  const heldOf = ({ item }: Asked): BackupItem | undefined => items.get(item.path);
  const titleAt = (path: string): string => {
    const item = items.get(path);
    return item ? spelledOut(item) : path;
  };
  const isDue = (it: Asked): boolean =>
    !secrets.has(it.item.path) && counts(it, heldOf(it), standard);
  const due = all.filter(isDue);
  const verdict: StandardVerdict = {
    ...{ standard: standard.name, state: 'unconcerned', checked: 0 },
    ...{ departures: [], unsure: [], notes: [] },
  };
  const unjudged = { asked: [], targets: [] };
  if (due.length === 0 && all.some(heldOf)) {
    const problem = t`It names no setting of this unit, and only settings are compared.`;
    if (!standard.isWhole)
      return { verdict: { ...verdict, state: 'unsure', problem }, ...unjudged };
  }
  if (!concerns(standard, due, unit)) return { verdict, ...unjudged };

  const asked = due.filter(({ item }) => !overruled.has(item.path));
  const targets: BackupItem[] = [];
  const rough: string[] = [];
  for (const one of asked) {
    const { item: stated, ...demand } = one;
    const held = heldOf(one);
    const { path } = stated;
    const code = held ? faultOf(one, held) : isSilentOn(unit, path) ? 'unread' : 'missing';
    const isWritten = (held?.class ?? 'setting') === 'setting';
    const target =
      demand.wanted ?? (held && code === 'out-of-range' ? nearestWithin(held, demand) : undefined);
    if (target && held && isWritten) targets.push({ ...stated, value: target });
    if (!code && [held?.value, demand.wanted].some((it) => roundedDigits(it) !== undefined))
      rough.push(path);
    if (!code) continue;
    const described = held ?? stated;
    const obstacle = !isWritten
      ? t`It belongs to this unit alone, so no repair changes it.`
      : code === 'missing'
        ? hintOn(path, verdict.departures.length < MOST_HINTS ? [...items.keys()] : [])
        : code === 'out-of-range' && !target
          ? t`No value in that range is known that the unit can hold.`
          : undefined;
    verdict[UNSURE.includes(code) ? 'unsure' : 'departures'].push({
      ...{ path, title: titleAt(path), unit: described.unit, code },
      ...{ held: held?.value, ...demand, obstacle },
      ...sidesOf(one, held, code),
    });
  }

  const pathsOf = (some: Asked[]): string[] => some.map(({ item }) => item.path);
  const others = all.filter((it) => !isDue(it));
  const naming = (paths: string[], say: (names: string) => string): string[] =>
    paths.length > 0 ? [say(listed(paths.map(titleAt), 5))] : [];
  const { departures, unsure } = verdict;
  return {
    verdict: {
      ...verdict,
      state: departures.length > 0 ? 'departs' : unsure.length > 0 ? 'unsure' : 'meets',
      checked: asked.length,
      notes: [
        ...notes,
        ...(standard.isWhole
          ? naming(
              pathsOf(others.filter(({ item }) => item.class === 'setting' && isLabel(item))),
              (it) => t`Not compared, as each unit has its own: ${it}.`,
            )
          : naming(
              pathsOf(others),
              (it) => t`Not compared, as only settings that are no secret count: ${it}.`,
            )),
        ...naming(
          pathsOf(due).filter((it) => overruled.has(it)),
          (it) => t`The site's standard decides ${it}.`,
        ),
        ...naming(rough, (it) => t`Compared only as far as the rounded values show: ${it}.`),
      ],
    },
    asked,
    targets,
  };
}

/** A fixed value holds for settings only. A calibration, which no two units share, may have a range. */
function counts(
  { item, wanted }: Asked,
  held: BackupItem | undefined,
  standard: Standard,
): boolean {
  const isStated = held?.classSource === 'user' || held?.classSource === 'profile';
  const classes =
    held && isStated && item.class !== 'secret'
      ? [held.class]
      : [item.class, held?.class ?? item.class];
  if (!wanted) return classes.every((it) => it === 'setting' || it === 'per-unit');
  return classes.every((it) => it === 'setting') && !(standard.isWhole && isLabel(item));
}

/** Products share a few settings, such as those of reports. */
function concerns({ product }: Standard, due: Asked[], unit: Backup): boolean {
  const items = byPath(unit.items);
  const known = due.filter(({ item: { path } }) => items.has(path) || wasUnread(unit, path)).length;
  if (due.length === 0) return false;
  // A slip in its only path must not make it another product's.
  const isMisspelt = ({ item }: Asked): boolean =>
    nearestName(item.path, items.keys()) !== undefined;
  if (!product) return known > 0 || (due.length <= MOST_HINTS && due.every(isMisspelt));
  return (
    kindOfUnit({ ...unit.device, ...product }) === kindOfUnit(unit.device) ||
    2 * known >= due.length
  );
}

/** A file that holds a part of a unit does not tell what else the unit has. */
function isSilentOn(unit: Backup, path: string): boolean {
  const isPart =
    !!unit.excerpt || isUndo(unit) || unit.items.every((it) => it.class !== 'read-only');
  return isPart || wasUnread(unit, path);
}

export function faultOf(
  { item, wanted, ...range }: Asked,
  held: BackupItem,
): Departure['code'] | undefined {
  const { unit } = item;
  if (unit && held.unit && !sameUnit(unit, held.unit) && unit !== unitOf(nameOf(held.path)))
    return 'other-unit';
  if (wanted && !holdsWanted(held, wanted, held.value)) return 'differs';
  if (wanted) return hidesDigitsOf(held.value, wanted) ? 'rounded' : undefined;
  const side = sideOf(held.value, range, held);
  return side === 'within' ? undefined : side === 'rounded' ? side : 'out-of-range';
}

/** Of a list, only the elements that depart. */
function sidesOf(
  asked: Asked,
  held: BackupItem | undefined,
  code: Departure['code'],
): Pick<Departure, 'is' | 'should'> {
  const { item, wanted, min, max } = asked;
  const should = showDemand(held && code !== 'other-unit' ? held : item, asked, held?.value);
  if (!held) return { is: 'absent', should };
  const [own, others] = [held.value, wanted].map((it) =>
    it?.type === 'array' ? it.items : undefined,
  );
  const apart = [...(own?.entries() ?? [])].filter(
    ([at, value]) => faultOf({ ...asked, wanted: others?.[at] }, { ...held, value }) === code,
  );
  if (apart.length === 0 || (wanted && others?.length !== own?.length))
    return { is: show(held, held.value, wanted, min, max), should };
  const numbered = (shown: Value[] = [], rivals: Value[] = []): string =>
    listed(
      apart.map(
        ([at, value]) =>
          `${show(held, shown[at] ?? value, rivals[at], min, max)} (${t`no. ${at + 1}`})`,
      ),
    );
  return { is: numbered(own, others), should: others ? numbered(others, own) : should };
}

function hintOn(path: string, paths: string[]): string | undefined {
  const nearest = nearestPath(path, paths);
  return nearest && t`Does the standard mean ${nearest}?`;
}

const show = (item: BackupItem, value: Value, ...others: (Value | undefined)[]): string =>
  value.type === 'string'
    ? `"${inWords(item, value)}"`
    : `${roundedDigits(value) === undefined ? '' : '≈'}${inWords(item, value, ...others)}`;

function showDemand(
  item: BackupItem,
  { wanted, min, max }: Demand,
  held: Value | undefined,
): string {
  if (wanted) return show(item, wanted, held);
  const [from, to] = [min, max].map((it) => it && formatValue(it));
  return suffixed(
    from && to ? t`${from} to ${to}` : from ? t`at least ${from}` : t`at most ${to}`,
    item.unit,
  );
}
