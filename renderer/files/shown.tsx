import { useEffect, useRef, type ComponentProps, type ReactNode } from 'react';
import { Failure } from '../ui/notice';
import './files.css';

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

export function ShownFailure(props: ComponentProps<typeof Failure>): ReactNode {
  return (
    props.error && (
      <Shown>
        <Failure {...props} />
      </Shown>
    )
  );
}
