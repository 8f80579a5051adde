import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe } from 'vitest';
import { scratchFolder } from '../../support/bench';
import { hasPostgres, startPostgres } from './postgres';

/** Gives the address of an empty store, and a way to make it unreachable. */
export type NewStore = () => Promise<{ place: string; cutOff: () => unknown }>;

export function describeOnBothStores(suite: (newStore: NewStore, kind: string) => void) {
  describe('a folder', () =>
    suite(async () => {
      const place = join(scratchFolder(), 'store');
      return { place, cutOff: () => rmSync(place, { recursive: true }) };
    }, 'folder'));

  describe.skipIf(!hasPostgres)('PostgreSQL [needs postgresql]', () => {
    let server: Awaited<ReturnType<typeof startPostgres>>;
    beforeAll(async () => void (server = await startPostgres()));
    afterAll(() => server.stop());
    suite(() => server.newStore(), 'postgres');
  });
}
