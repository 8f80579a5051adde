import { z } from 'zod';
import type { FixtureState, UnitRecord } from '../provision';
import type { Statistics } from '../provision-statistics';
import type { Delivery } from './models';

const MOST_FIXTURES = 64;

const text = z.string().max(4096);
const fixture = z.int().min(0);
/** Empty for the default. An open station's own store takes its place. */
const store = text;
const delivery = z.custom<Delivery>().optional();

export const stationSettingsSchema = z.strictObject({
  recipe: text,
  store,
  fixtures: z.array(text).max(MOST_FIXTURES),
  station: text,
  operator: text,
  startsOnScan: z.boolean(),
});
export type StationSettings = z.infer<typeof stationSettingsSchema>;

export interface RecipeSummary {
  name: string;
  steps: number;
  needsScan: boolean;
  /** The passwords that the environment does not supply. */
  passwords: string[];
}

export interface StationState extends Pick<StationSettings, 'station' | 'operator' | 'store'> {
  recipe: RecipeSummary;
  fixtures: FixtureState[];
  /** Of today's runs of this recipe at this station. */
  statistics: Statistics;
}

export const PROVISION_CALLS = {
  readStation: {
    input: z.strictObject({}),
    output: z.custom<{ settings: StationSettings; state?: StationState }>(),
  },
  /** Gives nothing if the user cancels the host's dialog. */
  chooseRecipe: { input: z.strictObject({}), output: z.string().optional() },
  checkRecipe: { input: z.strictObject({ recipe: text }), output: z.custom<RecipeSummary>() },
  openStation: {
    input: z.strictObject({ settings: stationSettingsSchema, passwords: z.record(text, text) }),
    output: z.void(),
  },
  openExampleStation: { input: z.strictObject({}), output: z.void() },
  closeStation: { input: z.strictObject({}), output: z.void() },

  startFixture: {
    input: z.strictObject({ fixture, scan: text.optional(), rework: z.boolean().optional() }),
    output: z.void(),
  },
  /** With no answer, the operator fails the unit. */
  answerFixture: { input: z.strictObject({ fixture, answer: text.optional() }), output: z.void() },
  abortFixture: { input: z.strictObject({ fixture }), output: z.void() },

  /** By serial number or node ID. */
  findUnit: { input: z.strictObject({ store, unit: text }), output: z.custom<UnitRecord[]>() },
  exportUnits: { input: z.strictObject({ store, onlyToday: z.boolean() }), output: delivery },
  exportRun: {
    input: z.strictObject({
      store,
      nodeId: text,
      id: text,
      part: z.enum(['certificate', 'backup']),
    }),
    output: delivery,
  },
};

export const PROVISION_EVENTS = {
  stationChanged: z.custom<{ state?: StationState }>(),
};
