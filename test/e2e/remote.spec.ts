import { connectAsync } from 'mqtt';
import { MOSQUITTO, startMosquitto } from '../support/remote';
import { expect, needsChromium, test } from './support/fixtures';
import { CLI, startProgram } from './support/programs';

needsChromium();
test.skip(!MOSQUITTO, 'Needs mosquitto.');

const EUI = '70B3D57ED0050001';
const uplink = (cbor: string): string =>
  JSON.stringify({
    deviceInfo: { devEui: EUI },
    fPort: 178,
    data: Buffer.from(cbor, 'hex').toString('base64'),
    rxInfo: [{ rssi: -87, snr: 7.25 }],
  });

test('shows a LoRaWAN unit beside a bridged one, and asks before a cut-off', async ({
  studio,
  page,
  bench,
  host,
}) => {
  const { address, stop } = await startMosquitto(bench.folder);
  const args = [CLI, 'bridge', 'sim:bms', '--to', address, '--allow-changes'];
  const bridge = await startProgram(process.execPath, args, /is on/);
  const network = await connectAsync(address);
  const send = (cbor: string) =>
    network.publishAsync(`application/a/device/${EUI}/event/up`, uplink(cbor));
  try {
    await studio.tryToConnect(`${address}?names=libresolar-bms`);
    await expect(studio.header).toContainText('MQTT broker');
    await send('a21871fa42520000187e00');
    const row = studio.section('Nodes').getByRole('row', { name: new RegExp(EUI) });
    await expect(row).toContainText(/No faults.*52.50 V.*Read-only, \d+ s old.*-87 dBm/);
    await expect(row.getByRole('checkbox')).toBeDisabled();

    await studio.press(`Open ${EUI}`);
    await expect(studio.section('Health')).toContainText('Signal: -87 dBm, SNR 7.25 dB');
    await expect(page.getByRole('tab')).toHaveText([
      'Overview',
      'Diagnosis',
      'Configure',
      'Monitor',
    ]);
    await send('a2187c184b187e02');
    await expect(studio.section('Health')).toContainText('Cell overvoltage');
    await expect(page.locator('.overview')).toContainText('75');
    await studio.openView('Configure');
    await expect(page.getByText('Top level')).toBeVisible();
    await expect(page.getByText('rounds its decimal values')).toBeHidden();

    await studio.tree.getByText('Studio BMS 16S').click();
    await studio.openSettings();
    await studio.openGroup('Networking');
    await page.getByRole('textbox', { name: /SSID/ }).fill('Barn');
    await studio.press(/^Review/);
    const dialog = page.getByRole('dialog');
    await expect(dialog).toContainText('can cut this remote unit off');
    await expect(dialog.getByRole('button', { name: 'Write 1 edit' })).toBeDisabled();
    await dialog.getByLabel('Risk a cut-off').check();
    await studio.press('Write 1 edit');
    await expect(page.getByText('Written', { exact: true })).toBeVisible();
  } finally {
    // The studio saves a backup after the write, for which it needs the bridge.
    await host.stop();
    await Promise.all([bridge.stop(), network.endAsync()]);
    await stop();
  }
});
