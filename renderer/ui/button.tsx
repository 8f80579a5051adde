import { LoaderCircle, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button as AriaButton, type ButtonProps } from 'react-aria-components';

interface Props extends Omit<ButtonProps, 'children' | 'className'> {
  variant?: 'plain' | 'primary' | 'danger' | 'quiet';
  icon?: LucideIcon;
  children?: ReactNode;
}

export function Button({ variant = 'plain', icon: Icon, children, ...props }: Props): ReactNode {
  return (
    <AriaButton {...props} className={`button ${variant}`}>
      {props.isPending ? <Spinner /> : Icon && <Icon />}
      {children}
    </AriaButton>
  );
}

export function IconButton({
  label,
  icon: Icon,
  ...props
}: Omit<Props, 'variant' | 'children'> & { label: string; icon: LucideIcon }): ReactNode {
  return (
    <AriaButton {...props} aria-label={label} className="button quiet icon-button">
      <span title={label}>{props.isPending ? <Spinner /> : <Icon />}</span>
    </AriaButton>
  );
}

export function Spinner(): ReactNode {
  return <LoaderCircle className="spinner" />;
}
