import { t } from '@lingui/core/macro';
import type { StudioNode, Titled } from '../../shared/contract/models';
import type { Phrases } from '../../shared/language/phrases';
import { titleOf } from '../../shared/names';
import { spelledOut } from '../../shared/spelled-out';
import { nameOf, type NodeInfo, type Parameter } from '../../shared/tree';
import { hasLearnt, learn, translatedWhole } from '../language/language';

/** The short names that the specification and its libraries give to groups and functions. */
const TITLES = new Map([
  ['auth', t`Login`],
  ['cal', t`Calibration`],
  ['calib', t`Calibration`],
  ['cfg', t`Settings`],
  ['conf', t`Settings`],
  ['config', t`Settings`],
  ['control', t`Control`],
  ['ctrl', t`Control`],
  ['dfu', t`Firmware update`],
  ['diag', t`Diagnostics`],
  ['exec', t`Actions`],
  ['info', t`Information`],
  ['input', t`Input`],
  ['meas', t`Measurements`],
  ['networking', t`Networking`],
  ['output', t`Output`],
  ['pub', t`Reports`],
  ['rec', t`Recorded values`],
  ['reporting', t`Reporting`],
  ['rpc', t`Actions`],
  ['stats', t`Statistics`],
]);

const labels = new Map<string, string>();
const MOST_LABELS = 50_000;

/**
 * A title, description, label or topic from metadata. That of a built-in profile is translated.
 * What has come out stays as it is, though German "Last" is an English word too.
 */
export function plainLabel(text: string): string {
  let shown = labels.get(text);
  if (shown === undefined) {
    if (labels.size > MOST_LABELS) labels.clear();
    shown = translatedWhole(text);
    labels.set(text, shown).set(shown, shown);
  }
  return shown;
}

/** Takes the titles that a device's metadata has in the reader's language. */
export function learnTitles(phrases: Phrases | undefined): void {
  if (learn(phrases)) labels.clear();
}

/** Spells out a title that was only made from a name. The name itself shows on hover. */
export function plainTitle({ path, title, kind }: Titled & { kind?: string }): string {
  if (hasLearnt(title)) return plainLabel(title);
  const whole =
    kind === 'group' || kind === 'function' ? TITLES.get(title.toLowerCase()) : undefined;
  return plainLabel(whole && title === titleOf(nameOf(path)) ? whole : spelledOut({ path, title }));
}

/** With the description and the labels in the reader's language. */
export function withPlainLabels<Info extends Partial<NodeInfo>>(info: Info): Info {
  const { description, choices, flags } = info;
  const shown = { ...info };
  if (description) shown.description = plainLabel(description);
  if (flags) shown.flags = flags.map((it) => ({ ...it, label: plainLabel(it.label) }));
  if (choices)
    shown.choices = choices.map(({ value, label }) => ({
      value,
      label: label === value ? label : plainLabel(label),
    }));
  return shown;
}

/** Every node passes here on its way into a store, so that a search finds what is shown. */
export function inPlainWords<Node extends StudioNode>(nodes: Node[]): Node[] {
  return nodes.map((node) => {
    const parameters = node.kind === 'function' && node.parameters?.map(plainParameter);
    return { ...withPlainLabels(node), title: plainTitle(node), ...(parameters && { parameters }) };
  });
}

function plainParameter(parameter: Parameter): Parameter {
  const { title } = parameter;
  return { ...withPlainLabels(parameter), title: title && plainLabel(title) };
}

/** The first few of some names, and how many more there are. */
export function listNames(names: string[], most = 3): string {
  const [first, rest] = [names.slice(0, most).join(', '), names.length - most];
  return rest > 0 ? t`${first} and ${rest} more` : first;
}

export const listTitles = (items: Titled[]): string => listNames(items.map(plainTitle));
