import { ENGLISH } from '../../shared/language/choice';
import type { Phrases } from '../../shared/language/phrases';
import { titleOf, unitOf } from '../../shared/names';
import { hasRole } from '../../shared/roles';
import { holdsCredentials, isHarmless, isOpaque, looksSecret } from '../../shared/secrets';
import type { Profile } from '../../shared/profile/profile';
import { shapeOfItem, shapeOfParameter } from '../../shared/shape';
import {
  childPath,
  isWithin,
  nameOf,
  parentOf,
  type FunctionNode,
  type Parameter,
  type DescribedItem,
  type DescribedNode,
  type ItemClass,
  type ItemNode,
  type MetadataSlot,
  type NodeInfo,
  type TreeNode,
} from '../../shared/tree';
import type { Value } from '../../shared/value';
import { conform } from '../device/read-values';
import type { Dialect } from '../protocol/dialect';
import type { Entries, MetadataEntry } from './entry';
import { classify } from './item-class';
import { phrasesIn } from './phrases';
import type { Facts } from './profiles/fits';

export type { Entries, MetadataEntry };

export interface MetadataDocument {
  /** How a limit's source is shown. */
  name: string;
  languages: string[];
  /** `facts` choose among the variants of a profile. */
  entriesIn(language: string, facts?: Facts): Entries;
  profileFor?(facts?: Facts): Profile;
  /** The slips that were found in reading it. */
  warnings?: string[];
  /** Set in place of all else, for one that was kept and can no longer be read. */
  damage?: string;
  /** Puts the file and the line of a path before a text. A built-in profile has none. */
  warningAt?(path: string, text: string): string | undefined;
}

const RISING_PRIORITY: MetadataSlot[] = ['device', 'built-in', 'url', 'file'];

/** What names tell about nodes, overridden by the entries of metadata documents. */
export class Metadata {
  /** Of all documents, merged. */
  entries: Entries = new Map();
  /** The rules, storing, overview, mappings and image of the foremost document that is a profile. */
  profile: Profile | undefined;
  facts: Facts | undefined;
  damagedProfile: string | undefined;
  private readonly slots = new Map<MetadataSlot, MetadataDocument>();
  private knownPhrases: Phrases | undefined;
  private corrections: ReadonlyMap<string, ItemClass> = new Map();
  /** Whether an item is a secret, as its value has shown. */
  private readonly seenSecret = new Map<string, boolean>();
  /** An item that has held a password stays hidden, as a job shows its old value too. */
  private readonly heldCredentials = new Set<string>();

  constructor(entries?: Entries) {
    if (entries) this.use('file', { name: 'metadata', languages: [], entriesIn: () => entries });
  }

  get documents(): [MetadataSlot, MetadataDocument][] {
    return RISING_PRIORITY.flatMap((slot) => [...this.slots].filter(([held]) => held === slot));
  }

  /** Why the limits that were meant for this device are not known. Nothing may change it then. */
  get damage(): string | undefined {
    return this.damagedProfile ?? this.documents.map(([, { damage }]) => damage).find(Boolean);
  }

  /** With no document, empties the slot. */
  use(slot: MetadataSlot, document: MetadataDocument | undefined): this {
    if (document) this.slots.set(slot, document);
    else this.slots.delete(slot);
    return this.merge();
  }

  identify(facts: Facts): this {
    this.facts = facts;
    return this.merge();
  }

  /** The classes that the user has given, which go before all else. */
  correct(corrections: ReadonlyMap<string, ItemClass>): this {
    this.corrections = corrections;
    return this.merge();
  }

  get phrases(): Phrases {
    this.knownPhrases ??= phrasesIn(
      this.documents.map(([, document]) => ({
        languages: document.languages,
        entriesIn: (language) => document.entriesIn(language, this.facts),
      })),
    );
    return this.knownPhrases;
  }

  private merge(): this {
    let foremost: Profile | undefined;
    const merged = new Map<string, MetadataEntry>();
    const served = this.slots.get('device')?.entriesIn(ENGLISH);
    for (const [slot, document] of this.documents) {
      const profile = document.profileFor?.(this.facts);
      // What the firmware makes of a value holds whoever describes it.
      if (profile) foremost = { ...profile, scaling: profile.scaling ?? foremost?.scaling };
      for (const [path, entry] of document.entriesIn(ENGLISH, this.facts)) {
        const own = slot === 'file' ? entry : withinServed(entry, served?.get(path));
        merged.set(path, overlay(merged.get(path), own));
      }
    }
    for (const [path, itemClass] of this.corrections)
      merged.set(path, { ...merged.get(path), class: itemClass, classSource: 'user' });
    for (const [group, { unsafe }] of [...merged].filter(([, entry]) => entry.unsafe))
      for (const [path, entry] of merged)
        if (isWithin(path, group)) merged.set(path, { ...entry, unsafe });
    this.profile = foremost;
    this.knownPhrases = undefined;
    this.entries = merged;
    return this;
  }

  /** For a record's field too, which is no node of the tree. */
  infoAt(path: string, fromSpec?: MetadataEntry): NodeInfo & MetadataEntry {
    const name = nameOf(path);
    const entry = overlay(fromSpec, this.entries.get(path));
    const isNegated = this.profile?.overview?.values?.some((it) => it.negative && it.path === path);
    return {
      ...entry,
      title: entry.title ?? titleOf(name),
      unit: entry.unit ?? unitOf(name),
      ...(isNegated && { isNegated }),
    };
  }

  describe(node: ItemNode, dialect: Dialect, fromSpec?: MetadataEntry): DescribedItem;
  describe(node: TreeNode, dialect: Dialect, fromSpec?: MetadataEntry): DescribedNode;
  describe(node: TreeNode, { naming }: Dialect, fromSpec?: MetadataEntry): DescribedNode {
    const info = this.infoAt(node.path, fromSpec);
    const { title, description, effect } = info;
    if (node.kind === 'function')
      return { ...node, title, description, effect, parameters: this.parametersOf(node) };
    if (node.kind !== 'item') return { ...node, title, description };
    if (node.value?.type === 'string') info.choices &&= asTexts(info.choices);
    const classed = classify(node, naming, overlay(fromSpec, this.entries.get(node.path)));
    if (classed.classSource === 'value') this.heldCredentials.add(node.path);
    if (node.value ?? node.declaredType) this.seenSecret.set(node.path, classed.class === 'secret');
    return { ...(info.isFloat ? asFloat(node) : node), ...info, ...classed };
  }

  /** Where the firmware lists none, those that the documents name stand in, in their order. */
  private parametersOf({ path, parameters }: FunctionNode): Parameter[] | undefined {
    const named = (): Parameter[] | undefined => {
      const paths = [...this.entries.keys()].filter((it) => parentOf(it) === path);
      return paths.length > 0 ? paths.map((it) => ({ name: nameOf(it) })) : undefined;
    };
    return (parameters ?? named())?.map((parameter) => {
      const info = this.infoAt(childPath(path, parameter.name));
      if (shapeOfParameter(parameter).kind === 'string') info.choices &&= asTexts(info.choices);
      return { ...parameter, ...info };
    });
  }

  /** `value` is one that the item holds or is to get. */
  readonly isSecret = (path: string, value?: Value): boolean => {
    const stated = this.entries.get(path);
    if (stated?.classSource === 'user') return stated.class === 'secret';
    if (holdsCredentials(value)) this.heldCredentials.add(path);
    if (this.heldCredentials.has(path)) return true;
    if (stated?.class) return stated.class === 'secret';
    const seen = this.seenSecret.get(path);
    // A number may be a PIN where the one before it could not be.
    const isNews = seen === undefined || (!seen && value?.type === 'int');
    return isNews ? looksSecret({ path, value }) : seen;
  };

  /** Whether a value has to stay out of what is handed on, although it may be no secret. */
  readonly isPrivate = (path: string, value: Value | undefined, { naming }: Dialect): boolean => {
    if (this.isSecret(path, value)) return true;
    const listsNames =
      value?.type === 'array' && (naming.functions.test(path) || naming.subsets.test(path));
    if (!isOpaque(path, value) || listsNames || hasRole(path, 'overlay')) return false;
    const stated = this.entries.get(path);
    const item = { kind: 'item', path, value } as const;
    return !isHarmless({ ...item, choices: stated?.choices, ...classify(item, naming, stated) });
  };
}

function asFloat(item: ItemNode): ItemNode {
  if (item.declaredType || !item.value) return item;
  const declaredType = item.value.type === 'array' ? 'f32[]' : 'f32';
  return { ...item, declaredType, value: conform(item.value, shapeOfItem({ declaredType })) };
}

/** What is written for a whole product cannot widen the limits that one unit states. */
function withinServed(entry: MetadataEntry, served: MetadataEntry = {}): MetadataEntry {
  const kept = { ...entry, origins: entry.origins && { ...entry.origins } };
  for (const side of ['min', 'max'] as const) {
    const excess = Number(entry[side]) - Number(served[side]);
    if (!(side === 'max' ? excess > 0 : excess < 0)) continue;
    kept[side] = served[side];
    kept.origins = { ...kept.origins, [side]: served.origins?.[side] };
  }
  return kept;
}

/** The enum of a text lists the texts themselves. */
export function asTexts(
  choices: NonNullable<NodeInfo['choices']>,
): NonNullable<NodeInfo['choices']> {
  return choices.map(({ label }) => ({ value: label, label }));
}

/** Key by key, so that a file that gives only a title leaves the device's limits in force. */
function overlay(lower: MetadataEntry = {}, higher: MetadataEntry = {}): MetadataEntry {
  const stated = Object.entries(higher).filter(([, value]) => value !== undefined);
  const merged: MetadataEntry = { ...lower, ...Object.fromEntries(stated) };
  if (lower.origins) merged.origins = { ...lower.origins, ...higher.origins };
  return merged;
}
