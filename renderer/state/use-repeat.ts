import { useEffect, useEffectEvent } from 'react';

/** Repeats work while the page is in sight. The pause counts from its end, so none piles up. */
export function useRepeat(pauseMs: number, work: () => Promise<void>): void {
  const run = useEffectEvent(work);
  useEffect(() => {
    let stopped = false;
    const step = async (): Promise<void> => {
      if (!document.hidden) await run();
      if (!stopped) timer = setTimeout(() => void step(), pauseMs);
    };
    let timer = setTimeout(() => void step(), 50);
    return () => {
      stopped = true;
      clearTimeout(timer);
    };
  }, [pauseMs]);
}
