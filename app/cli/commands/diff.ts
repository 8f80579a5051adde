import { extname } from 'node:path';
import { comparisonHtml, comparisonTable } from '../../../main/backup/compare-report';
import type { Diff, DiffChoices } from '../../../main/backup/diff';
import { writeKeepingEarlier } from '../../../main/files/keep-earlier';
import { tableFor } from '../../../main/files/table';
import { diffSides } from '../../../main/jobs/diff';
import {
  absenceOf,
  countDifferences,
  elementsOf,
  type ComparisonRow,
} from '../../../shared/backup';
import { StudioError } from '../../../shared/errors';
import { counted } from '../../../shared/format-value';
import { EXIT } from '../exit-status';
import { printJson, showValue, valueJson } from '../print/show';
import { tellMovedAside } from '../print/show-backup';
import { sourcesOf, type SideOptions } from '../job';
import { print, table, warn } from '../print/terminal';

type Options = SideOptions &
  DiffChoices & {
    mapping?: string;
    output?: string;
    full?: boolean;
    interface?: boolean;
    saveMapping?: string;
  };

export async function run(first: string, others: string[], options: Options): Promise<number> {
  const labels = [first, ...others];
  if (options.interface) return (await import('./diff-interface')).runInterface(labels, options);
  if (options.saveMapping !== undefined)
    throw new StudioError('usage', '--save-mapping goes with --interface.');
  const report = options.output === undefined ? undefined : extname(options.output).toLowerCase();
  if (report !== undefined && !['.csv', '.xlsx', '.html'].includes(report)) {
    throw new StudioError('usage', 'A report is a .csv, an .xlsx or an .html file. Name it so.');
  }
  const choices = { ...options, mappingFile: options.mapping };
  const comparison = await diffSides(sourcesOf(options), labels, choices);
  const { sides, warnings, complete } = comparison;
  const differences = comparison.rows.filter(({ differs }) => differs);
  const same = comparison.rows.length - differences.length;
  const rows = options.full ? comparison.rows : differences;
  warn(warnings.map((warning) => `Warning: ${warning}`));
  let movedAside: string | undefined;
  if (options.output !== undefined) {
    const content =
      report === '.html'
        ? comparisonHtml(sides, rows, warnings)
        : await tableFor(options.output, comparisonTable(sides, rows));
    movedAside = await writeKeepingEarlier(options.output, content);
    tellMovedAside(movedAside);
  }
  if (options.json) {
    const items = rows.map(({ values, ...row }) => ({
      ...row,
      values: values.map((value) => (value ? valueJson(value) : null)),
    }));
    printJson({
      sides: labels,
      items,
      same,
      columns: sides.map(({ backup }) => backup.excerpt?.column ?? null),
      passedOver: comparison.passedOver,
      knownToDiffer: comparison.knownToDiffer,
      warnings,
      complete,
      movedAside,
    });
  } else {
    printComparison({ ...comparison, rows }, same);
  }
  return differences.length > 0 || !complete ? EXIT.differs : EXIT.done;
}

function printComparison(
  { sides, rows, ignored, leftOut, knownToDiffer, mayDiffer, complete }: Diff,
  same: number,
): void {
  const titles = sides.map(({ label, backup: { excerpt } }) =>
    excerpt?.column && !label.endsWith(excerpt.column) && !excerpt.column.startsWith('"value"')
      ? `${label} ${excerpt.column}`
      : label,
  );
  const lines = rows.map((row) => [row.path, ...sides.map((_, side) => showCell(row, side))]);
  if (lines.length > 0) print([...table([['', ...titles], ...lines]), '']);
  const differences = countDifferences(rows);
  const isWhole = complete && !rows.some(({ undecided }) => undecided);
  print(
    `${differences > 0 ? counted(differences, 'difference') : 'No differences'}${isWhole ? '' : ' in what could be read'}; ${same} the same.`,
  );
  if (ignored > 0)
    print(
      `Not counted: ${counted(ignored, 'difference')} in other classes of item; --all shows them.`,
    );
  if (knownToDiffer.length > 0) print(`Different, but not counted: ${knownToDiffer.join(', ')}.`);
  if (mayDiffer.length > 0)
    print(`Not compared, and not known to be the same: ${mayDiffer.join(', ')}.`);
  if (leftOut > 0) print(`Not compared: ${counted(leftOut, 'item')} that the file does not name.`);
}

/** Of lists, only the elements that differ. */
function showCell(row: ComparisonRow, side: number): string {
  const [value, elements] = [row.values[side], elementsOf(row, side)];
  if (!value) return `(${absenceOf(row, side)})`;
  if (!elements || value.type !== 'array') return showValue(value, row.unit);
  const shown = elements.map(([number, it]) => `No. ${number}: ${showValue(it, row.unit)}`);
  return shown.join(', ') || `(${counted(value.items.length, 'element')})`;
}
