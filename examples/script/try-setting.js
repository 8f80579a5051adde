// Backs a device up, tries a lower cell voltage limit, and puts the settings back.
// Usage: node try-setting.js [DEVICE]
import { StudioError, connect } from 'thingset-studio';

const LIMIT = 'Conf/sCellOvervoltage_V';
const BACKUP = 'before-trial.json';

/** @param {import('thingset-studio').WriteResult} result */
function show({ ok, outcomes, interruption }) {
  for (const { path, status, before, after, reason } of outcomes) {
    if (status !== 'unchanged')
      console.log(`${status} ${path}: ${reason ?? `${before} -> ${after}`}`);
  }
  if (interruption) console.error(interruption);
  if (!ok) process.exitCode = 1;
}

try {
  const device = await connect(process.argv[2] ?? 'sim:bms');
  try {
    const { value, unit } = await device.read(LIMIT);
    console.log(`${device.identity.type} cuts off at ${value} ${unit}`);
    await device.backup(BACKUP);
    show(await device.write({ [LIMIT]: 3.55 }));
    show(await device.restore(BACKUP));
  } finally {
    await device.close();
  }
} catch (error) {
  if (!(error instanceof StudioError)) throw error;
  console.error(`${error.code}: ${error.message}`);
  process.exitCode = 1;
}
