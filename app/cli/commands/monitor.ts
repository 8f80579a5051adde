import { StudioError } from '../../../shared/errors';
import { EXIT } from '../exit-status';
import { withDevice, type CommonOptions } from '../job';
import { printJson, showValue, valueJson } from '../show';
import { untilStopped } from '../signals';
import { print, warn } from '../terminal';

const HINT_AFTER_MS = 5000;
const NO_REPORTS =
  'No report yet. Turn reporting on with "set" (tree shows the switch under _Reporting, _pub, .pub or pub); for ThingSet++, add ?reports=0.0.0.0:9002 to the address.';

export function run(address: string, options: CommonOptions & { count?: number }): Promise<number> {
  return withDevice(address, options, async ({ device, metadata }) => {
    await device.watchReports();
    device.keepAlive();
    const hint = setTimeout(() => warn(NO_REPORTS), HINT_AFTER_MS);
    let remaining = options.count ?? Infinity;
    await new Promise<void>((resolve, reject) => {
      void untilStopped().then(resolve);
      device.on('state', (state, reason = 'The device answers again.') => {
        if (state === 'lost') reject(new StudioError('link-lost', reason));
        else warn(reason);
      });
      device.on('report', ({ source, values }) => {
        if (remaining-- <= 0) return;
        clearTimeout(hint);
        const time = new Date().toISOString();
        if (options.json) {
          const entries = values.map(({ path, value }) => [
            path,
            valueJson(value, metadata.isSecret(path)),
          ]);
          printJson({ time, source, values: Object.fromEntries(entries) as unknown }, 0);
        } else {
          const shown = values.map(
            ({ path, value }) => `${path}=${showValue(value, undefined, metadata.isSecret(path))}`,
          );
          print([time, source ?? 'report', ...shown].join('  '));
        }
        if (remaining === 0) resolve();
      });
    }).finally(() => clearTimeout(hint));
    return EXIT.done;
  });
}
