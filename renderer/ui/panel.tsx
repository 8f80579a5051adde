import { useId, type ReactNode } from 'react';

interface Props {
  title: string;
  /** Follows the title, in a lighter voice. */
  detail?: ReactNode;
  action?: ReactNode;
  children: ReactNode;
}

export function Panel({ title, detail, action, children }: Props): ReactNode {
  const id = useId();
  return (
    <section className="panel" aria-labelledby={id}>
      <div className="panel-head">
        <h2 id={id}>{title}</h2>
        <span className="panel-detail">{detail}</span>
        {action}
      </div>
      {children}
    </section>
  );
}
