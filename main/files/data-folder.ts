import { homedir } from 'node:os';
import { join } from 'node:path';

/** Where undo backups and preferences live. The studio and the command line share it. */
export function dataFolder(): string {
  const { THINGSET_STUDIO_HOME, APPDATA, XDG_DATA_HOME } = process.env;
  if (THINGSET_STUDIO_HOME) return THINGSET_STUDIO_HOME;
  if (process.platform === 'win32') return join(APPDATA || homedir(), 'ThingSet Studio');
  if (process.platform === 'darwin')
    return join(homedir(), 'Library/Application Support/ThingSet Studio');
  return join(XDG_DATA_HOME || join(homedir(), '.local/share'), 'thingset-studio');
}
