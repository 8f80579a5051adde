import { StudioError, messageOf } from '../../shared/errors';
import { isFile } from '../files/is-file';
import { readTextFile } from '../files/read-text';
import { BUILT_IN_JSON } from './built-in-models';
import { parseModel, type Model } from './model';

export const BUILT_IN_MODELS: string[] = [...BUILT_IN_JSON.keys()];

export async function loadModel(nameOrFile: string): Promise<Model> {
  return parseModel(BUILT_IN_JSON.get(nameOrFile) ?? (await readJson(nameOrFile)), nameOrFile);
}

async function readJson(file: string): Promise<unknown> {
  if (!(await isFile(file))) {
    throw new StudioError(
      'bad-file',
      `There is no model "${file}". Name a model file or one of: ${BUILT_IN_MODELS.join(', ')}.`,
    );
  }
  const text = await readTextFile(file);
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new StudioError('bad-file', `Cannot read ${file} as JSON (${messageOf(cause)}).`, {
      cause,
    });
  }
}
