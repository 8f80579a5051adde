import { Archive, Printer } from 'lucide-react';
import type { ReactNode } from 'react';
import { describeStatus, detailsOf, type UnitRecord } from '../../shared/provision';
import { studio } from '../host/studio';
import { Button } from '../ui/button';
import { Dialog } from '../ui/dialog';
import { Notice } from '../ui/notice';
import { useExport } from './use-export';
import { VERDICT_LOOKS, formatTime } from './verdicts';

interface Props {
  record: UnitRecord;
  store: string;
  onClose: () => void;
}

export function RecordDialog({ record, store, onClose }: Props): ReactNode {
  const { id, nodeId, outcome } = record;
  const exporting = useExport();
  const saveButton = (part: 'certificate' | 'backup', label: string): ReactNode =>
    nodeId && (
      <Button
        icon={part === 'backup' ? Archive : Printer}
        onPress={() => exporting.run(() => studio.call('exportRun', { store, nodeId, id, part }))}
      >
        {label}
      </Button>
    );
  const facts = {
    'Node ID': nodeId,
    Firmware: record.firmware,
    Label: record.scan,
    Started: formatTime(record.started),
    Recipe: record.recipe.name,
    Station: record.station,
    Operator: record.operator,
  };
  return (
    <Dialog
      title={`Record of ${record.serial ?? nodeId ?? record.fixture}`}
      wide
      onClose={onClose}
      onSubmit={onClose}
      actions={
        <>
          {record.backupSha256 && saveButton('backup', 'Save final backup')}
          {saveButton('certificate', outcome === 'PASS' ? 'Save certificate' : 'Save report')}
          <Button type="submit" variant="primary" autoFocus>
            Close
          </Button>
        </>
      }
    >
      <div className="record-head stack">
        {exporting.notice}
        <Notice tone={VERDICT_LOOKS[outcome].tone} title={outcome}>
          {[record.reason, ...record.warnings].filter(Boolean).join(' ')}
        </Notice>
        <dl>
          {Object.entries(facts).map(
            ([label, value]) =>
              value && (
                <div key={label}>
                  <dt>{label}</dt>
                  <dd>{value}</dd>
                </div>
              ),
          )}
        </dl>
      </div>
      <table className="plain-table record-steps" aria-label="Steps">
        <thead>
          <tr>
            <th>Step</th>
            <th>Result</th>
            <th>Values</th>
          </tr>
        </thead>
        <tbody>
          {record.steps.map((step, index) => (
            <tr key={index} className={step.status}>
              <th scope="row">{step.title}</th>
              <td>{describeStatus(step)}</td>
              <td>
                {detailsOf(step).map((text, line) => (
                  <p key={line}>{text}</p>
                ))}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </Dialog>
  );
}
