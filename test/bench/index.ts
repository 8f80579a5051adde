import { measureBus } from './bus-backup';

export interface Measurement {
  work: string;
  value: number;
  unit: string;
  atMost: number;
}

for (const measure of [measureBus]) {
  for (const { work, value, unit, atMost } of await measure()) {
    const met = value <= atMost;
    console.log(
      `${met ? 'ok    ' : 'MISSED'} ${value.toFixed(2)}${unit} (at most ${atMost}${unit})  ${work}`,
    );
    if (!met) process.exitCode = 1;
  }
}
