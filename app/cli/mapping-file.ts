import { formatMapping, parseMapping } from '../../main/backup/mapping';
import { readTextFile } from '../../main/files/read-text';
import { writeWhole } from '../../main/files/write-whole';
import type { PathMapping, RestorePlan } from '../../shared/backup';

export async function loadMapping(file: string | undefined): Promise<PathMapping | undefined> {
  return file === undefined ? undefined : parseMapping(await readTextFile(file), file);
}

/** Saves the mapping in use together with the plan's suggestions, for the user to check. */
export function saveSuggestions(
  file: string,
  { suggestions }: RestorePlan,
  inUse: PathMapping | undefined,
): Promise<void> {
  return writeWhole(
    file,
    formatMapping({
      ...inUse,
      ...Object.fromEntries(suggestions.map(({ from, to }) => [from, to])),
    }),
  );
}
