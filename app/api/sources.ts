import { takeSnapshot, type SnapshotOptions } from '../../main/backup/snapshot';
import { openSource, sourceOf, type Source } from '../../main/backup/sources/open-source';
import { namesFile } from '../../main/files/is-file';
import type { Backup } from '../../shared/backup';
import { StudioError } from '../../shared/errors';
import type { Device } from './device-type';
import type { SourceOptions } from './file-types';
import { using } from './open';
import { ScriptedDevice } from './scripted-device';

/** Opens the files, addresses and devices of one call, and gathers what they warn of. */
export class Sources {
  readonly warnings: string[] = [];

  constructor(private readonly options: SourceOptions) {}

  readonly open = async (side: string | Device, wish: SnapshotOptions = {}): Promise<Source> => {
    const { options } = this;
    const reading = { ...wish, signal: options.signal };
    if (side instanceof ScriptedDevice) return sourceOf(await side.snapshot(reading));
    if (typeof side !== 'string')
      throw new StudioError('usage', 'Give a file, an address, or a device from connect().');
    if (!(await namesFile(side)))
      return sourceOf(await using(side, options, (it) => takeSnapshot(it, reading)));
    const source = await openSource(side, options);
    this.warnings.push(...source.warnings);
    return source;
  };

  readonly loadMap = async (): Promise<Backup | undefined> => {
    const { map } = this.options;
    return map === undefined ? undefined : (await this.open(map, { secrets: true })).read();
  };

  async read(side: string | Device, wish?: SnapshotOptions): Promise<Backup> {
    return (await this.open(side, wish)).read(await this.loadMap());
  }
}
