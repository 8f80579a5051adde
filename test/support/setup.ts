import fc from 'fast-check';
import { afterAll, afterEach } from 'vitest';
import { failOnUntakenHarms } from '../simulator/harms';

fc.configureGlobal({ seed: 20261220, numRuns: Number(process.env.FUZZ_RUNS ?? 200) });

afterEach(failOnUntakenHarms);
afterAll(failOnUntakenHarms);
