import { basename, dirname, join, resolve } from 'node:path';
import { Document, isSeq, visit } from 'yaml';
import { emptyBackup } from '../../../shared/backup';
import { StudioError, messageOf } from '../../../shared/errors';
import { formatValue } from '../../../shared/format-value';
import { t } from '../../../shared/language/english';
import type { RecipeDraft } from '../../../shared/provision-draft';
import { FIXED_TITLES } from '../../../shared/provision-step-title';
import { formatBackup } from '../../files/backup-format/write-backup';
import { badFile } from '../../files/file-errors';
import { isFile } from '../../files/is-file';
import { writeKeepingEarlier } from '../../files/keep-earlier';
import { parseLimit } from './check-steps';
import { loadRecipe } from './load-recipe';
import { RECIPE_VERSION } from './schema';
import { groupOf, type SurveyedUnit } from './survey-unit';
import { YamlProblems } from './yaml-source';

const usage = (message: string): StudioError => new StudioError('usage', message);
/** A device's text and a person's must not be read as placeholders. */
const literal = (text: string): string => text.replace(/[{}]/g, '$&$&');

const settingsFileOf = (recipe: string): string =>
  join(dirname(recipe), `${basename(recipe).replace(/\.ya?ml$/i, '')}.settings.json`);

export async function requireNewRecipe(file: string): Promise<void> {
  for (const name of [file, settingsFileOf(file)])
    if (await isFile(name)) throw badFile(name, t`It exists already. Choose another name.`);
}

/** Writes the recipe, and the unit's settings beside it. Never replaces a file. */
export async function writeRecipe(
  file: string,
  unit: SurveyedUnit,
  draft: RecipeDraft,
): Promise<void> {
  await requireNewRecipe(file);
  const settingsFile = settingsFileOf(file);
  const items = unit.backup.items.filter(
    (item) =>
      item.class === 'setting' &&
      draft.groups.includes(groupOf(item)) &&
      item.path !== serialItemOf(draft),
  );
  const settings = formatBackup({ ...emptyBackup(unit.backup.device), items });
  const text = recipeText(unit, draft, items.length > 0 ? basename(settingsFile) : undefined);
  const contents = new Map([
    [resolve(file), Buffer.from(text)],
    [resolve(settingsFile), Buffer.from(settings)],
  ]);
  await loadRecipe(file, undefined, contents).catch((error: unknown) => {
    // The lines are those of a file that nobody has seen.
    throw error instanceof YamlProblems
      ? usage(error.problems.map((it) => it.text).join(' '))
      : error;
  });
  if (items.length > 0) await writeKeepingEarlier(settingsFile, settings);
  await writeKeepingEarlier(file, text);
}

const serialItemOf = ({ format, serialItem }: RecipeDraft): string => format && serialItem;

function recipeText(unit: SurveyedUnit, draft: RecipeDraft, settings: string | undefined): string {
  const { name, format, start } = draft;
  const counts = format.includes('{n');
  if (counts && !/^\d{1,15}$/.test(start.trim()))
    throw usage(t`The first number must be a whole number.`);
  const serial = format ? { format, start: counts ? Number(start) : undefined } : undefined;
  const steps = stepsOf(unit, draft, settings);
  const document = new Document({ recipe: RECIPE_VERSION, name: name.trim(), serial, steps });
  visit(document, {
    Map: (_, node, path) => void (node.flow = path.length > 1 && !isSeq(path.at(-1))),
  });
  return document.toString({ lineWidth: 0, singleQuote: true });
}

function stepsOf(unit: SurveyedUnit, draft: RecipeDraft, settings: string | undefined): object[] {
  const { survey, backup, paths } = unit;
  const expectation = (path: string | undefined, name: string): object[] =>
    backup.items
      .filter((item) => item.path === path)
      .map((item) => ({ expect: { [item.path]: literal(formatValue(item.value)) }, name }));
  const wanted = serialItemOf(draft);
  const holder = survey.serialItems.find(({ path }) => path === wanted);
  if (wanted && !holder) {
    const offered = survey.serialItems.map(({ path }) => path).join(', ') || t`none`;
    throw usage(t`${wanted} cannot hold a serial number. These can: ${offered}.`);
  }
  const number = holder?.isText || !draft.format.includes('{n') ? '{serial}' : '{n}';
  const instruction = draft.instruction.trim();
  return [
    ...expectation(paths.type, FIXED_TITLES.type),
    ...expectation(draft.checksFirmware ? paths.firmware : undefined, FIXED_TITLES.firmware),
    instruction && { prompt: literal(instruction) },
    draft.login && { login: { env: draft.login } },
    settings && { restore: settings, name: FIXED_TITLES.settings },
    holder && { set: { [holder.path]: number }, name: FIXED_TITLES.serial },
    ...draft.measurements.map((measurement) => measureStep(unit, measurement)),
    draft.restarts && paths.restart && { reboot: paths.restart },
    (settings ?? holder) && { verify: 'all' },
  ].filter((step) => typeof step === 'object');
}

function measureStep({ survey }: SurveyedUnit, given: RecipeDraft['measurements'][number]): object {
  const reading = survey.readings.find(({ path }) => path === given.path);
  if (!reading) throw usage(t`The unit has no reading ${given.path}.`);
  try {
    const [min, max] = [given.min, given.max].map((limit) =>
      limit.trim() ? Number(parseLimit(limit, reading.unit)?.text) : undefined,
    );
    if ((min ?? -Infinity) > (max ?? Infinity)) throw usage(t`The lower limit is above the upper.`);
    return { measure: { path: given.path, min, max }, name: reading.title };
  } catch (error) {
    throw usage(`${reading.title}: ${messageOf(error)}`);
  }
}
