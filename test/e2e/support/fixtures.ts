import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test as base, expect } from '@playwright/test';
import { Bench } from './bench';
import { lastTraffic } from './last-traffic';
import { CHROMIUM, CLI, startProgram, type Program } from './programs';
import { StudioPage } from './studio-page';

export { expect };

export const test = base.extend<{ bench: Bench; host: Program; studio: StudioPage }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads dependencies from the pattern.
  bench: async ({}, use) => {
    const bench = new Bench(await mkdtemp(join(tmpdir(), 'thingset-')));
    await use(bench);
    await bench.clear().finally(() => rm(bench.folder, { recursive: true }));
  },
  host: async ({ bench }, use, { errors }) => {
    const host = await startProgram(process.execPath, [CLI, 'ui', '--no-open'], /^http:/, {
      THINGSET_STUDIO_HOME: join(bench.folder, 'home'),
    });
    await use(host);
    if (errors.length > 0) console.error(await lastTraffic(host.line));
    await host.stop();
    expect(host.errors()).toBe('');
  },
  studio: async ({ page, bench, host }, use) => {
    const errors: string[] = [];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    await page.goto(host.line);
    // The page loads its language before it takes any key.
    await page.getByRole('main').waitFor();
    await use(new StudioPage(page, bench.folder));
    expect(errors).toEqual([]);
  },
});

/** Call it at the top of a file, so that the skip comes before the browser's launch. */
export function needsChromium(): void {
  test.skip(!CHROMIUM, 'Needs chromium on the PATH, or its path in CHROMIUM.');
}
