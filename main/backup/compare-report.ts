import { absenceOf, countDifferences, type Backup, type ComparisonRow } from '../../shared/backup';
import {
  formatQuoted,
  formatShort,
  formatValue,
  roundingNote,
  type Beside,
} from '../../shared/format-value';
import { plural, t } from '../../shared/language/english';
import { showZonedTime } from '../../shared/status/wording';
import { isNumber, type Value } from '../../shared/value';
import { textCell, valueCell } from '../files/csv';
import { escapeMarkup } from '../files/markup';
import { POLICY, element, pageStart, signatures } from '../files/report-page';
import { PLAIN_VOICE, type Voice } from '../files/voice';
import { DIALECTS } from '../protocol/dialects';

export interface ComparedSide {
  label: string;
  backup: Pick<Backup, 'device' | 'created' | 'note' | 'excerpt'>;
}

const SECRET = t`(secret)`;

const STYLE = `
body { font: 10pt/1.4 system-ui, sans-serif; margin: 2em; color: #111 }
h1 { font-size: 16pt; margin: 0 } h2 { font-size: 12pt; margin: 1.5em 0 .4em }
table { border-collapse: collapse; width: 100%; table-layout: fixed; font-variant-numeric: tabular-nums }
th, td { border-bottom: 1px solid #bbb; padding: 3px 8px; text-align: left; vertical-align: top; overflow-wrap: anywhere }
thead th { border-bottom: 2px solid #111 } tbody th { font-weight: normal } tr { break-inside: avoid }
small { display: block; color: #555; font-weight: normal } .differs { font-weight: 600; background: #f3f3f3 }
mark { background: none; color: inherit; border: 1.5px solid #111; padding: 0 2px }
footer { display: flex; gap: 3em; margin-top: 4em } footer span { flex: 1; border-top: 1px solid #111 }
@media print { body { margin: 0 } }`;

export function comparisonTable(sides: ComparedSide[], rows: ComparisonRow[]): string[][] {
  const hasLists = rows.some(({ elements }) => elements);
  const body = rows.map(({ path, title, unit = '', values, differs, ...row }) => [
    ...[path, title, unit].map(textCell),
    ...values.map((value, side) =>
      !value ? `(${absenceOf(row, side)})` : row.class === 'secret' ? SECRET : valueCell(value),
    ),
    differs ? 'yes' : 'no',
    ...(hasLists ? [row.elements ? t`No. ${numbersIn(row.elements)}` : ''] : []),
  ]);
  const labels = sides.map(({ label }) => textCell(label));
  return [
    ['path', 'title', 'unit', ...labels, 'differs', ...(hasLists ? ['elements'] : [])],
    ...body,
  ];
}

const numbersIn = (elements: number[][]): string =>
  [...new Set(elements.flat())].sort((a, b) => a - b).join(', ');

/** A service report to print. */
export function comparisonHtml(
  sides: ComparedSide[],
  rows: ComparisonRow[],
  warnings: string[],
  voice = PLAIN_VOICE,
): string {
  const { say } = voice;
  const head = (first: string): string =>
    `<thead><tr>${[say(first), ...sides.map(({ label }) => label)].map((text) => `<th scope="col">${escapeMarkup(text)}</th>`).join('')}</tr></thead>`;
  const facts: [string, (side: ComparedSide['backup']) => string | undefined][] = [
    [t`Type`, ({ device }) => device.type],
    [t`Node ID`, ({ device }) => device.nodeId],
    [
      t`Firmware`,
      ({ device }) => device.firmware && `${device.firmware} (${DIALECTS[device.dialect].label})`,
    ],
    [t`Read at`, ({ created }) => say(showZonedTime(created))],
    [t`Column`, ({ excerpt }) => excerpt?.column],
    [t`Note`, ({ note }) => note],
  ];
  const factRows = facts
    .filter(([, read]) => sides.some(({ backup }) => read(backup)))
    .map(
      ([name, read]) =>
        `<tr><th scope="row">${escapeMarkup(say(name))}</th>${sides.map(({ backup }) => `<td>${escapeMarkup(read(backup))}</td>`).join('')}</tr>`,
    );
  const differing = countDifferences(rows);
  const tally =
    differing > 0
      ? plural(differing, { one: '# difference', other: '# differences' })
      : rows.some(({ undecided }) => undecided)
        ? t`No differences in what could be read`
        : t`No differences`;
  return `${pageStart(voice)}<meta charset="utf-8">
${POLICY}
${element('title', say(t`Service report`))}<style>${STYLE}</style>
${element('h1', say(t`Service report`))}
${element('h2', say(t`Compared`))}
<table>${head(t`Source`)}<tbody>${factRows.join('\n')}</tbody></table>
${warnings.map((warning) => element('p', say(warning))).join('\n')}
${element('h2', say(tally))}
${rows.length > 0 ? `<table>${head(t`Item`)}<tbody>${rows.map((row) => htmlRow(row, voice)).join('\n')}</tbody></table>` : ''}
<footer>${signatures(say(t`Technician`), voice)}</footer>
</html>
`;
}

function htmlRow(
  { path, title, unit, values, differs, ...row }: ComparisonRow,
  voice: Voice,
): string {
  const { say, number, formats } = voice;
  const single = (value: Value, others: Beside, format = formatValue): string => {
    if (isNumber(value)) return number(formatShort(value, unit, ...(differs ? others : [])));
    if (value.type === 'bool' && formats) return say(value.value ? t`On` : t`Off`);
    return value.type === 'null' ? say(format(value)) : format(value);
  };
  const cell = (value: Value | null, side: number): string => {
    if (!value || row.class === 'secret')
      return escapeMarkup(value ? say(SECRET) : `(${say(absenceOf(row, side))})`);
    const rounding = roundingNote(value);
    const marked = new Set(row.elements?.[side]);
    const part = (it: Value, at: number): string => {
      const others = values.map((list) => (list?.type === 'array' ? list.items[at] : undefined));
      const text = escapeMarkup(single(it, others, formatQuoted));
      return marked.has(at + 1) ? `<mark>${text}</mark>` : text;
    };
    const shown =
      value.type === 'array'
        ? `[${value.items.map(part).join(formats?.hasDecimalComma ? '; ' : ', ')}]`
        : escapeMarkup(single(value, values));
    return `${`${shown} ${escapeMarkup(unit)}`.trim()}${rounding ? element('small', say(rounding)) : ''}`;
  };
  const mark = row.undecided ? '? ' : differs ? '≠ ' : row.fitted ? '≈ ' : '';
  const heading = `<th scope="row">${mark}${escapeMarkup(voice.title(title))}${element('small', path)}</th>`;
  return `<tr${differs ? ' class="differs"' : ''}>${heading}${values.map((value, side) => `<td>${cell(value, side)}</td>`).join('')}</tr>`;
}
