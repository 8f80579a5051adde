import { CornerDownLeft } from 'lucide-react';
import { useId, useState, type KeyboardEvent, type ReactNode } from 'react';
import type { DeviceInfo } from '../../shared/contract/models';
import { trees } from '../devices/devices-store';
import { Button } from '../ui/button';
import { Confirm } from '../ui/confirm';
import { Remark } from '../ui/notice';
import { completions } from './complete';
import { consoles, send, sending } from './console-store';

export function RequestField({ device }: { device: DeviceInfo }): ReactNode {
  const { id } = device;
  const nodes = trees.use(id, (tree) => tree.nodes);
  const history = consoles.use(id, (state) => state.history);
  const heldBack = consoles.use(id, (state) => state.heldBack);
  const task = sending.use(id);
  const [text, setText] = useState('');
  const [suggestions, setSuggestions] = useState<string[]>([]);
  const [chosen, setChosen] = useState(0);
  const [recalled, setRecalled] = useState(-1);
  const listId = useId();

  const enter = (next: string, suggest = false): void => {
    setText(next);
    setSuggestions(suggest ? completions(next, nodes ?? [], device.listSuffix) : []);
    setChosen(0);
    setRecalled(-1);
  };
  const submit = (request: string, level?: 'change' | 'harm'): void => {
    if (task.running || request.trim() === '' || device.link !== 'online') return;
    setSuggestions([]);
    void send(id, request, level).then(
      (sent) => sent && setText((now) => (now === request ? '' : now)),
    );
    setRecalled(-1);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    const suggestion = suggestions[chosen];
    if (event.key === 'Escape') setSuggestions([]);
    else if (event.key === 'Tab' && !event.shiftKey && suggestion) enter(suggestion);
    else if (step && suggestion)
      setChosen((chosen + step + suggestions.length) % suggestions.length);
    else if (step) {
      const at = Math.min(Math.max(recalled - step, -1), history.length - 1);
      if (at !== recalled) setText(history[at] ?? '');
      setRecalled(at);
    } else return;
    event.preventDefault();
  };

  return (
    <div>
      <form
        className="request-field"
        onSubmit={(event) => {
          event.preventDefault();
          submit(text);
        }}
      >
        <ul
          id={listId}
          className="menu"
          role="listbox"
          aria-label="Completions"
          hidden={suggestions.length === 0}
        >
          {suggestions.map((suggestion, index) => (
            <li
              key={suggestion}
              id={`${listId}-${index}`}
              role="option"
              aria-selected={index === chosen}
              onMouseDown={(event) => {
                event.preventDefault();
                enter(suggestion);
              }}
            >
              {suggestion}
            </li>
          ))}
        </ul>
        <input
          role="combobox"
          aria-label="Request"
          aria-expanded={suggestions.length > 0}
          aria-controls={listId}
          aria-activedescendant={suggestions.length > 0 ? `${listId}-${chosen}` : undefined}
          placeholder="?path, =group {…}, !function or hex bytes. Tab completes, ↑ recalls."
          autoComplete="off"
          spellCheck={false}
          value={text}
          onChange={(event) => enter(event.target.value, true)}
          onKeyDown={onKeyDown}
          onBlur={() => setSuggestions([])}
        />
        <Button
          type="submit"
          icon={CornerDownLeft}
          isBusy={task.running}
          isDisabled={device.link !== 'online'}
        >
          Send
        </Button>
      </form>
      <div role="status" className="request-problem">
        {task.error && <Remark tone="bad">{task.error}</Remark>}
      </div>
      {heldBack && (
        <Confirm
          title={
            heldBack.hazard.level === 'harm'
              ? 'This request can harm the device'
              : 'Send without any checks?'
          }
          action="Send it"
          onClose={() => consoles.update(id, { heldBack: undefined })}
          onConfirm={() => submit(heldBack.text, heldBack.hazard.level)}
        >
          <p>{heldBack.hazard.reason}</p>
          {heldBack.hazard.level === 'change' && (
            <p className="muted">You are asked this once for each device.</p>
          )}
        </Confirm>
      )}
    </div>
  );
}
