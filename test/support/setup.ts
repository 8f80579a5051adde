import fc from 'fast-check';
import { afterAll, afterEach } from 'vitest';
import { failOnUntakenHarms } from '../simulator/harms';

fc.configureGlobal({ seed: 20261220, numRuns: 200 });

afterEach(failOnUntakenHarms);
afterAll(failOnUntakenHarms);
