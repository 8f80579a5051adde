import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { stationSettingsSchema, type StationSettings } from '../../../shared/contract/provision';
import { dataFolder } from '../../files/data-folder';
import { saveOwnFile } from '../../files/edit-file';
import { writeKeepingEarlier } from '../../files/keep-earlier';
import { makeFolder } from '../../files/make-folder';
import { readTextFile } from '../../files/read-text';
import { exampleFolder } from '../../provision/given-numbers';
import { fixtureName } from '../../provision/open-unit';
import { defaultNames } from '../../provision/station-setup';

export const EXAMPLE_PASSWORDS = { MAKER_TOKEN: 'maker456' };
// eslint-disable-next-line lingui/no-unlocalized-strings -- a file's content
const EXAMPLE_RECIPE = `recipe: 1
name: Simulated BMS line
serial: { format: 'BMS-{n:6}' }
steps:
  - expect: { Device/cType: BMS-16S-100 }
    name: Check the type
  - login: { env: MAKER_TOKEN }
  - set: { Device/sLabel: '{serial}', Conf/sCapacity_Ah: 100 }
    name: Write the settings
  - measure: { path: Meas/rPackVoltage_V, min: 48, max: 56 }
    name: Battery voltage
  - reboot: Device/xReset
  - verify: all
`;

const settingsFile = (): string => join(dataFolder(), 'station.json');

export async function lastSettings(): Promise<StationSettings> {
  try {
    return stationSettingsSchema.parse(JSON.parse(await readTextFile(settingsFile())));
  } catch {
    return { recipe: '', store: '', fixtures: [], startsOnScan: false, ...defaultNames() };
  }
}

/** Keeps no password. A read-only disk must not stop the station. */
export async function rememberSettings(settings: StationSettings): Promise<void> {
  const fixtures = settings.fixtures.map(fixtureName);
  const kept = { ...settings, fixtures, store: withoutPassword(settings.store) };
  await saveOwnFile(settingsFile(), `${JSON.stringify(kept, undefined, 2)}\n`).catch(
    () => undefined,
  );
}

function withoutPassword(store: string): string {
  if (!/^postgres/i.test(store) || !URL.canParse(store)) return store;
  const url = new URL(store);
  url.password = '';
  for (const key of [...url.searchParams.keys()])
    if (/password/i.test(key)) url.searchParams.delete(key);
  return url.href;
}

/** Three new batteries and a charger, which fails. Their records stay out of the real store. */
export async function exampleSettings(): Promise<StationSettings> {
  const folder = exampleFolder();
  await makeFolder(folder);
  const recipe = join(folder, 'recipe.yaml');
  await writeKeepingEarlier(recipe, EXAMPLE_RECIPE);
  const fixtures = ['bms', 'bms', 'charger', 'bms'].map(
    (model) => `sim:${model}?nodeId=${randomBytes(4).toString('hex').toUpperCase()}`,
  );
  return { recipe, store: join(folder, 'units'), fixtures, startsOnScan: false, ...defaultNames() };
}
