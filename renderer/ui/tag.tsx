import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Tone } from './notice';

export interface TagProps {
  label: string;
  icon: LucideIcon;
  tone?: Tone;
  hint?: string;
}

export function Tag({ label, icon: Icon, tone, hint }: TagProps): ReactNode {
  return (
    <span className={`tag ${tone ?? 'neutral'}`} title={hint ?? label}>
      <Icon />
      {label}
    </span>
  );
}
