import { useEffect } from 'react';
import { edits } from './edits-store';

/** Has the host ask before staged edits are lost to a close or a reload. */
export function LeaveGuard(): null {
  const hasEdits = Object.values(edits.useAll()).some((state) => state?.drafts.size);
  useEffect(() => {
    if (!hasEdits) return undefined;
    const ask = (event: Event): void => event.preventDefault();
    window.addEventListener('beforeunload', ask);
    return () => window.removeEventListener('beforeunload', ask);
  }, [hasEdits]);
  return null;
}
