import { isSecretName, titleOf, unitOf } from '../../shared/names';
import {
  nameOf,
  type DescribedItem,
  type DescribedNode,
  type ItemClass,
  type ItemNode,
  type NodeInfo,
  type TreeNode,
} from '../../shared/tree';
import type { Dialect } from '../protocol/dialect';
import { classOf } from './item-class';

export type MetadataEntry = Partial<NodeInfo> & { class?: ItemClass };

/** What names tell about nodes, overridden by the entries of a metadata file. */
export class Metadata {
  constructor(readonly entries: ReadonlyMap<string, MetadataEntry> = new Map()) {}

  describe(node: ItemNode, dialect: Dialect): DescribedItem;
  describe(node: TreeNode, dialect: Dialect): DescribedNode;
  describe(node: TreeNode, { naming }: Dialect): DescribedNode {
    const name = nameOf(node.path);
    const entry = this.entries.get(node.path) ?? {};
    const title = entry.title ?? titleOf(name);
    if (node.kind !== 'item') return { ...node, title };
    const { min, max, unit = unitOf(name) } = entry;
    return { ...node, title, unit, min, max, class: entry.class ?? classOf(node, naming) };
  }

  readonly isSecret = (path: string): boolean => {
    const stated = this.entries.get(path)?.class;
    return stated ? stated === 'secret' : isSecretName(nameOf(path));
  };
}
