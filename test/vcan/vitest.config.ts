import { defineConfig } from 'vitest/config';

/** These run in an emulated guest, where everything takes many times as long. */
export default defineConfig({
  test: {
    include: ['test/vcan/*.vcan.ts'],
    testTimeout: 240_000,
    hookTimeout: 240_000,
    pool: 'threads',
  },
});
