import { t } from '../../shared/language/english';
import { escapeMarkup } from './markup';
import type { Voice } from './voice';

/** A report runs no script and loads nothing. */
export const POLICY = `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`;

export const pageStart = ({ language }: Voice): string =>
  `<!doctype html>\n<html lang="${escapeMarkup(language)}">`;

/** Control and direction characters in a device's text must not rearrange the page either. */
export const element = (name: string, text: string | undefined, style?: string): string =>
  `<${name}${style ? ` class="${style}"` : ''}>${escapeMarkup(text)}</${name}>`;

/** The lines to sign on. */
export const signatures = (signer: string, { say }: Voice): string =>
  [signer, say(t`Date`), say(t`Signature`)].map((text) => element('span', text)).join('');

export function table(rows: string[][], style: string, headings: string[] = []): string {
  const row = (cells: string[], name: string): string =>
    `<tr>${cells.map((cell) => element(name, cell)).join('')}</tr>\n`;
  const head = headings.length > 0 ? `<thead>${row(headings, 'th')}</thead>` : '';
  return `<table class="${style}">${head}${rows.map((cells) => row(cells, 'td')).join('')}</table>`;
}
