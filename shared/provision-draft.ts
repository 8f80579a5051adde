import { z } from 'zod';

/** What a good unit offers for a recipe. */
export interface UnitSurvey {
  type?: string;
  firmware?: string;
  /** The groups that hold settings. The top of the tree is ''. */
  groups: { path: string; title: string; settings: number }[];
  /** The items that could take a serial number, the likeliest first. */
  serialItems: { path: string; title: string; isText: boolean }[];
  /** `min` and `max` are a first guess, a tenth around what the unit reads now. */
  readings: { path: string; title: string; unit?: string; now: string; min: string; max: string }[];
  hasLogin: boolean;
  canRestart: boolean;
}

const text = z.string().max(1024);

export const draftSchema = z.strictObject({
  name: text,
  checksFirmware: z.boolean(),
  /** The variable that holds the password. Empty for no login. */
  login: text,
  groups: z.array(text).max(1000),
  /** Empty for no serial numbers. */
  format: text,
  start: text,
  serialItem: text,
  instruction: text,
  measurements: z.array(z.strictObject({ path: text, min: text, max: text })).max(1000),
  restarts: z.boolean(),
});
export type RecipeDraft = z.infer<typeof draftSchema>;

export function firstDraft(survey: UnitSurvey): RecipeDraft {
  return {
    // eslint-disable-next-line lingui/no-unlocalized-strings -- goes into a file
    name: `${survey.type ?? 'Unit'} end of line`,
    checksFirmware: false,
    login: '',
    groups: survey.groups.map(({ path }) => path),
    format: 'SN-{n:6}',
    start: '1',
    serialItem: '',
    instruction: '',
    measurements: [],
    restarts: survey.canRestart,
  };
}

/** The first draft, with what a command or a script may choose. */
export function draftWith(
  survey: UnitSurvey,
  choices: { name?: string; serial?: string; serialItem?: string; passwordFrom?: string },
  measurements: RecipeDraft['measurements'],
): RecipeDraft {
  const first = firstDraft(survey);
  const { name = first.name, serial: format = first.format } = choices;
  const { serialItem = '', passwordFrom: login = '' } = choices;
  return { ...first, name, format, serialItem, login, measurements };
}
