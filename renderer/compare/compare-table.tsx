import { plural, t } from '@lingui/core/macro';
import { Cpu, FileText, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { absenceOf, elementsOf, type ComparisonRow } from '../../shared/backup';
import { sameValue } from '../../shared/compare-values';
import type { ComparisonView } from '../../shared/contract/offline';
import { useFiles } from '../files/files-store';
import { translated } from '../language/language';
import { IconButton } from '../ui/button';
import { Checkbox } from '../ui/checkbox';
import { Table } from '../ui/table';
import { ChangeValue, numbered } from '../values/change-table';
import { formatMoment } from '../values/display';
import { plainTitle } from '../values/plain-words';
import { ClassTag } from '../values/tags';
import { compare, useCompare } from './compare-store';

export function useFromIndex({ sides }: ComparisonView): number {
  const fromId = useCompare((state) => state.fromId);
  return Math.max(
    0,
    sides.findIndex(({ sourceId }) => sourceId === fromId),
  );
}

/** Marks what differs from the side that values are taken from. */
export function CompareTable({
  view,
  rows,
}: {
  view: ComparisonView;
  rows: ComparisonRow[];
}): ReactNode {
  const { sourceIds, ticked } = useCompare();
  const { files } = useFiles();
  const from = useFromIndex(view);
  const tickable = rows.filter(({ values }) => values[from]).map(({ path }) => path);
  const { knownToDiffer, mayDiffer } = view;
  const isTicked = new Set(ticked);
  const tick = (paths: string[]): void => useCompare.setState({ ticked: paths });

  const tickAll = (
    <Checkbox
      label={t`All items shown`}
      disabled={tickable.length === 0}
      checked={tickable.length > 0 && tickable.every((path) => isTicked.has(path))}
      onChange={(on) => tick(on ? tickable : [])}
    />
  );
  const sides = view.sides.map(({ sourceId, label, device, column, created }) => (
    <div className="compare-side">
      {files.some((file) => file.id === sourceId) ? <FileText /> : <Cpu />}
      <strong>{label}</strong>
      <IconButton
        label={t`Remove ${label}`}
        icon={X}
        onPress={() => void compare({ sourceIds: sourceIds.filter((it) => it !== sourceId) })}
      />
      <small>
        {[column && t`Column ${column}`, device.nodeId, device.firmware]
          .filter(Boolean)
          .join(' · ')}
      </small>
      {created && files.some(({ id, file }) => id === sourceId && file.kind === 'backup') && (
        <small>{formatMoment(created, true)}</small>
      )}
    </div>
  ));
  return (
    <div
      className="panel compare"
      role="region"
      aria-label={t`Comparison`}
      style={{ '--sides': sides.length } as object}
    >
      <Table
        label={t`Items`}
        headings={[tickAll, ...sides].map((content) => ({ content }))}
        rows={rows}
        keyOf={({ path }) => path}
        cellsOf={(row) => [
          <Checkbox
            label={
              <>
                {plainTitle(row)} <ClassTag itemClass={row.class} />
                <code>{row.path}</code>
              </>
            }
            disabled={!row.values[from]}
            checked={isTicked.has(row.path) && !!row.values[from]}
            onChange={(on) =>
              tick(on ? [...ticked, row.path] : ticked.filter((it) => it !== row.path))
            }
          />,
          ...view.sides.map(({ label }, index) => (
            <>
              <span className="compare-source" data-label={label} />
              {sideCell(row, index, from)}
            </>
          )),
        ]}
      />
      {(rows.length === 0 ||
        view.ignored > 0 ||
        view.leftOut > 0 ||
        knownToDiffer.length + mayDiffer.length > 0) && (
        <p className="panel-foot" role="status">
          {rows.length === 0 && (
            <strong>
              {view.incomplete ? t`No differences in what could be read.` : t`No differences.`}
            </strong>
          )}{' '}
          {view.ignored > 0 &&
            t`Not counted: ${plural(view.ignored, { one: '# other value', other: '# other values' })}, such as measurements.`}{' '}
          {view.leftOut > 0 &&
            t`Not compared: ${plural(view.leftOut, { one: '# item', other: '# items' })} that the file does not name.`}{' '}
          {knownToDiffer.length > 0 && t`Different, but not counted: ${knownToDiffer.join(', ')}.`}{' '}
          {mayDiffer.length > 0 &&
            t`Not compared, and not known to be the same: ${mayDiffer.join(', ')}.`}
        </p>
      )}
    </div>
  );
}

function sideCell(row: ComparisonRow, index: number, from: number): ReactNode {
  const value = row.values[index];
  const isUnknown = (side: number): boolean =>
    [row.silent, row.unread].some((sides) => sides?.includes(side));
  // Where nothing is known of that side, the others are held against the first that has a value.
  const reference = isUnknown(from) ? row.values.find(Boolean) : row.values[from];
  const isOther =
    value && reference ? !sameValue(value, reference) : !isUnknown(index) && !value !== !reference;
  const differs = row.differs && !row.undecided;
  const elements = elementsOf(row, index);
  return (
    <>
      {isOther && (
        <span
          className={differs ? 'compare-mark' : 'compare-near'}
          role="img"
          aria-label={differs ? t`differs` : t`the same within the device’s step`}
        >
          {differs ? '≠' : '≈'}
        </span>
      )}
      {!value ? (
        <em>{translated(absenceOf(row, index))}</em>
      ) : !elements || value.type !== 'array' ? (
        <ChangeValue change={row} value={value} other={undefined} beside={row.values} />
      ) : elements.length === 0 ? (
        <em>{plural(value.items.length, { one: '# element', other: '# elements' })}</em>
      ) : (
        elements.map(([number, element]) => (
          <div key={number}>
            <small>{numbered(number)}:</small>{' '}
            <ChangeValue
              change={row}
              value={element}
              other={undefined}
              beside={row.values.map((it) => (it?.type === 'array' ? it.items[number - 1] : it))}
            />
          </div>
        ))
      )}
    </>
  );
}
