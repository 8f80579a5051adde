import { randomUUID } from 'node:crypto';
import type { HostFiles } from '../../main/studio/handlers';
import type { Page } from './pages';

const KEEP_MS = 10 * 60_000;

/** Saved files wait behind unguessable links, so that their secrets pass through no script. */
export function filesAsDownloads(pages: Map<string, Page>): HostFiles {
  return {
    save: ({ name, text }) => {
      const downloadUrl = `/downloads/${randomUUID()}`;
      const headers = {
        'Content-Type': 'application/octet-stream',
        'Content-Disposition': `attachment; filename="${encodeURIComponent(name)}"`,
      };
      pages.set(downloadUrl, { headers, body: text });
      setTimeout(() => pages.delete(downloadUrl), KEEP_MS).unref();
      return Promise.resolve({ name, downloadUrl });
    },
  };
}
