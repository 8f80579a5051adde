import { trimPath } from '../../main/connection/connection';
import {
  isWithin,
  type DescribedNode,
  type GroupNode,
  type Identity,
  type RecordsNode,
} from '../../shared/tree';
import { NULL, type Value } from '../../shared/value';
import { StudioError } from '../../shared/errors';
import { withDevice } from './job';
import { namesFile, readSide, type SideOptions } from './sides';

/** A tree to look through: a device's, or a file's. */
export interface Browser {
  identity: Identity;
  resolve(path: string): Promise<DescribedNode | undefined>;
  /** The group and all below it. */
  discover(top?: GroupNode): Promise<DescribedNode[]>;
  record(records: RecordsNode, index: number): Promise<Value>;
}

export async function withBrowser<T>(
  name: string,
  options: SideOptions,
  run: (browser: Browser) => Promise<T>,
): Promise<T> {
  if (!(await namesFile(name))) {
    return withDevice(name, options, (connection, job) =>
      run({
        identity: connection.device.identity,
        resolve: (path) => connection.resolve(path),
        discover: (top) => connection.discover(job, top),
        record: (records, index) => connection.device.records.read(records, index),
      }),
    );
  }
  const backup = await readSide(name, options);
  const nodes = (await import('../../main/backup/offline')).treeOf(backup);
  return run({
    identity: backup.device,
    resolve: (path) => Promise.resolve(nodes.find((node) => node.path === trimPath(path))),
    discover: (top) => Promise.resolve(nodes.filter(({ path }) => isWithin(path, top?.path ?? ''))),
    record: ({ path, count }, index) => {
      if (index >= count)
        throw new StudioError('missing', `${path} has ${count} records, counted from 0.`);
      return Promise.resolve(
        backup.records.find((records) => records.path === path)?.rows[index] ?? NULL,
      );
    },
  });
}
