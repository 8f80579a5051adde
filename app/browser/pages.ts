import { readFile, readdir } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { StudioError } from '../../shared/errors';

export interface Page {
  headers: Record<string, string>;
  /** A file is streamed, as it may be large. */
  body: Buffer | string | { file: string };
}

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

/** The built renderer by URL path. It is read once, so no request ever names a file. */
export async function loadPages(folder: string): Promise<Map<string, Page>> {
  const load = async (file: string): Promise<Page> => ({
    headers: { 'Content-Type': CONTENT_TYPES[extname(file)] ?? 'application/octet-stream' },
    body: await readFile(join(folder, file)),
  });
  try {
    const pages = new Map([['/', await load('index.html')]]);
    for (const name of await readdir(join(folder, 'assets'))) {
      pages.set(`/assets/${name}`, await load(`assets/${name}`));
    }
    return pages;
  } catch (cause) {
    throw new StudioError('usage', 'The studio is not built. Run "npm run build".', { cause });
  }
}
