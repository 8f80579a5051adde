import { randomUUID } from 'node:crypto';
import { appendFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { Upload } from '../../../shared/contract/models';
import { CHART_POINTS, type SavedLog } from '../../../shared/contract/monitor';
import { StudioError } from '../../../shared/errors';
import { t } from '../../../shared/language/english';
import type { JobOptions } from '../../../shared/outcome';
import { dataFolder } from '../../files/data-folder';
import { temporaryFor } from '../../files/temporary-files';
import { explainFileError } from '../../files/file-errors';
import { discardTemporary } from '../../files/held-files';
import { makeFolder } from '../../files/make-folder';
import { withSigns } from '../../jobs/log-signs';
import {
  exportRecording,
  limitRecordings,
  readRecording,
  readRecordings,
} from '../../jobs/recordings';
import type { OpenedLog } from '../../monitor/opened-log';
import { chooseFile, exportName } from '../host/files';
import type { Handlers, HostFiles } from '../host/handlers';

/** Each tab shows one, and a tab that is closed does not say so. */
const MOST_OPEN = 3;
/** Enough for most zooms to need no second reading. */
const KEPT_POINTS = 6000;
/** Of all items together, for the first picture. */
const FIRST_POINTS = 200_000;

type Calls =
  | 'uploadLogPiece'
  | 'openLog'
  | 'closeLog'
  | 'readPast'
  | 'readRecordings'
  | 'limitRecordings'
  | 'exportRecording';

/** Saved logs and recordings. The page gets only what its charts can show. */
export class Past {
  private readonly logs = new Map<string, OpenedLog>();
  /** A browser cannot name a file, so we keep a copy of it. */
  private readonly uploads = new Map<string, string>();

  constructor(private readonly files: HostFiles) {}

  readonly handlers: Pick<Handlers, Calls> = {
    uploadLogPiece: async ({ uploadId, upload }) => void (await this.receive(uploadId, upload)),
    openLog: ({ upload, uploadId = randomUUID() }, job) => this.open(upload, uploadId, job),
    closeLog: ({ logId }) => this.closeLog(logId),
    readPast: async ({ source, from, to, items }, job) => {
      const span = { from, to, points: CHART_POINTS };
      if ('nodeId' in source) {
        const paths = items?.map(({ path }) => path);
        const read = await readRecording(source, { ...span, paths }, job);
        return items ? read : { ...read, items: await withSigns(read.items) };
      }
      const log = this.logs.get(source.logId);
      if (!log) throw new StudioError('usage', t`This log is no longer open. Open it again.`);
      const keys = items && new Set(items.map(({ device, path }) => `${device}\n${path}`));
      const found = await log.span(
        span,
        (it) => keys?.has(`${it.device}\n${it.path}`) ?? true,
        job,
      );
      return { items: found, warnings: [] };
    },
    readRecordings: () => readRecordings(),
    limitRecordings: ({ bytes }) => limitRecordings(bytes, true).then(readRecordings),
    exportRecording: async ({ nodeId, ...span }, job) => {
      const place = await this.files.place(exportName(['recording', nodeId], 'csv'));
      return place?.deliver((await exportRecording(nodeId, place.file, span, job)).movedAside);
    },
  };

  logOf(logId: string): OpenedLog | undefined {
    return this.logs.get(logId);
  }

  async close(): Promise<void> {
    await Promise.all([...this.logs.keys(), ...this.uploads.keys()].map((id) => this.closeLog(id)));
  }

  private async receive(uploadId: string, upload: Upload | undefined): Promise<string> {
    const folder = join(dataFolder(), 'exports');
    if (!this.uploads.has(uploadId)) {
      await makeFolder(folder);
      this.uploads.set(uploadId, await temporaryFor(join(folder, 'log')));
    }
    const copy = this.uploads.get(uploadId) as string;
    await appendFile(copy, upload?.base64 ?? '', 'base64').catch((error: unknown) => {
      throw explainFileError('write', copy, error);
    });
    return copy;
  }

  private async open(
    upload: Upload | undefined,
    logId: string,
    job: JobOptions,
  ): Promise<SavedLog | undefined> {
    try {
      const isUploaded = upload?.base64 !== undefined;
      const file = await (isUploaded
        ? this.receive(logId, upload)
        : chooseFile(this.files, 'log', upload?.name));
      if (file === undefined) return undefined;
      const name = isUploaded ? upload.name : basename(file);
      const { OpenedLog } = await import('../../monitor/opened-log');
      const { bytesOfFile } = await import('../../monitor/log-bytes');
      const log = await OpenedLog.open(
        await bytesOfFile(file, name),
        { points: KEPT_POINTS, encoding: upload?.encoding },
        job,
      );
      this.logs.set(logId, log);
      for (const id of [...this.logs.keys()].slice(0, -MOST_OPEN)) await this.closeLog(id);
      const { from, to, warnings, itemCount } = log;
      const items = await withSigns(log.items(Math.min(CHART_POINTS, FIRST_POINTS / itemCount)));
      return { name, logId, from, to, items, warnings };
    } catch (error) {
      await this.closeLog(logId);
      throw error;
    }
  }

  private async closeLog(logId: string): Promise<void> {
    const copy = this.uploads.get(logId);
    this.logs.delete(logId);
    this.uploads.delete(logId);
    if (copy) await discardTemporary(copy);
  }
}
