# yaml-language-server: $schema=../../docs/recipe.schema.json
#
# Takes each unit's values from a row of units.csv, and involves the operator.
recipe: 1
name: BMS 16S to order
units: units.csv
scan: { pattern: 'PCB-\d+' }
steps:
  - expect: { Device/cType: BMS-16S-100 }
  - prompt: Connect the cell simulator.
  - wait: { path: Meas/rCellVoltages_V, min: 3.2, max: 3.4, timeout: 10 }
  - login: { env: MAKER_TOKEN }
  - set:
      Device/sLabel: '{serial} {scan}'
      pNodeName: '{customer}'
      Conf/sCapacity_Ah: '{capacity}'
      Networking/sWiFiPassword: '{wifi password}'
    name: Write the order
  - reboot: Device/xReset
  - verify: all
