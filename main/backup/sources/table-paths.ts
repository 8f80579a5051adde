import { groupBy } from '../../../shared/collections';
import { lettersOf } from '../../../shared/names';
import { childPath, nameOf, parentOf } from '../../../shared/tree';
import { trimPath } from '../../connection/connection';
import { cellAt, isFilled, type Row } from '../../files/sheets/sheet';
import { looksLikePath, type Layout } from './table-layout';

export const GROUP_TITLE = /^(group|gruppe|groupe|grupo|gruppo)$/;
const UNNAMED_SHEET = /^(sheet|tabelle|feuil|hoja|foglio|blad)\w* ?\d*$/i;

/** Gives each row its whole path. A group may be named by a column, a heading or the sheet. */
export class TablePaths {
  private readonly byName: Map<string, string[]>;
  /** By the letters of their path and of their name, as a sheet's name cannot hold a slash. */
  private readonly groups = new Map<string, string>();

  constructor(
    private readonly known: string[],
    private readonly severalSheets: boolean,
  ) {
    this.byName = groupBy(known, nameOf);
    const parents = new Set(known.map(parentOf).filter(Boolean));
    for (const group of parents) this.groups.set(lettersOf(nameOf(group)), nameOf(group));
    for (const group of parents) this.groups.set(lettersOf(group), group);
  }

  /** Leaves out the headings. */
  of({ sheet, rows, titles, pathColumn }: Layout): Map<Row, string> {
    const paths = new Map<Row, string>();
    const groupColumn = titles.findIndex((title) => GROUP_TITLE.test(title));
    const { name = '' } = sheet;
    const guessed = this.known.length === 0 && this.severalSheets && /^\w+$/.test(name);
    const ofSheet = this.groupNamed(name) ?? (guessed && !UNNAMED_SHEET.test(name) ? name : '');
    let group = ofSheet;
    for (const row of rows) {
      const heading = this.headingIn(row, pathColumn);
      if (heading !== undefined) {
        group = this.groupNamed(heading) ?? ofSheet;
        continue;
      }
      const stated = trimPath(cellAt(row, groupColumn).text);
      if (stated) group = this.groupNamed(stated) ?? (this.known.length > 0 ? ofSheet : stated);
      const path = trimPath(cellAt(row, pathColumn).text);
      paths.set(row, path && this.complete(path, group));
    }
    return paths;
  }

  private groupNamed(text: string): string | undefined {
    return this.groups.get(lettersOf(text.slice(0, 200)));
  }

  /** Words alone in their row. A name alone in its row is a setting that lacks its value. */
  private headingIn({ cells }: Row, pathColumn: number): string | undefined {
    const [only, other] = cells.filter(isFilled);
    if (!only || other || only.problem || only.kind || cells.indexOf(only) > pathColumn)
      return undefined;
    const { text } = only;
    if (this.groupNamed(text) !== undefined) return text;
    const namesItem = text
      .split(/[\s,;=:|]+/, 20)
      .some((word) => looksLikePath(word) || this.byName.has(word));
    return !namesItem && /^[\p{L}][^\d_/]*$|\s/u.test(text) ? text : undefined;
  }

  /** Only where one item fits. One that has moved to another group is not guessed at. */
  private complete(path: string, group: string): string {
    const alike = this.byName.get(nameOf(path)) ?? [];
    const endingIn = (ending: string): string | undefined => {
      const fits = alike.filter((it) => `/${it}`.endsWith(`/${ending}`));
      return fits.includes(ending) ? ending : fits.length === 1 ? fits[0] : undefined;
    };
    const inGroup = childPath(group, path);
    const isBare = !path.includes('/');
    if (!isBare && alike.includes(path)) return path;
    if (!group) return (isBare && endingIn(path)) || path;
    return endingIn(inGroup) ?? (isBare && !alike.includes(path) ? inGroup : path);
  }
}
