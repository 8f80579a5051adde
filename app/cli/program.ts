import { Command, Option } from 'commander';
import { version } from '../../package.json';
import { addDeviceOptions, examples, includeOption, jsonOption, wholeNumber } from './options';

const OVERVIEW = `
A device is one of:
  /dev/ttyUSB0, COM3, serial:PATH?baud=115200   serial, plain or through a Zephyr shell
  socketcan:can0?node=0x14, slcan:PATH?node=20  CAN; without node, the whole bus
  tcp://HOST:9001, ws://HOST/PATH, wss://...    network; ?node=ID goes through a gateway
  sim:bms, sim:charger, sim:rack, sim:FILE.json built-in simulator

Exit status:
  0  done and verified
  1  something differs, or was adjusted, refused, missing or unverified
  2  bad usage or a bad file; nothing was written
  3  no connection, or it was lost
${examples('tree sim:bms', 'set /dev/ttyUSB0 Conf/sCapacity_Ah=280', 'backup /dev/ttyUSB0 -o old-unit.json', 'restore /dev/ttyUSB0 old-unit.json')}`;

type CommandModule = { run: (...args: never[]) => Promise<number> };

export function buildProgram(): Command {
  const program = new Command('thingset-studio')
    .description('Configure, back up and restore ThingSet devices.')
    .version(version)
    .exitOverride()
    .showHelpAfterError('Add --help for usage and examples.')
    .addHelpText('after', OVERVIEW);

  /** A command's code is loaded only when it runs. */
  const command = (
    usage: string,
    summary: string,
    load: () => Promise<CommandModule>,
    ...samples: string[]
  ): Command =>
    program
      .command(usage)
      .description(summary)
      .addHelpText('after', examples(...samples))
      .action(async (...args: unknown[]) => {
        process.exitCode = await (await load()).run(...(args as never[]));
      });
  const deviceCommand: typeof command = (...args) => addDeviceOptions(command(...args));

  command('ports', 'List the serial ports', () => import('./commands/ports'), 'ports').addOption(
    jsonOption(),
  );

  deviceCommand(
    'scan <device>',
    'List the nodes on a bus or behind a gateway',
    () => import('./commands/scan'),
    'scan sim:rack',
    'scan slcan:COM4?bitrate=250000',
    'scan ws://192.168.1.20/thingset',
  );

  deviceCommand(
    'tree <device>',
    'Show all data of a device',
    () => import('./commands/tree'),
    'tree sim:bms',
    'tree COM3 --json',
  ).option('--secrets', 'show passwords, tokens, keys and PINs');

  deviceCommand(
    'get <device> <path...>',
    'Read items, groups or single records',
    () => import('./commands/get'),
    'get sim:bms Conf/sCellOvervoltage_V',
    'get sim:bms Meas Device/cType',
  ).option('--secrets', 'show the secrets in a group');

  deviceCommand(
    'set <device> <path=value...>',
    'Write items, and read them back',
    () => import('./commands/set'),
    'set sim:bms Conf/sCellUndervoltage_V=2.9 Conf/sCellOvervoltage_V=3.6',
    'set sim:bms "Device/sLabel=Rack 2"',
  );

  deviceCommand(
    'exec <device> <path> [argument...]',
    'Call a function, once',
    () => import('./commands/exec'),
    'exec sim:bms Device/xReset',
    'exec sim:bms Conf/xPreset LFP 280',
  );

  deviceCommand(
    'records <device> <path>',
    'Read a list of records',
    () => import('./commands/records'),
    'records sim:bms Cells',
  );

  deviceCommand(
    'subset <device> <path>',
    'Show or change the members of a subset',
    () => import('./commands/subset'),
    'subset sim:bms mLive_',
    'subset sim:bms mLive_ --add Meas/rPower_W',
  )
    .option('--add <path...>', 'items to add')
    .option('--remove <path...>', 'items to take out');

  deviceCommand(
    'monitor <device>',
    'Show the reports that a device sends',
    () => import('./commands/monitor'),
    'monitor sim:bms --count 3',
  ).option('--count <n>', 'stop after this many', wholeNumber(1, 1e9));

  deviceCommand(
    'backup <device>',
    'Save all items to a file',
    () => import('./commands/backup'),
    'backup sim:bms -o bms.json',
    'backup sim:rack -o rack',
  )
    .requiredOption('-o, --output <file>', 'the file to write; for a whole bus, the folder')
    .option('--subset <name>', 'only the members of this subset')
    .option('--secrets', 'include passwords, tokens, keys and PINs')
    .option('--records', 'include records, such as logs');

  deviceCommand(
    'diff <a> <b>',
    'Compare the settings of devices or backups',
    () => import('./commands/diff'),
    'diff bms.json sim:bms',
    'diff COM3 COM4 --include per-unit',
  )
    .option('--only <path...>', 'only these items or groups')
    .addOption(includeOption('also compare these classes'))
    .option('--all', 'compare all items but secrets');

  deviceCommand(
    'restore <device> <file>',
    'Write the settings of a backup to a device',
    () => import('./commands/restore'),
    'restore sim:bms bms.json --dry-run',
    'restore COM3 bms.json --only Conf --yes',
    'restore sim:rack rack',
  )
    .option('--dry-run', 'show the plan, and write nothing')
    .option('-y, --yes', 'write without asking')
    .option('--only <path...>', 'only these items or groups')
    .addOption(includeOption('also write these classes'))
    .option('--accept-rounded', 'write values that the backup has only rounded')
    .option('--write-uncertain', 'write values that this link shows too coarsely to compare')
    .option('--undo <file>', 'where to save the replaced values; for a whole bus, a folder');

  deviceCommand(
    'flash <device> <image>',
    'Update the firmware',
    () => import('./commands/flash'),
    'flash socketcan:can0?node=1 zephyr.signed.bin',
  )
    .option('-y, --yes', 'do not ask first')
    .option('--backup <file>', 'where to save the settings first')
    .option('--secrets', 'include passwords, tokens, keys and PINs in that backup');

  command(
    'simulate <model>',
    'Serve a simulated device',
    () => import('./commands/simulate'),
    'simulate bms --listen /dev/ttyUSB1',
    'simulate rack --listen socketcan:vcan0',
    'simulate charger --listen tcp://127.0.0.1:9001',
  )
    .requiredOption(
      '--listen <address>',
      'a serial port, tcp://HOST:PORT, ws://HOST:PORT, socketcan:NAME or slcan:PATH',
    )
    .option('--fd', 'use CAN FD')
    .addOption(
      new Option('--framing <kind>', 'plain lines, or a Zephyr shell').choices(['line', 'shell']),
    )
    .option('--node-id <id>', "another node ID than the model's")
    .option(
      '--udp-reports <port>',
      'send ThingSet++ reports to this port on loopback',
      wholeNumber(1, 65535),
    )
    .addOption(jsonOption());

  command(
    'ui',
    'Open the studio in a browser',
    () => import('./commands/ui'),
    'ui',
    'ui --port 8080 --no-open',
  )
    .option('--port <n>', 'the port on 127.0.0.1 (default: a free one)', wholeNumber(0, 65535))
    .option('--no-open', 'only print the address');

  return program;
}
