import { useEffect, useState } from 'react';
import type { LibraryListing } from '../../shared/contract/offline';
import { messageOf } from '../../shared/errors';
import { studio } from '../host/studio';

/** Lists again when the window regains the focus, as people change the folder by hand. */
export function useLibrary(): Partial<LibraryListing> {
  const [listing, setListing] = useState<Partial<LibraryListing>>({});
  useEffect(() => {
    const list = (): void =>
      void studio
        .call('listLibrary', {})
        .then(setListing, (error: unknown) => setListing({ problem: messageOf(error) }));
    list();
    const stop = studio.on('libraryChanged', list);
    window.addEventListener('focus', list);
    return () => {
      stop();
      window.removeEventListener('focus', list);
    };
  }, []);
  return listing;
}
