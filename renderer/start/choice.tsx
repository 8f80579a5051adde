import { ChevronRight, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';

interface Props {
  icon: LucideIcon;
  title: string;
  detail?: string;
  onChoose: () => void;
  action?: ReactNode;
}

export function Choice({ icon: Icon, title, detail, onChoose, action }: Props): ReactNode {
  return (
    <li className="choice">
      <button type="button" onClick={onChoose}>
        <span className="choice-icon">
          <Icon />
        </span>
        <span className="choice-text">
          <strong className="truncated">{title}</strong>{' '}
          <small className="truncated">{detail}</small>
        </span>
        {!action && <ChevronRight />}
      </button>
      {action}
    </li>
  );
}
