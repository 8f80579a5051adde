import { readFile } from 'node:fs/promises';
import { StudioError, messageOf, systemCodeOf } from '../../shared/errors';
import { BUILT_IN_JSON } from './built-in-models';
import { parseModel, type Model } from './model';

export const BUILT_IN_MODELS: string[] = [...BUILT_IN_JSON.keys()];

export async function loadModel(nameOrFile: string): Promise<Model> {
  return parseModel(BUILT_IN_JSON.get(nameOrFile) ?? (await readJson(nameOrFile)), nameOrFile);
}

async function readJson(file: string): Promise<unknown> {
  try {
    return JSON.parse((await readFile(file, 'utf8')).replace(/^\uFEFF/, ''));
  } catch (cause) {
    const message =
      systemCodeOf(cause) === 'ENOENT'
        ? `There is no model "${file}". Name a model file or one of: ${BUILT_IN_MODELS.join(', ')}.`
        : `Cannot read ${file} as JSON (${messageOf(cause)}).`;
    throw new StudioError('bad-file', message, { cause });
  }
}
