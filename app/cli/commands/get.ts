import { notOnDevice, trimPath, type Connection } from '../../../main/connection/connection';
import { titleOf } from '../../../shared/names';
import { hasCode } from '../../../shared/errors';
import { formatValue, roundingNote } from '../../../shared/format-value';
import type { JobOptions } from '../../../shared/outcome';
import { nameOf, parentOf, type DescribedNode } from '../../../shared/tree';
import { EXIT } from '../exit-status';
import { withDevice, type CommonOptions } from '../job';
import { nodeJson, printJson } from '../show';
import { print, table, warn } from '../terminal';
import { showContent } from './tree';

export function run(
  address: string,
  paths: string[],
  options: CommonOptions & { secrets?: boolean },
): Promise<number> {
  return withDevice(address, options, async (connection, job) => {
    const nodes: DescribedNode[] = [];
    const missing: { path: string; reason: string }[] = [];
    for (const path of paths) {
      try {
        const found = await lookUp(connection, trimPath(path), job);
        if (found) nodes.push(...found);
        else missing.push({ path, reason: notOnDevice(path) });
      } catch (error) {
        if (!hasCode(error, 'missing', 'refused')) throw error;
        missing.push({ path, reason: error.message });
      }
    }
    // Naming a secret is asking for it; naming its group is not.
    const reveals = ({ path }: DescribedNode): boolean =>
      options.secrets === true || paths.map(trimPath).includes(path);
    const [first] = nodes;
    if (options.json) {
      printJson({ nodes: nodes.map((node) => nodeJson(node, reveals(node))), missing });
    } else if (
      paths.length === 1 &&
      first?.kind === 'item' &&
      first.value &&
      first.path === trimPath(paths[0] ?? '')
    ) {
      print(formatValue(first.value));
      const rounding = roundingNote(first.value);
      if (rounding) warn(`Note: the device gives this value ${rounding}.`);
    } else {
      print(table(nodes.map((node) => [node.path, showContent(node, reveals(node))])));
    }
    warn(missing.map(({ reason }) => `Error: ${reason}`));
    return missing.length > 0 || nodes.some((node) => node.problem) ? EXIT.differs : EXIT.done;
  });
}

async function lookUp(
  connection: Connection,
  path: string,
  job: JobOptions,
): Promise<DescribedNode[] | undefined> {
  const node = await connection.resolve(path);
  if (node?.kind === 'group') {
    return (await connection.discover(job, node)).filter(
      ({ kind, problem }) => kind !== 'group' || problem,
    );
  }
  if (node?.kind === 'item' && node.writeOnly)
    return [{ ...node, problem: 'The item is write-only.' }];
  if (node) return [node];

  const records = await connection.resolve(parentOf(path));
  if (records?.kind !== 'records' || !/^\d+$/.test(nameOf(path))) return undefined;
  const value = await connection.device.records.read(records, Number(nameOf(path)));
  return [{ kind: 'item', path, value, title: titleOf(nameOf(records.path)), class: 'read-only' }];
}
