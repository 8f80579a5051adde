import type { WriteStream } from 'node:fs';
import { finished } from 'node:stream/promises';
import { stringify } from 'lossless-json';
import type { StudioError } from '../../shared/errors';
import { flatten } from '../../shared/flatten';
import { toPlainJson } from '../backup/value-json';
import { explainFileError } from '../files/file-errors';
import { csvLine, textCell, valueCell } from '../files/csv';
import { createFile, formatOf, type Format } from './output-file';
import type { Sample } from './poll';

const MAX_BACKLOG_BYTES = 16 * 2 ** 20;

/** Appends samples to a CSV or JSON file as they come, so that a crash loses only the last. */
export class SampleLog {
  values = 0;
  /** Once set, nothing more is written. */
  failure: StudioError | undefined;
  private separator = '';

  private constructor(
    readonly file: string,
    private readonly format: Format,
    private readonly stream: WriteStream,
  ) {
    stream.on('error', (error) => (this.failure ??= explainFileError('write', file, error)));
    stream.write(format === 'csv' ? csvLine(['time', 'device', 'item', 'value']) : '[');
  }

  static async create(file: string): Promise<SampleLog> {
    const format = formatOf(file);
    return new SampleLog(file, format, (await createFile(file)).createWriteStream());
  }

  add(device: string, sample: Sample): void {
    if (this.failure) return;
    if (this.stream.writableLength > MAX_BACKLOG_BYTES) {
      this.failure = explainFileError('write', this.file, 'The disk cannot keep up.');
      return;
    }
    const time = new Date(sample.time).toISOString();
    this.values += sample.values.length;
    if (this.format === 'json') {
      const entries = sample.values.map(({ path, value }) => [path, toPlainJson(value)] as const);
      const json = { time, device, source: sample.source, values: Object.fromEntries(entries) };
      this.stream.write(`${this.separator}\n  ${stringify(json)}`);
      this.separator = ',';
      return;
    }
    const lines = sample.values
      .flatMap(({ path, value }) => flatten(value, path))
      .map(([item, value]) => csvLine([time, textCell(device), textCell(item), valueCell(value)]));
    this.stream.write(lines.join(''));
  }

  /** Throws if any sample could not be written. */
  async close(): Promise<void> {
    this.stream.end(this.format === 'json' ? '\n]\n' : '');
    await finished(this.stream).catch(() => undefined);
    if (this.failure) throw this.failure;
  }
}
