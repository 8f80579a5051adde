import { useId, useState, type ReactNode } from 'react';
import type { Delivery } from '../../shared/contract/models';
import { receiveFile, whereIs } from '../host/files';
import { defineTask } from '../state/tasks';
import { Failure, Notice } from '../ui/notice';

const exporting = defineTask('export unit records');

interface Export {
  running: boolean;
  /** Says where the file went, or why it did not. */
  notice: ReactNode;
  run: (save: () => Promise<Delivery | undefined>) => void;
}

export function useExport(): Export {
  const id = useId();
  const [saved, setSaved] = useState<Delivery>();
  const { running, error } = exporting.use(id);
  return {
    running,
    notice: saved ? (
      <Notice tone="good">Saved as {whereIs(saved)}.</Notice>
    ) : (
      <Failure title="Could not save" error={error} />
    ),
    run: (save) => {
      setSaved(undefined);
      void exporting.run(id, async () => {
        const delivery = await save();
        receiveFile(delivery);
        setSaved(delivery);
      });
    },
  };
}
