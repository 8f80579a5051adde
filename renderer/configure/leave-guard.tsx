import { useEffect } from 'react';
import { useFiles } from '../files/files-store';
import { edits } from './edits-store';

/** Has the host ask before staged or unsaved edits are lost to a close or a reload. */
export function LeaveGuard(): null {
  const unsaved = useFiles(({ files }) => files.some(({ file }) => file.unsaved));
  const hasEdits = Object.values(edits.useAll()).some((state) => state?.drafts.size) || unsaved;
  useEffect(() => {
    if (!hasEdits) return undefined;
    const ask = (event: Event): void => event.preventDefault();
    window.addEventListener('beforeunload', ask);
    return () => window.removeEventListener('beforeunload', ask);
  }, [hasEdits]);
  return null;
}
