import type { ReactNode } from 'react';
import { Dialog as AriaDialog, Heading, Modal, ModalOverlay } from 'react-aria-components';

interface Props {
  title: string;
  wide?: boolean;
  role?: 'dialog' | 'alertdialog';
  onClose: () => void;
  onSubmit: () => void;
  actions: ReactNode;
  children: ReactNode;
}

export function Dialog({ title, wide, role, actions, children, ...on }: Props): ReactNode {
  return (
    <ModalOverlay className="overlay" isOpen isDismissable onOpenChange={on.onClose}>
      <Modal className={wide ? 'dialog wide' : 'dialog'}>
        <AriaDialog role={role}>
          <form
            // The Enter that opened the dialog must not, held down, confirm it too.
            onKeyDownCapture={(event) =>
              event.repeat && event.key === 'Enter' && event.preventDefault()
            }
            onSubmit={(event) => {
              event.preventDefault();
              on.onSubmit();
            }}
          >
            <Heading slot="title">{title}</Heading>
            <div className="dialog-body" tabIndex={wide ? 0 : undefined}>
              {children}
            </div>
            <div className="dialog-actions">{actions}</div>
          </form>
        </AriaDialog>
      </Modal>
    </ModalOverlay>
  );
}
