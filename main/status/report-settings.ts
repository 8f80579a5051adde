import { groupBy } from '../../shared/collections';
import { roundingNote } from '../../shared/format-value';
import { t } from '../../shared/language/english';
import { byTopic } from '../../shared/profile/topics';
import { isHarmless } from '../../shared/secrets';
import { inWords, isWorded } from '../../shared/status/wording';
import { nameOf, parentOf, type DescribedItem } from '../../shared/tree';
import { element, table } from '../files/report-page';
import type { Voice } from '../files/voice';
import { settingsIn } from './last-backup';
import type { Inspection } from './read-status';

export const LEFT_OUT = t`left out`;

/** All settings in a service report, under the headings that the studio gives them. */
export function settingSection(
  { nodes, items, profile }: Inspection,
  { say, title }: Voice,
): string[] {
  const groups = groupBy(settingsIn(items), ({ path }) => parentOf(path));
  const titleOf = (group: string): string =>
    group
      .split('/')
      .map((_, at, names) => nodes.find(({ path }) => path === names.slice(0, at + 1).join('/')))
      .map((node) => title(node?.title ?? ''))
      .join(' › ');
  const valueOf = (item: DescribedItem): string => {
    if (!isHarmless(item)) return say(LEFT_OUT);
    if (!item.value) return say(t`could not be read`);
    const [words, note] = [inWords(item, item.value), roundingNote(item.value)];
    const text = isWorded(item.value) ? say(words) : words;
    return note ? `${text} (${say(note)})` : text;
  };
  const tables = [...groups].flatMap(([group, settings]) =>
    byTopic(settings, profile?.topics).flatMap(({ topic, rows }) => [
      element('h3', topic ? title(topic) : group ? titleOf(group) : say(t`General`)),
      table(
        rows.map((item) => [title(item.title), valueOf(item), nameOf(item.path)]),
        'raw',
      ),
    ]),
  );
  return [
    element('h2', say(t`Settings`)),
    element(
      'p',
      say(t`Passwords and keys are left out, and so is text that could be one.`),
      'muted',
    ),
    ...tables,
  ];
}
