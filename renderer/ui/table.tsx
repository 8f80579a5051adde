import { useVirtualizer } from '@tanstack/react-virtual';
import {
  createContext,
  memo,
  use,
  useEffect,
  useEffectEvent,
  useMemo,
  useRef,
  type CSSProperties,
  type KeyboardEvent,
  type ReactNode,
} from 'react';
import {
  Cell,
  Column,
  Table as AriaTable,
  Row,
  TableBody,
  TableHeader,
} from 'react-aria-components';
import './table.css';

/** React Aria redraws every cell when the focus moves or a row comes, at about 0.15 ms a cell. */
const MOST_GRID_CELLS = 600;
/** Rows this near count as in sight. */
const NEAR = 3;
const USUAL_HEIGHT = 43;

/** In place of a cell: the one to its left takes this column too. */
export const JOINED = Symbol('joined');

export interface Heading {
  content: ReactNode;
  /** Of all cells in its column. */
  className?: string;
  sorted?: 'ascending' | 'descending';
}

export const unseen = (text: string): Heading => ({
  content: <span className="unseen">{text}</span>,
});

interface Props<Item> {
  label: string;
  className?: string;
  style?: CSSProperties;
  headings: (string | Heading)[];
  /** The column that names a row. */
  nameColumn?: number;
  rows: readonly Item[];
  cellsOf: (row: Item) => (ReactNode | typeof JOINED)[];
  /** For rows that may change places. */
  keyOf?: (row: Item) => string;
  marksOf?: (row: Item) => Record<`data-${string}`, string | boolean | undefined>;
  /** A line below the row, from `noteColumn` on. */
  noteOf?: (row: Item) => string | undefined;
  noteColumn?: number;
  /** For a table that scrolls by itself. Of a large one, only these rows are in the page. */
  onSight?: (rows: Item[]) => void;
  /** For a log, whose rows are all this high and come as it scrolls. */
  rowHeight?: number;
}

/** A grid with one stop for Tab and the arrow keys inside, or a plain table where that is too slow. */
export function Table<Item>(props: Props<Item>): ReactNode {
  const { label, rows, keyOf, rowHeight, onSight } = props;
  const scroller = useRef<HTMLDivElement>(null);
  const virtualizer = useVirtualizer({
    enabled: !!onSight,
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowHeight ?? USUAL_HEIGHT,
    overscan: NEAR,
    useFlushSync: false,
  });
  const places = virtualizer.getVirtualItems();
  const [from, to] = [places[0]?.index ?? 0, (places.at(-1)?.index ?? -1) + 1];
  const inSight = rows.slice(from, to);
  const sight = keyOf ? inSight.map(keyOf).join('\n') : inSight.join();
  const reportSight = useEffectEvent(() => onSight?.(inSight));
  useEffect(() => reportSight(), [sight]);

  const isGrid = !rowHeight && rows.length * props.headings.length <= MOST_GRID_CELLS;
  // A grid has all its rows in the page, and their heights only tell which are in sight.
  useEffect(() => {
    if (!isGrid || !virtualizer.options.enabled) return;
    scroller.current?.querySelectorAll('tbody tr:not([data-note])').forEach((row, index) => {
      const note = row.nextElementSibling?.closest('[data-note]');
      virtualizer.resizeItem(index, row.clientHeight + (note?.clientHeight ?? 0));
    });
  }, [isGrid, rows, virtualizer]);
  const below = virtualizer.getTotalSize() - (places.at(-1)?.end ?? 0);
  const measure = onSight && !rowHeight ? virtualizer.measureElement : undefined;
  return (
    <div
      ref={scroller}
      className={`table ${props.className ?? ''}`}
      style={props.style}
      tabIndex={isGrid ? undefined : 0}
      onKeyDownCapture={leaveKeysToField}
    >
      {isGrid ? (
        <Grid props={props} />
      ) : (
        <table
          aria-label={label}
          aria-rowcount={rowHeight && rows.length + 1}
          style={{ marginBottom: below }}
        >
          <thead style={{ '--above': `${places[0]?.start ?? 0}px` } as object}>
            <tr>
              {headingsOf(props).map(({ content, className, sorted }, index) => (
                <th key={index} scope="col" className={className} aria-sort={sorted}>
                  {content}
                </th>
              ))}
            </tr>
          </thead>
          {(onSight ? inSight : rows).map((row, at) => (
            <PlainRow key={keyOf?.(row) ?? from + at} index={from + at} {...{ props, measure }} />
          ))}
        </table>
      )}
    </div>
  );
}

const headingsOf = <Item,>({ headings }: Props<Item>): Heading[] =>
  headings.map((it) => (typeof it === 'string' ? { content: it } : it));

interface Line {
  key: string;
  marks: object;
  cells: { column: number; colSpan?: number; className: string; content: ReactNode }[];
}

/** A row, and its note if it has one. */
function linesOf<Item>(props: Props<Item>, index: number): Line[] {
  const { headings, noteColumn = 0 } = props;
  const row = props.rows[index] as Item;
  const [marks, note] = [{ ...props.marksOf?.(row) }, props.noteOf?.(row)];
  const cells: Line['cells'] = [];
  props.cellsOf(row).forEach((content, column) => {
    const [last, heading] = [cells.at(-1), headings[column]];
    const className = (typeof heading === 'object' && heading.className) || '';
    if (content !== JOINED) cells.push({ column, className, content });
    else if (last) last.colSpan = column - last.column + 1;
  });
  // React Aria miscounts the columns of a row whose cells are joined or parted, so it is made anew.
  const line = {
    key: `${cells.map((it) => it.column).join()}@${props.keyOf?.(row) ?? index}`,
    marks,
    cells,
  };
  if (!note) return [line];
  const below = [
    { column: -1, colSpan: noteColumn, className: '', content: null },
    { column: -2, colSpan: headings.length - noteColumn, className: '', content: note },
  ].filter(({ colSpan }) => colSpan > 0);
  return [line, { key: `note ${line.key}`, marks: { ...marks, 'data-note': true }, cells: below }];
}

interface PlainRowProps<Item> {
  props: Props<Item>;
  index: number;
  measure?: (element: Element | null) => void;
}

const PlainRow = memo(function PlainRow<Item>({ props, index, measure }: PlainRowProps<Item>) {
  const { nameColumn = 0, rowHeight: height } = props;
  return (
    <tbody ref={measure} data-index={index}>
      {linesOf(props, index).map(({ key, marks, cells }) => (
        <tr key={key} aria-rowindex={height && index + 2} style={{ height }} {...marks}>
          {cells.map(({ column, content, ...cell }) => (
            <td key={column} role={column === nameColumn ? 'rowheader' : undefined} {...cell}>
              {content}
            </td>
          ))}
        </tr>
      ))}
    </tbody>
  );
}) as <Item>(props: PlainRowProps<Item>) => ReactNode;

const Contents = createContext(new Map<string, ReactNode[]>());

function Content({ line, at }: { line: string; at: number }): ReactNode {
  return use(Contents).get(line)?.[at];
}

/** What is in the cells goes past React Aria, so that a new value does not build the grid anew. */
const Grid = memo(function Grid<Item>({ props }: { props: Props<Item> }) {
  const { label, nameColumn = 0 } = props;
  const lines = props.rows.flatMap((_, index) => linesOf(props, index));
  const headings = headingsOf(props);
  const contents = new Map(lines.map(({ key, cells }) => [key, cells.map((it) => it.content)]));
  contents.set(
    'head',
    headings.map((it) => it.content),
  );
  const shape = JSON.stringify([headings, lines], (key, value: unknown) =>
    key === 'content' ? undefined : value,
  );
  const grid = useMemo(() => {
    const [headings, lines] = JSON.parse(shape) as [Heading[], Line[]];
    return (
      // React Aria's collection cannot follow a change in the number of columns.
      <AriaTable key={headings.length} aria-label={label}>
        <TableHeader>
          {headings.map(({ className = '' }, at) => (
            <Column key={at} className={className} isRowHeader={at === nameColumn}>
              <Content line="head" at={at} />
            </Column>
          ))}
        </TableHeader>
        <TableBody>
          {lines.map(({ key, marks, cells }) => (
            <Row key={key} id={key} {...marks}>
              {cells.map(({ column, ...cell }, at) => (
                <Cell key={column} {...cell}>
                  <Content line={key} at={at} />
                </Cell>
              ))}
            </Row>
          ))}
        </TableBody>
      </AriaTable>
    );
  }, [shape, label, nameColumn]);
  return <Contents value={contents}>{grid}</Contents>;
}) as <Item>(props: { props: Props<Item> }) => ReactNode;

/** A field keeps its keys, but for the arrows that it has no use for. */
function leaveKeysToField(event: KeyboardEvent): void {
  const { target, key } = event;
  const passed = ['Enter', 'Escape'];
  if (target instanceof HTMLSelectElement) passed.push('ArrowLeft', 'ArrowRight');
  else if (target instanceof HTMLInputElement && target.type === 'text') {
    passed.push('ArrowUp', 'ArrowDown');
    if (target.selectionEnd === 0) passed.push('ArrowLeft');
    if (target.selectionStart === target.value.length) passed.push('ArrowRight');
  } else return;
  if (!passed.includes(key)) event.stopPropagation();
}
