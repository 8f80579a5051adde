import { t } from '@lingui/core/macro';
import { X } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { studio } from '../host/studio';
import { translated } from '../language/language';
import { IconButton } from '../ui/button';
import { Notice } from '../ui/notice';

export function HistoryNotice(): ReactNode {
  const [problem, setProblem] = useState<string>();
  // In a small window it lies over the page. Once read, it stays in the drawer.
  const [read, setRead] = useState<string>();
  useEffect(() => studio.on('historyProblem', setProblem), []);
  if (read && read !== problem) setRead(undefined);
  if (!problem) return null;
  return (
    <section
      className={`running-log history-notice ${read ? '' : 'must-be-read'}`}
      aria-label={t`History`}
    >
      <Notice
        tone="warning"
        title={t`The history is not saved`}
        action={<IconButton label={t`Dismiss`} icon={X} onPress={() => setRead(problem)} />}
      >
        {translated(problem)} {t`The studio keeps trying while it is open.`}
      </Notice>
    </section>
  );
}
