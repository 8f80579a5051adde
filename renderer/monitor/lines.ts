import { t } from '@lingui/core/macro';
import { groupBy } from '../../shared/collections';
import type { StudioItem } from '../../shared/contract/models';
import { withoutIndexes } from '../../shared/flatten';

import { codesIn } from '../../shared/profile/faults';
import type { FaultSource } from '../../shared/profile/profile';
import { asFaultSource } from '../../shared/status/guess';
import { f64, int } from '../../shared/value';
import { formats } from '../language/language';
import { formatMeaning, formatReading, signed } from '../values/display';
import type { SeriesBuffer } from './series-buffer';

/** One item over time, live or from a saved log. */
export interface Line {
  key: string;
  /** That of an element of a list ends like `[7]`. */
  path: string;
  title: string;
  /** The group, and the device if there are several. */
  origin: string;
  namesDevice: boolean;
  unit: string;
  /** Chooses its colour and dash. */
  style: number;
  isWhole: boolean;
  /** It is shown with the other sign. */
  isNegated?: boolean;
  /** Present for a state, flags or a switch. */
  nameOf?: (value: number) => string;
  /** Present for an item that shows faults. */
  isFault?: (value: number) => boolean;
  buffer: () => SeriesBuffer;
  remove: () => void;
}

export function namesOf(item: StudioItem | undefined): Line['nameOf'] {
  const value = item?.value?.type === 'array' ? item.value.items[0] : item?.value;
  if (value?.type === 'bool') return (point) => (point ? t`On` : t`Off`);
  if (!item || !(item.choices ?? item.flags)) return undefined;
  return (point) =>
    (Number.isInteger(point) ? formatMeaning(item, int(BigInt(point))) : undefined) ??
    formats.number(point);
}

/** Without a profile, a name is enough to show a value in red. */
export function faultTest(
  item: Parameters<typeof asFaultSource>[0],
  known: FaultSource[] | undefined,
): Line['isFault'] {
  const sources = known?.filter((source) => source.item === item.path) ?? asFaultSource(item);
  if (sources.length === 0) return undefined;
  return (value) =>
    Number.isInteger(value) && sources.some((it) => codesIn(it, int(BigInt(value)))?.length);
}

export function formatPoint(line: Line, held: number | undefined): string {
  const { nameOf, isWhole, unit } = line;
  const point = signed(line, held);
  if (point === undefined) return t`waiting`;
  if (Number.isNaN(point)) return t`no value`;
  if (nameOf) return nameOf(point);
  const value = isWhole && Number.isInteger(point) ? int(BigInt(point)) : f64(point);
  return `${formatReading(value)} ${unit}`.trim();
}

/** A chart has one scale. A cell's volts would be a flat line beside the pack's, so cells and lists have their own. */
function chartOf({ key, path, unit, nameOf }: Line): string {
  if (nameOf) return `state ${key}`;
  if (!unit || path.endsWith(']')) return `item ${withoutIndexes(path)}`;
  return unit === 'V' && /cell/i.test(path) ? 'cells' : `unit ${unit}`;
}

/** The lines of each chart, with the states on top. */
export function stack(lines: Line[]): [chart: string, lines: Line[]][] {
  const statesFirst = lines.toSorted((a, b) => Number(!a.nameOf) - Number(!b.nameOf));
  return [...groupBy(statesFirst, chartOf)];
}
