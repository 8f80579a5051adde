import { t } from '@lingui/core/macro';
import type { ReactNode } from 'react';
import { describeStatus, type UnitRecord } from '../../shared/provision';
import { detailsOf, withShortValues } from '../../shared/provision-readings';
import { stepTitle } from '../../shared/provision-step-title';
import { formats, translated, translatedWhole } from '../language/language';
import { Table } from '../ui/table';

const WORDING = {
  say: (text: string) => translated(text),
  number: (text: string) => formats.number(text),
};

export function StepTable({ record }: { record: UnitRecord }): ReactNode {
  return (
    <Table
      label={t`Steps`}
      className="record-steps"
      headings={[t`Step`, t`Result`, t`Values`]}
      rows={record.steps}
      marksOf={({ status }) => ({ 'data-status': status })}
      cellsOf={(step) => [
        stepTitle(step, translatedWhole),
        translated(describeStatus(step)),
        detailsOf(withShortValues(step), WORDING).map((text, line) => <p key={line}>{text}</p>),
      ]}
    />
  );
}
