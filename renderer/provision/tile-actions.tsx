import { RotateCcw } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { FixtureState } from '../../shared/provision';
import { studio } from '../host/studio';
import { defineTask } from '../state/tasks';
import { Button } from '../ui/button';
import { Confirm } from '../ui/confirm';
import { Failure } from '../ui/notice';
import { RecordDialog } from './record-dialog';

const acting = defineTask('act on fixture');

interface Props {
  fixture: number;
  state: FixtureState;
  needsScan: boolean;
}

export function TileActions({ fixture, state, needsScan }: Props): ReactNode {
  const { phase, question, record } = state;
  const [dialog, setDialog] = useState<{ kind: 'record' | 'rework'; id?: string }>();
  // A dialog is about one run, and must not pass on to the next unit's.
  const shown = phase === 'done' && dialog?.id === record?.id ? dialog?.kind : undefined;
  const { error } = acting.use(String(fixture));
  const act = (work: () => Promise<void>): void => void acting.run(String(fixture), work);
  const start = (order: { scan?: string; rework?: boolean }): void =>
    act(() => studio.call('startFixture', { fixture, ...order }));
  const reply = (answer?: string): void =>
    act(() => studio.call('answerFixture', { fixture, answer }));
  const close = (): void => setDialog(undefined);

  return (
    <div className="fixture-actions">
      <Failure error={error} />
      {phase === 'ready' && (
        <Entry
          key={state.nodeId}
          label="Label"
          action="Start"
          required={needsScan}
          onEnter={(scan) => start({ scan: scan || undefined })}
        />
      )}
      {question?.input !== undefined && (
        <Entry
          key={question.text}
          label={question.text}
          action="OK"
          required
          secret={question.secret}
          onEnter={reply}
        />
      )}
      {question && question.input === undefined && (
        <>
          <Button variant="primary" onPress={() => reply('')}>
            Done
          </Button>
          <Button onPress={() => reply()}>Fail unit</Button>
        </>
      )}
      {phase === 'running' && (
        <Button onPress={() => act(() => studio.call('abortFixture', { fixture }))}>Stop</Button>
      )}
      {phase === 'done' && record && (
        <>
          <Button onPress={() => setDialog({ kind: 'record', id: record.id })}>Record</Button>
          {record.duplicateNodeId ? (
            <Button onPress={() => setDialog({ kind: 'rework', id: record.id })}>Rework</Button>
          ) : (
            <Button icon={RotateCcw} onPress={() => start({})}>
              Again
            </Button>
          )}
        </>
      )}
      {shown === 'record' && record && <RecordDialog record={record} store="" onClose={close} />}
      {shown === 'rework' && (
        <Confirm
          title="Give this unit the earlier serial number?"
          action="Run as rework"
          onConfirm={() => start({ rework: true })}
          onClose={close}
        >
          Do this only if it is the unit that had the node ID {record?.nodeId} before, and has been
          erased since. Otherwise two units will have one number.
        </Confirm>
      )}
    </div>
  );
}

interface EntryProps {
  label: string;
  action: string;
  required: boolean;
  secret?: boolean;
  onEnter: (text: string) => void;
}

function Entry({ label, action, required, secret, onEnter }: EntryProps): ReactNode {
  const [text, setText] = useState('');
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        onEnter(text);
        setText('');
      }}
    >
      <input
        aria-label={label}
        type={secret ? 'password' : 'text'}
        placeholder="Scan or type"
        autoComplete="off"
        spellCheck={false}
        required={required}
        value={text}
        onChange={(event) => setText(event.target.value)}
      />
      <Button type="submit" variant="primary">
        {action}
      </Button>
    </form>
  );
}
