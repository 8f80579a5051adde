import { parse } from 'lossless-json';
import { messageOf } from '../../shared/errors';
import { badFile } from './file-errors';

/** Parses JSON with every number left as a `LosslessNumber`, so that no digit is lost. */
export function parseJsonFile(text: string, file: string): unknown {
  if (text.trim() === '') throw badFile(file, 'The file is empty. Check that it is the right one.');
  try {
    return parse(text);
  } catch (error) {
    if (error instanceof RangeError)
      throw badFile(file, 'It is nested too deeply to be a settings file.');
    const [, problem = messageOf(error), position] =
      /^(.*) at position (\d+)$/s.exec(messageOf(error)) ?? [];
    const line = text.slice(0, Number(position)).split(/\r\n?|\n/).length;
    const place = position === undefined ? '' : ` in line ${line}`;
    throw badFile(file, `Invalid JSON${place}: ${problem}. Correct it in a text editor.`);
  }
}
