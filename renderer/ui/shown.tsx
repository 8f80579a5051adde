import { useEffect, useRef, type ReactNode } from 'react';

/** For what comes up at the end of a form, which may be longer than the window. */
export function Shown({ children }: { children: ReactNode }): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => void box.current?.scrollIntoView({ block: 'nearest' }), []);
  return (
    <div className="stack shown" ref={box}>
      {children}
    </div>
  );
}
