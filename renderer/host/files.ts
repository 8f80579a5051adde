import { MAX_FILE_BYTES } from '../../shared/backup';
import { toBase64 } from '../../shared/bytes';
import type { Delivery, OpenedBackup } from '../../shared/contract/models';
import { StudioError } from '../../shared/errors';
import { hostHasDialogs, studio } from './studio';

/** Asks for a backup in the host's way. Gives nothing if the user cancels. */
export async function chooseBackup(): Promise<OpenedBackup | undefined> {
  if (hostHasDialogs) return studio.call('openBackup', {});
  const file = await chooseFile();
  if (!file) return undefined;
  if (file.size > MAX_FILE_BYTES) {
    throw new StudioError(
      'bad-file',
      `${file.name} is larger than ${MAX_FILE_BYTES / 2 ** 20} MiB. Check that it is the right file.`,
    );
  }
  const base64 = toBase64(new Uint8Array(await file.arrayBuffer()));
  return studio.call('openBackup', { upload: { name: file.name, base64 } });
}

export function receiveFile(delivery: Delivery): void {
  if ('path' in delivery) return;
  const link = { href: delivery.downloadUrl, download: delivery.name };
  Object.assign(document.createElement('a'), link).click();
}

function chooseFile(): Promise<File | undefined> {
  const input = Object.assign(document.createElement('input'), { type: 'file', accept: '.json' });
  return new Promise((resolve) => {
    input.onchange = input.oncancel = () => resolve(input.files?.[0]);
    input.click();
  });
}
