// The title of a step that its recipe does not name. Records keep it in English.
import { t } from './language/english';

type Form = (subject: string, other?: string) => string;

/** Around paths and figures, which a translator tells from prose. */
const AROUND_PATHS = {
  expect: (subject) => t`Expect ${subject}`,
  set: (subject) => t`Set ${subject}`,
  exec: (subject) => t`Call ${subject}`,
  measure: (subject) => t`Measure ${subject}`,
  wait: (subject) => t`Wait for ${subject}`,
  restore: (subject) => t`Restore ${subject}`,
  flash: (subject) => t`Flash ${subject}`,
  pause: (subject) => t`Pause ${subject} s`,
} satisfies Record<string, Form>;

/** The program's placeholder does not keep its text: "Run {program}" would also fit "Run time". */
const AROUND_WORDS = {
  prompt: (as) => t`Ask for ${as}`,
  instrument: (as, name) => t`Read ${as} from ${name}`,
  compute: (as) => t`Compute ${as}`,
  key: (as) => t`Make the key ${as}`,
  run: (subject) => t`Run ${subject}`,
} satisfies Record<string, Form>;

export const TITLE_OF: Record<keyof typeof AROUND_PATHS | keyof typeof AROUND_WORDS, Form> = {
  ...AROUND_PATHS,
  ...AROUND_WORDS,
};

/** With the names that a recipe gets when it is made from a unit. */
export const FIXED_TITLES = {
  login: t`Log in`,
  prompt: t`Ask the operator`,
  reboot: t`Restart`,
  verify: t`Verify`,
  type: t`Check the type`,
  firmware: t`Check the firmware`,
  settings: t`Write the settings`,
  serial: t`Write the serial number`,
};

/**
 * A title is ours if it has the form that its kind of step gets. A user's name for a step stays as
 * it is, unless it is that of a reading. `translate` takes all of a title, or nothing.
 */
export function stepTitle(
  { kind, title }: { kind: string; title: string },
  translate: (english: string) => string,
): string {
  const form = (TITLE_OF as Partial<Record<string, Form>>)[kind];
  const [, ...subjects] = (form && new RegExp(`^${form('(.+)', '(.+)')}$`).exec(title)) ?? [];
  if (!form || subjects.length === 0)
    return kind === 'measure' || Object.values(FIXED_TITLES).includes(title)
      ? translate(title)
      : title;
  if (kind in AROUND_PATHS) return translate(title);
  if (subjects.some((it) => /\p{L} \p{L}/u.test(it))) return title;
  // A bare word passes for prose, so paths stand in while the form is translated.
  return translate(form('a/0', 'a/1')).replace(/a\/(\d)/g, (_, at) => subjects[Number(at)] ?? '');
}
