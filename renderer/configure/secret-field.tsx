import { Eye, EyeOff } from 'lucide-react';
import { useState, type ComponentProps, type ReactNode } from 'react';
import type { DeviceInfo, StudioItem } from '../../shared/contract/models';
import { messageOf } from '../../shared/errors';
import { studio } from '../host/studio';
import { IconButton } from '../ui/button';
import { Remark } from '../ui/notice';
import { formatExact } from '../values/display';

interface Props {
  device: DeviceInfo;
  item: StudioItem;
  field: ComponentProps<'input'>;
}

/** A revealed secret is fetched for this field alone, and forgotten with it. */
export function SecretField({ device, item, field }: Props): ReactNode {
  const [revealed, setRevealed] = useState<{ text?: string; error?: string }>();
  const reveal = (): void => {
    if (!item.concealed) return setRevealed({});
    studio.call('revealSecret', { deviceId: device.id, path: item.path }).then(
      (value) => setRevealed({ text: formatExact(value) }),
      (error: unknown) => setRevealed({ error: messageOf(error) }),
    );
  };
  return (
    <>
      <span className="row-value secret">
        <input
          {...field}
          type={revealed ? 'text' : 'password'}
          autoComplete="new-password"
          placeholder={item.concealed ? '••••••••' : field.placeholder}
        />
        <IconButton
          label={`${revealed ? 'Hide' : 'Reveal'} ${item.title}`}
          icon={revealed ? EyeOff : Eye}
          onPress={revealed ? () => setRevealed(undefined) : reveal}
        />
      </span>
      {revealed?.text !== undefined && (
        <Remark tone="info">
          On the device: <code>{revealed.text || '(empty)'}</code>
        </Remark>
      )}
      {revealed?.error && <Remark tone="bad">{revealed.error}</Remark>}
    </>
  );
}
