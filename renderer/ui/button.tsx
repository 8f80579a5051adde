import { LoaderCircle, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button as AriaButton, type ButtonProps } from 'react-aria-components';

interface Props extends Omit<ButtonProps, 'children' | 'className' | 'isPending'> {
  variant?: 'plain' | 'primary' | 'danger' | 'quiet';
  icon?: LucideIcon;
  /** Ignores presses but, unlike a disabled button, keeps the focus. */
  isBusy?: boolean;
  children?: ReactNode;
}

const BUSY = { onPress: undefined, 'aria-disabled': true };

export function Button({
  variant = 'plain',
  icon: Icon,
  isBusy,
  children,
  ...props
}: Props): ReactNode {
  return (
    <AriaButton {...props} {...(isBusy && BUSY)} className={`button ${variant}`}>
      {isBusy ? <Spinner /> : Icon && <Icon />}
      {children}
    </AriaButton>
  );
}

export function IconButton({
  label,
  icon: Icon,
  isBusy,
  ...props
}: Omit<Props, 'variant' | 'children'> & { label: string; icon: LucideIcon }): ReactNode {
  return (
    <AriaButton
      {...props}
      {...(isBusy && BUSY)}
      aria-label={label}
      className="button quiet icon-button"
    >
      <span title={label}>{isBusy ? <Spinner /> : <Icon />}</span>
    </AriaButton>
  );
}

export function Spinner(): ReactNode {
  return <LoaderCircle className="spinner" />;
}

/** A label that changes. It has the width of the longer one, so that no neighbour moves. */
export function EitherLabel(props: { is: boolean; yes: string; no: string }): ReactNode {
  const [shown, other] = props.is ? [props.yes, props.no] : [props.no, props.yes];
  return (
    <span className="either-label" data-other={other}>
      {shown}
    </span>
  );
}
