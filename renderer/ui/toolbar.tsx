import { Check, Minus } from 'lucide-react';
import type { ReactNode } from 'react';
import { ToggleButton, ToggleButtonGroup } from 'react-aria-components';

/** Stays in sight above a view. */
export function Toolbar({ children }: { children: ReactNode }): ReactNode {
  return <div className="toolbar">{children}</div>;
}

export function Spacer(): ReactNode {
  return <span className="spacer" />;
}

interface SegmentsProps<Key extends string> {
  label: string;
  options: Record<Key, string>;
  chosen: Key[];
  multiple?: boolean;
  onChange: (chosen: Key[]) => void;
}

export function Segments<Key extends string>(props: SegmentsProps<Key>): ReactNode {
  return (
    <ToggleButtonGroup
      className="segments worded"
      aria-label={props.label}
      selectionMode={props.multiple ? 'multiple' : 'single'}
      disallowEmptySelection
      selectedKeys={props.chosen}
      onSelectionChange={(keys) => props.onChange([...keys] as Key[])}
    >
      {Object.entries<string>(props.options).map(([id, text]) => (
        <ToggleButton key={id} id={id}>
          {props.multiple && (props.chosen.includes(id as Key) ? <Check /> : <Minus />)}
          {text}
        </ToggleButton>
      ))}
    </ToggleButtonGroup>
  );
}
