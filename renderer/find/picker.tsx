import { Search } from 'lucide-react';
import { useEffect, useId, useMemo, useState, type KeyboardEvent, type ReactNode } from 'react';
import { Dialog, Modal, ModalOverlay } from 'react-aria-components';
import { search, type Findable } from './search';
import './find.css';

interface Props<Entry> {
  label: string;
  /** Asked once, when the picker opens. */
  entries: () => Entry[];
  hint?: string;
  markOf?: (entry: Entry) => ReactNode;
  /** `withShift` leaves the picker open. */
  onPick: (entry: Entry, withShift: boolean) => void;
  onClose: () => void;
}

/** A search field over a long list. */
export function Picker<Entry extends Findable>(props: Props<Entry>): ReactNode {
  const [entries] = useState(props.entries);
  const [query, setQuery] = useState('');
  const [at, setAt] = useState(0);
  const { best, total } = useMemo(() => search(entries, query), [entries, query]);
  const id = useId();
  useEffect(() => {
    document.getElementById(`${id}-${at}`)?.scrollIntoView({ block: 'nearest' });
  }, [id, at, best]);

  const pick = (entry: Entry | undefined, withShift: boolean): void => {
    if (!entry) return;
    if (!withShift) props.onClose();
    props.onPick(entry, withShift);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step === undefined && event.key !== 'Enter') return;
    event.preventDefault();
    if (step === undefined) pick(best[at], event.shiftKey);
    else if (best.length > 0) setAt((at + step + best.length) % best.length);
  };

  return (
    <ModalOverlay
      className="overlay picker-overlay"
      isOpen
      isDismissable
      onOpenChange={props.onClose}
    >
      <Modal className="dialog picker">
        <Dialog aria-label={props.label}>
          <div className="picker-field">
            <Search />
            <input
              role="combobox"
              aria-label={props.label}
              aria-expanded={best.length > 0}
              aria-controls={id}
              aria-activedescendant={best[at] && `${id}-${at}`}
              placeholder={props.label}
              autoFocus
              autoComplete="off"
              spellCheck={false}
              value={query}
              onKeyDown={onKeyDown}
              onChange={(event) => {
                setQuery(event.target.value);
                setAt(0);
              }}
            />
          </div>
          <ul id={id} role="listbox" aria-label="Results" hidden={best.length === 0}>
            {best.map((entry, index) => (
              <li
                key={index}
                id={`${id}-${index}`}
                role="option"
                aria-selected={index === at}
                onMouseDown={(event) => event.preventDefault()}
                onClick={(event) => pick(entry, event.shiftKey)}
              >
                <strong className="truncated">{entry.title}</strong>{' '}
                <small className="truncated">{entry.detail}</small> {props.markOf?.(entry)}
                <kbd>{entry.aside}</kbd>
              </li>
            ))}
          </ul>
          {total === 0 && <p className="picker-empty">Nothing matches. Try fewer words.</p>}
          <p className="picker-foot">
            <span role="status">
              {total > best.length
                ? `${best.length} of ${total.toLocaleString()}`
                : `${total} found`}
            </span>
            {props.hint}
          </p>
        </Dialog>
      </Modal>
    </ModalOverlay>
  );
}
