import { useCallback, useState, type RefCallback } from 'react';
import { timeStepMs } from '../../shared/meaning';
import { MAX_ROWS, type Records } from './records-store';

export type ColumnKind = 'text' | 'time' | 'number';

/** In rem, as in records.css. */
const WIDTH = { index: 4.75, number: 7, text: 12.5, time: 12.5, pair: 16, scrollbar: 0.75 };
const HEIGHT = { row: 1.75, pair: 1.25, padding: 0.75 };
/** In rem. With this much room, columns are easier to compare than blocks, even if some are out of sight. */
const ROOMY = 56;
/** In the screen's own pixels. A browser cannot scroll through more. */
const LONGEST_PAGE = 33_000_000;

export interface RecordLayout {
  kinds: ColumnKind[];
  /** Where the columns do not fit a narrow room, a record is a block with so many named values to a line. */
  pairsInLine?: number;
  rowHeight: number;
  mostRows: number;
}

/** The ref goes on a part that is as wide as the table, and grows with the text. */
export function useRecordLayout({ columns, rows }: Records): [RefCallback<Element>, RecordLayout] {
  const [{ width, rem }, setRoom] = useState({ width: Infinity, rem: 16 });
  const ruler = useCallback((element: Element) => {
    const observer = new ResizeObserver(() => {
      const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
      setRoom({ width: element.clientWidth / rem - WIDTH.scrollbar, rem });
    });
    observer.observe(element);
    return () => observer.disconnect();
  }, []);
  const kinds = columns.map((column, at): ColumnKind => {
    if (timeStepMs(column)) return 'time';
    return (column.flags ?? column.choices) || rows[0]?.[at]?.type === 'string' ? 'text' : 'number';
  });
  const fits = kinds.reduce((sum, kind) => sum + WIDTH[kind], WIDTH.index) <= width;
  const pairsInLine =
    fits || width >= ROOMY ? undefined : Math.max(Math.floor(width / WIDTH.pair), 1);
  const height = pairsInLine
    ? Math.ceil((columns.length + 1) / pairsInLine) * HEIGHT.pair + HEIGHT.padding
    : HEIGHT.row;
  const rowHeight = Math.ceil(height * rem);
  const mostRows = Math.min(Math.floor(LONGEST_PAGE / devicePixelRatio / rowHeight), MAX_ROWS);
  return [ruler, { kinds, pairsInLine, rowHeight, mostRows }];
}
