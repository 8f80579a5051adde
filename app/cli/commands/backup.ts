import { SECRET_LEFT_OUT, takeSnapshot } from '../../../main/backup/snapshot';
import { saveBackup } from '../../../main/backup/write-backup';
import { counted } from '../../../shared/format-value';
import { roundedDigits } from '../../../shared/value';
import { EXIT } from '../exit-status';
import { withDevice, type CommonOptions } from '../job';
import { describeIdentity, printJson } from '../show';
import { print, warn } from '../terminal';

type Options = CommonOptions & {
  output: string;
  subset?: string;
  secrets?: boolean;
  records?: boolean;
};

export function run(address: string, options: Options): Promise<number> {
  return withDevice(address, options, async (connection, job) => {
    const backup = await takeSnapshot(connection, { ...options, ...job, justConnected: true });
    await saveBackup(options.output, backup);

    const rounded = backup.items
      .filter((item) => item.class !== 'read-only' && roundedDigits(item.value) !== undefined)
      .map(({ path }) => path);
    const secrets = backup.unread.filter(({ reason }) => reason === SECRET_LEFT_OUT);
    const failed = backup.unread.filter(({ reason }) => reason !== SECRET_LEFT_OUT);
    if (options.json) {
      const { device, items, unread } = backup;
      printJson({ file: options.output, device, items: items.length, rounded, unread });
    } else {
      const settings = backup.items.filter((item) => item.class === 'setting').length;
      print(describeIdentity(backup.device));
      print(
        `Saved ${counted(backup.items.length, 'item')} (${counted(settings, 'setting')}) to ${options.output}.`,
      );
      if (secrets.length > 0)
        print(`Left out ${counted(secrets.length, 'secret')}; --secrets includes them.`);
    }
    if (rounded.length > 0) {
      warn(
        `Warning: the device gave ${counted(rounded.length, 'writable value')} rounded. Restoring one that differs needs --accept-rounded.`,
      );
    }
    warn(
      failed.map(
        ({ path, reason }) =>
          `Warning: ${path || 'the top level'} is not in the backup in full. ${reason}`,
      ),
    );
    return EXIT.done;
  });
}
