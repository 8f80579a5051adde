import { CircleCheck, CircleX, Info, TriangleAlert } from 'lucide-react';
import { useEffect, useRef, type ReactNode, type Ref } from 'react';
import { translated } from '../language/language';

export type Tone = 'info' | 'good' | 'warning' | 'bad';

const ICONS = { info: Info, good: CircleCheck, warning: TriangleAlert, bad: CircleX };

interface Props {
  tone: Tone;
  title?: string;
  children?: ReactNode;
  action?: ReactNode;
  ref?: Ref<HTMLDivElement>;
}

export function Notice({ tone, title, children, action, ref }: Props): ReactNode {
  const Icon = ICONS[tone];
  return (
    <div className={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'} ref={ref}>
      <Icon />
      <div className="notice-text">
        {title && <strong>{title}</strong>}
        {children && <div>{children}</div>}
      </div>
      {action}
    </div>
  );
}

/** In a form, which may be longer than the window, it comes into sight. */
export function Failure({ error, ...props }: { error?: string } & Omit<Props, 'tone'>): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (box.current?.closest('form')) box.current.scrollIntoView({ block: 'nearest' });
  }, [error]);
  return (
    error && (
      <Notice tone="bad" {...props} ref={box}>
        {translated(error)}
      </Notice>
    )
  );
}

/** A notice without its box, for use inside a row or a bar. */
export function Remark({ tone, id, children }: Omit<Props, 'title'> & { id?: string }): ReactNode {
  const Icon = ICONS[tone];
  return (
    <p className={`remark ${tone}`} id={id}>
      <Icon />
      <span>{children}</span>
    </p>
  );
}
