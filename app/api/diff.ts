import { diffInterfaces, diffSides } from '../../main/jobs/diff';
import { StudioError } from '../../shared/errors';
import type { InterfaceDiff } from '../../shared/interface';
import { advise } from './advice';
import type { ConnectOptions, JobOptions } from './types';
import type { DiffOptions, DiffResult } from './job-types';
import { toNative } from './native-values';
import { sideOf, sourcesOf } from './sources';
import type { Device } from './device-type';

/** Compares the settings of files, addresses and open devices. Changes nothing. */
export async function diff(
  sides: (string | Device)[],
  options: DiffOptions = {},
): Promise<DiffResult> {
  if (!Array.isArray(sides) || sides.length < 2)
    throw new StudioError('usage', 'Give a list of two or more files, addresses or devices.');
  const { sources, warnings: ofFiles } = await sourcesOf(options);
  const { rows, passedOver, knownToDiffer, warnings, complete } = await diffSides(
    sources,
    sides.map(sideOf),
    options,
  ).catch(advise);
  const differences = rows
    .filter(({ differs }) => differs)
    .map(({ path, unit, values, elements }) => ({
      path,
      unit,
      elements,
      values: values.map((value) => (value ? toNative(value) : undefined)),
    }));
  return {
    ok: complete && differences.length === 0,
    differences,
    same: rows.length - differences.length,
    passedOver,
    knownToDiffer,
    warnings: [...ofFiles, ...warnings],
  };
}

export interface InterfaceOptions extends ConnectOptions, JobOptions {
  /** A file that gives the new paths of items that were renamed or moved. */
  mappingFile?: string;
}

/** Compares what two firmwares offer, each as a backup, an address or an open device. */
export async function diffInterface(
  old: string | Device,
  next: string | Device,
  options: InterfaceOptions = {},
): Promise<InterfaceDiff> {
  const { sources, warnings } = await sourcesOf(options);
  const result = await diffInterfaces(sources, sideOf(old), sideOf(next), options).catch(advise);
  return { ...result, warnings: [...warnings, ...result.warnings] };
}
