import { Plus, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Toolbar } from 'react-aria-components';
import type { DeviceInfo, StudioNode } from '../../shared/contract/models';
import { StudioError } from '../../shared/errors';
import { counted } from '../../shared/format-value';
import { isGood } from '../../shared/outcome';
import { readTree } from '../devices/device-actions';
import { nodeEntries } from '../find/node-entries';
import { Picker } from '../find/picker';
import { studio } from '../host/studio';
import { defineTask } from '../state/tasks';
import { Button, IconButton } from '../ui/button';
import { Remark } from '../ui/notice';
import { Row } from './row';

const changing = defineTask('change members');

interface Props {
  device: DeviceInfo;
  node: StudioNode & { kind: 'subset' };
}

/** Unlike a value, a member is added or removed at once, and the list is read back. */
export function SubsetRow({ device, node }: Props): ReactNode {
  const { members, path: subset, title } = node;
  const subject = `${device.id} ${subset}`;
  const task = changing.use(subject);
  const [picking, setPicking] = useState(false);
  const editable = device.editsSubsets && members !== undefined && device.link === 'online';
  const set = (path: string, wanted: boolean): void =>
    void changing.run(subject, async () => {
      const outcome = await studio.call('setMember', { deviceId: device.id, subset, path, wanted });
      if (!isGood(outcome)) throw new StudioError('refused', outcome.reason ?? 'Refused.');
      await readTree(device.id);
    });
  const mayJoin = (other: StudioNode, { id }: DeviceInfo): boolean =>
    id === device.id &&
    !members?.includes(other.path) &&
    (other.kind === 'records' || (other.kind === 'item' && other.class !== 'secret'));

  return (
    <Row node={node}>
      <span className="row-value list-length">
        {members ? `Subset of ${counted(members.length, 'item')}` : 'Subset'}
      </span>
      {editable && (
        <span className="row-tags tags">
          <Button
            variant="quiet"
            icon={Plus}
            aria-label={`Add a member to ${title}`}
            isBusy={task.running}
            onPress={() => setPicking(true)}
          >
            Add
          </Button>
        </span>
      )}
      {members && members.length > 0 && (
        // One stop for Tab, with the arrow keys inside.
        <Toolbar className="row-below" aria-label={`Members of ${title}`}>
          <ul className="members">
            {members.map((member, index) => (
              <li key={index}>
                <code>{member}</code>
                {editable && (
                  <IconButton
                    label={`Remove ${member} from ${title}`}
                    icon={X}
                    // Until the list is read back, this place may soon hold another member.
                    onPress={() => task.running || set(member, false)}
                  />
                )}
              </li>
            ))}
          </ul>
        </Toolbar>
      )}
      {task.error && <Remark tone="bad">{task.error}</Remark>}
      {picking && (
        <Picker
          label={`Add to ${title}`}
          entries={() => nodeEntries(mayJoin)}
          onPick={(entry) => set(entry.node.path, true)}
          onClose={() => setPicking(false)}
        />
      )}
    </Row>
  );
}
