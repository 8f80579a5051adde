import { emptyBackup, toBackupItems, type PlanEntry, type RestorePlan } from '../../shared/backup';
import { byPath } from '../../shared/collections';
import { StudioError } from '../../shared/errors';
import { formatShort } from '../../shared/format-value';
import { plural, t } from '../../shared/language/english';
import type { Profile } from '../../shared/profile/profile';
import type { Chemistry } from '../../shared/profile/setup';
import { codeOf, codesOf, explain, type Reason } from '../../shared/reasons';
import type { Battery } from '../../shared/setup/battery';
import { derive, type Derived } from '../../shared/setup/derive';
import * as evidence from '../../shared/setup/evidence';
import { sourceOf } from '../backup/sources/open-source';
import { planRestore, type PlannedRestore, type RestoreChoices, type RunChoices } from './restore';
import type { Turn } from './unit';

export interface PlannedSetup extends PlannedRestore {
  /** What the user should confirm. They are among the plan's warnings too. */
  doubts: Reason[];
  /** `confirmed`: those that the user has. One that speaks against the user's word needs that. */
  run: (
    turn: Turn,
    choices?: RunChoices & { confirmed?: Reason['code'][] },
  ) => ReturnType<PlannedRestore['run']>;
}

/** What the unit sees of its battery now, in words. */
export async function describeBattery(turn: Turn): Promise<string> {
  return evidence.describeMeasured(profileOf(turn).noun, await measure(turn));
}

/**
 * Works out all settings for a battery, and plans them like a restore. Changes nothing. Throws if
 * the measurements contradict the user, or if the unit could take only a part of them.
 */
export async function planSetup(
  turn: Turn,
  battery: Battery,
  choices: RestoreChoices = {},
): Promise<PlannedSetup> {
  const { connection } = turn;
  connection.device.requireAnswers();
  const profile = profileOf(turn);
  const chemistry = chemistryOf(profile, battery);
  if (choices.isRevision) connection.device.tree.resumeJob();
  const items = byPath((await connection.discover(turn)).filter((node) => node.kind === 'item'));
  const weigh = (measured: evidence.Measured): Reason[] =>
    evidence.weigh(profile, chemistry, battery, measured);
  const unsure = weigh(evidence.measuredIn(profile, items));
  const derived = derive(profile, chemistry, battery, items);
  const doubts = [...unsure, ...derived.doubts];

  const source = sourceOf({
    ...emptyBackup({ dialect: turn.unit.identity.dialect }),
    excerpt: { kind: 'json' },
    items: toBackupItems(derived.settings.map(({ item, value }) => ({ ...item, value }))),
  });
  const planned = await planRestore(turn, source, { ...choices, isSetup: true });
  requireWhole(planned.plan);
  const plan: RestorePlan = {
    ...withWhys(planned.plan, derived),
    setup: {
      battery: t`${chemistry.title}, ${plural(battery.cells, { one: '# cell', other: '# cells' })} in series, ${battery.capacity} Ah`,
      source: chemistry.source,
    },
    warnings: [
      ...doubts,
      ...derived.warnings,
      ...(chemistry.caution ? [chemistry.caution] : []),
      // The doubts have said that already.
      ...planned.plan.warnings.filter((it) => doubts.length === 0 || codeOf(it) !== 'jump'),
    ],
  };
  const run: PlannedSetup['run'] = (later, { confirmed = [], ...runChoices } = {}) => {
    const beforeWrite = async (): Promise<void> => {
      // Another battery may have been connected since the plan.
      const now = [...weigh(await measure(later)), ...derived.doubts];
      const open = now.filter((it) => !evidence.isMild(it) && !confirmed.includes(it.code));
      const isNew = codesOf(open).some((code) => !codesOf(doubts).includes(code));
      if (open.length > 0)
        throw new StudioError(isNew ? 'refused' : 'usage', [
          ...open,
          { code: 'nothing-written' },
          isNew ? t`Make the plan again.` : { code: 'accept-doubts' },
        ]);
      await runChoices.beforeWrite?.(later);
    };
    return planned.run(later, { ...runChoices, beforeWrite });
  };
  return { plan, change: planned.change, doubts, run };
}

/** The same plan, for a user who has confirmed these doubts. */
export function confirming(planned: PlannedSetup, doubts: Reason[]): PlannedRestore {
  const confirmed = codesOf(doubts);
  return { ...planned, run: (turn, choices) => planned.run(turn, { ...choices, confirmed }) };
}

function profileOf({ unit }: Turn): Profile & Required<Pick<Profile, 'setup'>> {
  const { profile } = unit.metadata;
  if (profile?.setup) return { ...profile, setup: profile.setup };
  throw new StudioError(
    'unsupported',
    t`No profile says how the settings of this device follow from its battery. Set them one by one, or give its profile a "setup".`,
  );
}

function chemistryOf({ setup, noun }: Profile, { chemistry }: Battery): Chemistry {
  const known = new Map(Object.entries(setup?.chemistries ?? {}));
  const found = known.get(chemistry);
  if (found) return found;
  throw new StudioError(
    'usage',
    t`This ${noun} has no set-up for "${chemistry}". Choose one of ${[...known.keys()].join(', ')}.`,
  );
}

async function measure(turn: Turn): Promise<evidence.Measured> {
  const { connection } = turn;
  const profile = profileOf(turn);
  const items = [];
  for (const path of evidence.measuredPaths(profile)) {
    const node = await connection.resolve(path);
    if (node?.kind === 'item') items.push(node);
  }
  const fresh = await connection.device.tree.read(items);
  return evidence.measuredIn(
    profile,
    byPath(items.map((item, at) => ({ ...item, value: fresh[at]?.value }))),
  );
}

/** A unit with half of one battery's limits and half of another's guards neither. */
function requireWhole({ entries }: RestorePlan): void {
  const blocked = entries.filter((it) => ['blocked', 'missing'].includes(it.action));
  if (blocked.length === 0) return;
  const reasons = new Map(
    blocked.map(({ path, reasons = [] }) => [
      explain(reasons),
      reasons.map((reason, at) => (at === 0 ? { ...reason, about: path } : reason)),
    ]),
  );
  throw new StudioError('refused', [
    t`The unit cannot take this set-up as a whole.`,
    ...[...reasons.values()].flat(),
  ]);
}

/** Side by side, 3.3 and a held 3.3000002 would be shown with the digits that tell them apart. */
function isOnlyNoise({ action, wanted, current, unit }: PlanEntry): boolean {
  if (action !== 'same' || !wanted || !current) return false;
  return formatShort(wanted, unit) === formatShort(current, unit);
}

function withWhys(plan: RestorePlan, { settings }: Derived): RestorePlan {
  const whys = new Map(settings.map(({ item, why }) => [item.path, why]));
  const entries = plan.entries.map((entry) => ({
    ...entry,
    ...(isOnlyNoise(entry) && { wanted: entry.current }),
    why: whys.get(entry.path),
  }));
  // What it leaves alone does not depend on the battery.
  return { ...plan, entries, onlyOnDevice: [], suggestions: [] };
}
