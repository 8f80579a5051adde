import { diffSources, readingFor } from '../../main/backup/diff';
import { loadMapping } from '../../main/backup/mapping';
import type { Source } from '../../main/backup/sources/open-source';
import { StudioError } from '../../shared/errors';
import type { DiffOptions, DiffResult } from './job-types';
import { toNative } from './native-values';
import { Sources } from './sources';
import type { Device } from './device-type';

/** Compares the settings of files, addresses and open devices. Changes nothing. */
export async function diff(
  sides: (string | Device)[],
  options: DiffOptions = {},
): Promise<DiffResult> {
  if (!Array.isArray(sides) || sides.length < 2)
    throw new StudioError('usage', 'Give a list of two or more files, addresses or devices.');
  const labels = sides.map((side) =>
    typeof side === 'string' ? side : (side.identity.nodeId ?? 'the device'),
  );
  const opener = new Sources(options);
  const mapping = await loadMapping(options.mappingFile);
  const sources: Source[] = [];
  for (const side of sides) sources.push(await opener.open(side, readingFor(labels)));
  const { rows, warnings, complete } = diffSources(labels, sources, {
    ...options,
    mapping,
    map: await opener.loadMap(),
  });
  const differences = rows
    .filter(({ differs }) => differs)
    .map(({ path, unit, values }) => ({
      path,
      unit,
      values: values.map((value) => (value ? toNative(value) : undefined)),
    }));
  return {
    ok: complete && differences.length === 0,
    differences,
    same: rows.length - differences.length,
    warnings: [...opener.warnings, ...warnings],
  };
}
