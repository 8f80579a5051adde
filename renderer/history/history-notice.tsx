import { t } from '@lingui/core/macro';
import { useEffect, useState, type ReactNode } from 'react';
import { studio } from '../host/studio';
import { translated } from '../language/language';
import { Notice } from '../ui/notice';

export function HistoryNotice(): ReactNode {
  const [problem, setProblem] = useState<string>();
  useEffect(() => studio.on('historyProblem', setProblem), []);
  if (!problem) return null;
  return (
    <section className="running-log must-be-read" aria-label={t`History`}>
      <Notice tone="warning" title={t`The history is not saved`}>
        {translated(problem)} {t`The studio keeps trying while it is open.`}
      </Notice>
    </section>
  );
}
