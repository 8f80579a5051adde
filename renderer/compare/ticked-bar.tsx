import { plural, t } from '@lingui/core/macro';
import { useState, type ReactNode } from 'react';
import type { ComparisonView } from '../../shared/contract/offline';
import { ExportDialog } from '../files/export-dialog';
import { useSubjects, type Subject } from '../files/subjects';
import { Button } from '../ui/button';
import { MenuButton, type MenuChoice } from '../ui/menu-button';
import { ActionBar } from '../ui/page';
import { Select } from '../ui/select';
import { copyTicked, restoreTicked, useCompare } from './compare-store';
import { useFromIndex } from './compare-table';

export function TickedBar({ view, busy }: { view: ComparisonView; busy: boolean }): ReactNode {
  const { ticked, all } = useCompare();
  const { devices, files } = useSubjects();
  const [exporting, setExporting] = useState(false);
  const index = useFromIndex(view);
  const from = view.sides[index];
  if (!from) return null;
  const isTicked = new Set(ticked);
  const only = view.rows
    .filter(({ path, values, differs }) => isTicked.has(path) && values[index] && (all || differs))
    .map(({ path }) => path);
  const idle = busy || only.length === 0;
  const choicesOf = (targets: Subject[], act: typeof copyTicked): MenuChoice[] =>
    targets
      .filter(({ id }) => id !== from.sourceId)
      .map(({ id, label }) => ({ label, run: () => act(from.id, only, id) }));

  return (
    <ActionBar label={t`Ticked items`}>
      <div className="bar-status compare-ticked">
        <span className="compare-from">
          <span className="muted">{t`Values from`}</span>
          <Select
            label={t`Take values from`}
            value={from.sourceId}
            options={view.sides.map(({ sourceId, label }) => ({ value: sourceId, label }))}
            onChange={(fromId) => useCompare.setState({ fromId })}
          />
        </span>
        <strong className="truncated" role="status">
          {only.length > 0
            ? plural(only.length, { one: '# item ticked', other: '# items ticked' })
            : t`Tick items to take`}
        </strong>
      </div>
      <div className="button-row">
        <Button isDisabled={idle} onPress={() => setExporting(true)}>{t`Export…`}</Button>
        <MenuButton label={t`Copy into`} isDisabled={idle} choices={choicesOf(files, copyTicked)} />
        <MenuButton
          label={t`Restore onto`}
          variant="primary"
          isDisabled={idle}
          choices={choicesOf(devices, restoreTicked)}
        />
      </div>
      {exporting && (
        <ExportDialog sourceId={from.id} only={only} onClose={() => setExporting(false)} />
      )}
    </ActionBar>
  );
}
