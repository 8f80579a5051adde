import type { ReactNode } from 'react';

interface Props {
  title: string;
  status?: ReactNode;
  /** Those without a value are left out. */
  facts: [label: string, value: string | undefined][];
  /** Tabs follow, and draw the line below. */
  aboveTabs?: boolean;
  children?: ReactNode;
}

export function ScreenHeader({ title, status, facts, aboveTabs, children }: Props): ReactNode {
  return (
    <header className={aboveTabs ? 'device-header' : 'device-header bus-header'}>
      <div className="device-name">
        <h1 className="truncated">{title}</h1>
        {status && <span role="status">{status}</span>}
      </div>
      <dl className="device-facts">
        {facts
          .filter(([, value]) => value)
          .map(([label, value]) => (
            <div key={label}>
              <dt>{label}</dt>
              <dd className="truncated" title={value}>
                {value}
              </dd>
            </div>
          ))}
      </dl>
      <div className="device-tools">{children}</div>
    </header>
  );
}
