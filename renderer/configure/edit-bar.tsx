import { Pencil } from 'lucide-react';
import type { ReactNode } from 'react';
import type { DeviceInfo } from '../../shared/contract/models';
import { counted } from '../../shared/format-value';
import { isGood, summarize, type WriteResult } from '../../shared/outcome';
import { showRow, values } from '../devices/devices-store';
import { Button } from '../ui/button';
import { Remark } from '../ui/notice';
import { ActionBar } from '../ui/page';
import { TaskProgress } from '../ui/task-progress';
import { AfterWrite } from './after-write';
import { roundingCaution } from './draft';
import { discardEdits, edits, setReviewing, stagedEdits, writeEdits, writing } from './edits-store';
import { ReviewDialog } from './review-dialog';
import { useObstacles } from './use-obstacles';

export function EditBar({ device }: { device: DeviceInfo }): ReactNode {
  const { id } = device;
  const { drafts, obstacles, lastWrite, reviewing } = edits.use(id, (state) => state);
  const items = values.use(id, (state) => state.items);
  const task = writing.use(id);
  const staged = stagedEdits(drafts, items, obstacles);
  useObstacles(id);
  if (staged.length === 0 && !lastWrite && !task.running) return null;

  const invalid = staged.filter(({ error }) => error !== undefined);
  const canWrite = invalid.length === 0 && device.link === 'online' && !task.running;
  const needsConsent = staged.some(({ item, draft }) => roundingCaution(item, draft));
  const troubled = invalid[0]?.item ?? lastWrite?.outcomes.find((outcome) => !isGood(outcome));

  return (
    <ActionBar label="Edits">
      <div className="bar-status" role="status">
        {lastWrite && <WriteSummary result={lastWrite} />}
        {lastWrite && <AfterWrite device={device} outcomes={lastWrite.outcomes} />}
        {staged.length > 0 && (
          <strong>
            <Pencil />
            {counted(staged.length, 'edit')} staged
          </strong>
        )}
        {invalid.length > 0 && <Remark tone="bad">{invalid.length} to correct first</Remark>}
        {task.error && <Remark tone="bad">{task.error}</Remark>}
        {troubled && (
          <Button variant="quiet" onPress={() => showRow(id, troubled.path)}>
            Show
          </Button>
        )}
      </div>
      {task.running ? (
        <TaskProgress task={task} label="Writing" />
      ) : (
        <Button variant="quiet" onPress={() => discardEdits(id)}>
          {staged.length > 0 ? 'Discard' : 'Dismiss'}
        </Button>
      )}
      {staged.length > 0 && !task.running && (
        <>
          <Button onPress={() => setReviewing(id, true)}>Review</Button>
          <Button
            variant="primary"
            isDisabled={!canWrite}
            onPress={() => (needsConsent ? setReviewing(id, true) : void writeEdits(id))}
          >
            Write
          </Button>
        </>
      )}
      {reviewing && <ReviewDialog device={device} staged={staged} canWrite={canWrite} />}
    </ActionBar>
  );
}

function WriteSummary({ result: { outcomes, interruption } }: { result: WriteResult }): ReactNode {
  return (
    <Remark tone={outcomes.every(isGood) && !interruption ? 'good' : 'warning'}>
      {summarize(outcomes)}
      {interruption && `. ${interruption.message}`}
    </Remark>
  );
}
