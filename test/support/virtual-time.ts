import crypto from 'node:crypto';
import { syncBuiltinESMExports } from 'node:module';
import timers from 'node:timers/promises';
import { onTestFinished, vi } from 'vitest';
import { seededRandom } from '../../main/simulator/faults';

const [realTurn, realTimeout] = [setImmediate, setTimeout];

/** A busy machine's disk would otherwise seem to take minutes. */
const waitsForDisk = () =>
  process.getActiveResourcesInfo().some((it) => /^FSReq|CloseReq$/.test(it));

/**
 * Time jumps to the next timer whenever all else has settled, so time-outs cost nothing. Addresses
 * and pauses that are drawn by lot are the same in each run with one `TEST_SEED`.
 */
export function useVirtualTime() {
  vi.useFakeTimers({
    toFake: [
      'setTimeout',
      'clearTimeout',
      'setInterval',
      'clearInterval',
      'setImmediate',
      'Date',
      'performance',
    ],
  });
  const sleep = (ms = 0) => new Promise<never>((resolve) => setTimeout(resolve, Math.ceil(ms)));
  const random = seededRandom(Number(process.env.TEST_SEED ?? 1));
  const between = (min: number, max: number) => min + Math.floor(random() * (max - min));
  const spies = [
    vi.spyOn(Math, 'random').mockImplementation(random),
    vi
      .spyOn(crypto, 'randomInt')
      .mockImplementation((a, b) => (b === undefined ? between(0, a) : between(a, b))),
    vi.spyOn(timers, 'setTimeout').mockImplementation(sleep),
    // Whoever spins out the rest of a millisecond would see the clock jump to the next time-out.
    vi.spyOn(timers, 'setImmediate').mockImplementation(() => sleep(1)),
  ];
  syncBuiltinESMExports();
  let running = true;
  const step = () => {
    if (!running) return;
    if (waitsForDisk()) return void realTimeout(step, 1);
    vi.advanceTimersToNextTimer();
    realTurn(step);
  };
  step();
  onTestFinished(() => {
    running = false;
    for (const spy of spies) spy.mockRestore();
    vi.useRealTimers();
    syncBuiltinESMExports();
  });
}
