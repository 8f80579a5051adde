// npm run bench -- [--only bus|links|provision|studio] [--minutes 10] [--no-build]
import { parseArgs } from 'node:util';
import { measureBus } from './bus-backup';
import { measureLinks } from './link-speed';
import { measureProvisioning } from './provision';
import { measureStudio } from './studio';

export interface Measurement {
  work: string;
  value: number;
  unit: string;
  atMost: number;
}

export interface Options {
  /** How long the studio's memory is watched. */
  minutes: number;
  build: boolean;
}

const BENCHMARKS: Record<string, (options: Options) => Promise<Measurement[]>> = {
  bus: measureBus,
  links: measureLinks,
  provision: measureProvisioning,
  studio: measureStudio,
};

const { values } = parseArgs({
  options: {
    only: { type: 'string' },
    minutes: { type: 'string', default: '1' },
    'no-build': { type: 'boolean' },
  },
});
const options = { minutes: Number(values.minutes), build: !values['no-build'] };
const chosen = Object.entries(BENCHMARKS).filter(([name]) => name === (values.only ?? name));
if (chosen.length === 0 || !Number.isInteger(options.minutes)) {
  throw new Error(
    `--only takes ${Object.keys(BENCHMARKS).join(' or ')}; --minutes a whole number.`,
  );
}

for (const [, measure] of chosen) {
  for (const { work, value, unit, atMost } of await measure(options)) {
    const met = value <= atMost;
    console.log(
      `${met ? 'ok    ' : 'MISSED'} ${value.toFixed(2)}${unit} (at most ${atMost}${unit})  ${work}`,
    );
    if (!met) process.exitCode = 1;
  }
}
