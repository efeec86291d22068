import { printable } from '../readings/wording';

/** Markup that is safe to put in a page. Any plain string is text, and is escaped. */
export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | false | null | undefined | readonly Content[];

function toMarkup(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (content === false || content === null || content === undefined) return '';
  if (typeof content === 'object') return content.map(toMarkup).join('');
  return printable(String(content)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template whose values are escaped, unless they are `Html` themselves. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.reduce((page, part, at) => page + toMarkup(values[at - 1]) + part));
}

export const paragraph = (content: Content): Html => markup`<p>${content}</p>\n`;
export const note = (content: Content): Html => markup`<p class="note">${content}</p>\n`;
export const strong = (content: Content): Html => markup`<strong>${content}</strong>`;
/** A value with a lesser one after it, such as its interval. */
export const withDetail = (value: Content, detail: Content): Html =>
  markup`${value}${detail && markup` <small>${detail}</small>`}`;
export const sideBySide = (figures: Content[]): Html => markup`<div class="pair">${figures}</div>\n`;

export function section(heading: string, ...content: Content[]): Html {
  return markup`<section>\n<h2>${heading}</h2>\n${content}</section>\n`;
}

export function keyFigures(figures: { label: string; value: string; detail: Content }[]): Html {
  const items = figures.map(
    ({ label, value, detail }) => markup`<div><dt>${label}</dt><dd>${withDetail(value, detail)}</dd></div>`,
  );
  return markup`<dl class="key-figures">${items}</dl>\n`;
}

/** The first `labelColumns` cells of each row name it. A row whose first cell is empty continues the one above. */
export function table(headings: Content[], rows: Content[][], labelColumns = 1): Html {
  const label = (at: number) => at < labelColumns && markup` class="label"`;
  const head = headings.map((heading, at) => markup`<th scope="col"${label(at)}>${heading}</th>`);
  const body = rows.map((cells) => {
    const row = cells.map((cell, at) => markup`<td${label(at)}>${cell}</td>`);
    return markup`<tr${cells[0] === '' && markup` class="continued"`}>${row}</tr>\n`;
  });
  return markup`<div class="table"><table>\n<thead><tr>${head}</tr></thead>\n<tbody>\n${body}</tbody></table></div>\n`;
}

export function warningList(warnings: readonly { code: string; message: string }[]): Html {
  const items = warnings.map(({ code, message }) => markup`<li>${message} <code>${code}</code></li>\n`);
  return markup`<ul class="warnings">\n${items}</ul>\n`;
}
