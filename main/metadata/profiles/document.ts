import { ENGLISH } from '../../../shared/language/choice';
import { t } from '../../../shared/language/english';
import type { Fits, Profile, Rule, Scaling } from '../../../shared/profile/profile';
import type { Setup } from '../../../shared/profile/setup';
import { entriesIn, languagesIn, placesIn, statedIn } from '../entry';
import type { MetadataDocument } from '../metadata';
import { fitsFacts, type Facts } from './fits';

/** What a profile and each of its variants may state. */
export interface Section extends Partial<
  Pick<Profile, 'rules' | 'storing' | 'overview' | 'image' | 'update'>
> {
  fits: Fits;
  items?: Record<string, unknown>;
  scaling?: Pick<Scaling, 'max'>;
  setup?: Pick<Setup, 'amps'>;
}

export interface StatedProfile
  extends Section, Partial<Pick<Profile, 'title' | 'noun' | 'older' | 'ids' | 'roles' | 'topics'>> {
  profile: 1;
  scaling?: Scaling;
  setup?: Setup;
  variants?: Section[];
}

/** Takes a profile that is known to be valid, so that a built-in one needs no schema at run time. */
export function documentOf(stated: StatedProfile, name: string): MetadataDocument {
  const sectionsFor = (facts: Facts | undefined): Section[] => [
    stated,
    ...(stated.variants ?? []).filter(({ fits }) => facts && fitsFacts(fits, facts)),
  ];
  const itemsOf = (sections: Section[]): ReturnType<typeof statedIn> =>
    statedIn(sections.flatMap(({ items }) => placesIn(items)));
  const title = stated.title ?? name;
  return {
    name: title,
    languages: languagesIn(itemsOf([stated]).values()),
    entriesIn: (language, facts) =>
      entriesIn(itemsOf(sectionsFor(facts)), language, t`profile ${name}`),
    profileFor: (facts) => {
      const sections = sectionsFor(facts);
      const merged = <
        Key extends 'setup' | 'scaling' | 'storing' | 'overview' | 'image' | 'update',
      >(
        key: Key,
      ): Section[Key] =>
        sections.map((it) => it[key]).reduce((all, it) => (it ? { ...all, ...it } : all));
      return {
        name,
        title,
        noun: stated.noun ?? t`device`,
        rules: sections.reduce<Rule[]>((rules, section) => replaced(rules, section.rules), []),
        scaling: stated.scaling && { ...stated.scaling, ...merged('scaling') },
        setup: stated.setup && { ...stated.setup, ...merged('setup') },
        storing: merged('storing'),
        overview: merged('overview'),
        older: stated.older ?? [],
        image: merged('image'),
        update: merged('update'),
        ids: stated.ids,
        roles: stated.roles,
        topics: stated.topics,
        titles: Object.fromEntries(
          [...entriesIn(itemsOf(sections), ENGLISH, name)].flatMap(([path, it]) =>
            it.title === undefined ? [] : [[path, it.title]],
          ),
        ),
      };
    },
  };
}

/** A variant's rule takes the place of an earlier one that compares the same two. */
function replaced(earlier: Rule[], later: Rule[] = []): Rule[] {
  const subjectOf = ({ item, below, above, when }: Rule): string =>
    JSON.stringify([item, below, above, when]);
  const subjects = later.map(subjectOf);
  return [...earlier.filter((rule) => !subjects.includes(subjectOf(rule))), ...later];
}
