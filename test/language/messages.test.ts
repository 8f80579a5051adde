import { expect, test } from 'vitest';
import { Translator } from '../../shared/language/translator';

const translator = await Translator.load({ language: 'de', locale: 'de-DE' });
const check = (english, german) => expect(translator.translate(english)).toBe(german);

test.each([
  [
    'No image was made, as a unit must not start with these settings. Charger/sChgVoltage_V: Charge voltage (28.4 V a battery) is 56.8 V in all, but this device takes 32 V at most. The setting is per battery: for 28.4 V in all, enter 14.2.',
    'Es wurde kein Abbild erzeugt, da ein Gerät mit diesen Einstellungen nicht starten darf. Charger/sChgVoltage_V: Ladeschlussspannung (28,4 V je Batterie) ist insgesamt 56,8 V, aber dieses Gerät verträgt höchstens 32 V. Die Einstellung gilt je Batterie: Geben Sie für insgesamt 28,4 V den Wert 14,2 ein.',
  ],
  [
    'Charge voltage (14.4 V) is too far above Lowest battery voltage (7.2 V): at a restart, the unit would count a full battery as two, and double its settings. Keep Lowest battery voltage above 7.56 V.',
    'Ladeschlussspannung (14,4 V) liegt zu weit über „Niedrigste Batteriespannung“ (7,2 V): Bei einem Neustart würde das Gerät jede Batterie im vollen Zustand doppelt zählen und seine Einstellungen verdoppeln. Halten Sie „Niedrigste Batteriespannung“ über 7,56 V.',
  ],
  [
    'Float voltage (6.9 V) must be above Load disconnect voltage (11.7 V) while Float charging is on.',
    'Erhaltungsspannung (6,9 V) muss höher sein als Abschaltspannung der Last (11,7 V), solange „Erhaltungsladung“ eingeschaltet ist.',
  ],
  [
    'file: Row 3: Conf/sCellCount is given twice, with different values (8 and 9). Remove one. See cell B3.',
    'file: Zeile 3: Conf/sCellCount ist doppelt angegeben, mit verschiedenen Werten (8 und 9). Entfernen Sie einen. Siehe Zelle B3.',
  ],
  [
    'The file is full, and lacks the 5 oldest backups.',
    'Die Datei ist voll, die 5 ältesten Sicherungen fehlen.',
  ],
  [
    'This link rounds what it reads, so 1 value in the backup cannot be compared in full. The device may hold slightly different ones.',
    'Diese Verbindung rundet beim Lesen, daher lässt sich 1 Wert der Sicherung nicht vollständig vergleichen. Im Gerät können leicht abweichende Werte stehen.',
  ],
  [
    'f.bin: The checksum is 47f393bd, but the data gives 394298f0 (STM32: 2f27e5fe). Dump it again.',
    'f.bin: Die Prüfsumme ist 47f393bd, die Daten ergeben aber 394298f0 (STM32: 2f27e5fe). Lesen Sie den Speicher erneut aus.',
  ],
  [
    'Meas/rCellVoltages_V: [3.303, 3.311, 3.3] V (allowed: 3.2 to 3.4 V)',
    'Meas/rCellVoltages_V: [3,303; 3,311; 3,3] V (zulässig: 3,2 bis 3,4 V)',
  ],
  ['Members of Live', 'Einträge von Live'],
  [
    'The unit is set up for a battery of 14.4 V, not 23.4 V. The setting is per battery: on one battery, enter 11.7.',
    'Das Gerät ist für 14,4 V je Batterie eingerichtet, nicht für 23,4 V. Die Einstellung gilt je Batterie: Geben Sie bei 1 Batterie den Wert 11,7 ein.',
  ],
  ['Expected a whole number, not 12.9.', 'Erwartet: eine ganze Zahl. Angegeben: 12,9.'],
  [
    'The run has no end: it was cut off at or after "Restore s.csv", or is still going on.',
    'Der Durchlauf hat kein Ende: Er wurde bei oder nach „s.csv wiederherstellen“ unterbrochen oder läuft noch.',
  ],
  [
    'Two units have the node ID UNIT1. Both may have been given its number. If this is the only one with BMS-000001, run it as rework.',
    'Zwei Geräte haben die Knoten-ID UNIT1. Möglicherweise haben beide dieselbe Nummer erhalten. Ist dies das einzige Gerät mit BMS-000001, lassen Sie es als Nacharbeit durchlaufen.',
  ],
  [
    'The device answered with success, but kept its old value. It may conflict with another setting.',
    'Das Gerät hat Erfolg gemeldet, aber den alten Wert behalten. Möglicherweise widerspricht der Wert einer anderen Einstellung.',
  ],
  [
    'It is not valid Intel HEX (record 1 does not match its checksum). Dump it again.',
    'Das ist kein gültiges Intel HEX (Record 1 passt nicht zu seiner Prüfsumme). Lesen Sie den Speicher erneut aus.',
  ],
  [
    'The store /srv/line cannot be used. Cannot write to it. The disk is full. Free some space, or choose another place.',
    'Die Ablage /srv/line lässt sich nicht verwenden. Schreiben ist nicht möglich. Der Datenträger ist voll. Schaffen Sie Platz oder wählen Sie einen anderen Ort.',
  ],
  [
    'Incomplete: the top level could not be read from the device.',
    'Unvollständig, da nicht vom Gerät lesbar: die oberste Ebene.',
  ],
])('a message is German in all its parts: %s', check);

test.each([
  [
    'Sensor Cells is 17 (no. 3), and should be 1 to 16.',
    'Zellen mit Fühler ist 17 (Nr. 3), soll aber 1 bis 16 sein.',
  ],
  [
    'Lowest charge temperature is 0 °C, and should be 5 °C.',
    'Niedrigste Ladetemperatur ist 0 °C, soll aber 5 °C sein.',
  ],
  [
    '15.5 is above the maximum of 14.995 (device spec; the safe side of a rounded 15.00).',
    '15,5 liegt über dem Maximum von 14,995 (Spezifikation des Geräts; die sichere Seite des gerundeten Werts 15,00).',
  ],
  [
    'Libre Solar BMS measures 13.2 V, and MPPT 2420 HC 14.1 V.',
    'Libre Solar BMS misst 13,2 V, aber MPPT 2420 HC 14,1 V.',
  ],
  [
    'Another protocol shares can0 (ID 0x181), so a charge controller with firmware v20 is asked only once it reports.',
    'Auf can0 (ID 0x181) läuft auch ein anderes Protokoll, daher wird ein Laderegler mit Firmware v20 erst abgefragt, wenn er Meldungen sendet.',
  ],
  ['Battery is gone.', 'Battery ist entfallen.'],
  [
    'Cannot read a.json. Some unheard-of system error',
    'a.json lässt sich nicht lesen. Some unheard-of system error',
  ],
  ['label ended by SIGKILL: out of paper again', 'label endete durch SIGKILL: out of paper again'],
])('of several readings, the meant one wins: %s', check);

test.each([
  [
    'reading - middle, with reading = 47.93682, middle = 47.9368498',
    'reading - middle, mit reading = 47.93682, middle = 47.9368498',
  ],
  [
    'The run has no end: it was cut off at or after "Write the serial number, and clear the calibration", or is still going on.',
    'Der Durchlauf hat kein Ende: Er wurde bei oder nach „Write the serial number, and clear the calibration“ unterbrochen oder läuft noch.',
  ],
  [
    'It said: "Requested config change not valid and rejected."',
    'Gemeldet wurde: "Requested config change not valid and rejected."',
  ],
  [
    'The device holds "Battery. Cancelled. 3.5 V" instead.',
    'Im Gerät steht stattdessen "Battery. Cancelled. 3.5 V".',
  ],
  ['Conf/sLabel: "3.5 V"', 'Conf/sLabel: "3.5 V"'],
  [
    'Incomplete: Battery, Load, Settings and 2 more could not be read from the device.',
    'Unvollständig, da nicht vom Gerät lesbar: Battery, Load, Settings und 2 weitere.',
  ],
  ['The sites are Library, Station.', 'Die Standorte sind: Library, Station.'],
  [
    'The device has no such item. Did you mean Battery?',
    'Das Gerät hat keinen solchen Datenpunkt. Meinten Sie Battery?',
  ],
  [
    "The old unit's type is Battery, and the new one's is 1.5.",
    'Das alte Gerät hat den Typ Battery, das neue den Typ 1.5.',
  ],
  [
    'The settings from before the update are in /home/R and D/2026-03-01.json',
    'Die bisherigen Einstellungen sind gesichert in /home/R and D/2026-03-01.json',
  ],
  [
    'This is a downgrade: 2.1 is older than 2.10.',
    'Das ist ein Downgrade: 2.1 ist älter als 2.10.',
  ],
  ['Compute error', 'error berechnen'],
  ['Compute the gain', 'Compute the gain'],
])('the words of users and devices stay: %s', check);

test.each([
  ['en', 'fr-FR', '1234,5,'],
  ['de', 'de-DE', '1234,5,'],
  ['de', 'de-CH', '1234.5,'],
])('the example of a number follows the locale, in %s and %s', async (language, locale, shown) => {
  const reader = await Translator.load({ language, locale });
  const advice = '"x" is not a number. Write it like 1234.5, with no thousands separator.';
  expect(reader.translate(advice)).toContain(shown);
});
