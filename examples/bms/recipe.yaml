# yaml-language-server: $schema=../../docs/recipe.schema.json
#
# For the simulated BMS, whose manufacturer password is maker456:
#   MAKER_TOKEN=maker456 thingset-studio provision examples/bms/recipe.yaml sim:bms --store units
recipe: 1
name: BMS 16S end of line
serial: { format: 'BMS-{n:6}', start: 1 }
steps:
  - expect: { Device/cType: BMS-16S-100 }
    name: Check the type
  - login: { env: MAKER_TOKEN }
  - restore: golden.json
  - set: { Device/sLabel: '{serial}', Device/pSerialNumber: '{n}' }
    name: Write the serial number
  - exec: { path: Cal/xZeroCurrent, args: [], returns: 0 }
    name: Zero the current sensor
  - measure: { path: Meas/rPackVoltage_V, min: 48, max: 56 }
    name: Pack voltage
  - measure: { path: Meas/rCellVoltages_V, min: 3.2, max: 3.4 }
    name: Cell voltages
  - reboot: Device/xReset
  - verify: all
