import { html, type Child } from '../dom';

/** A page of the sidebar. It is built once for a selection and then updated, so that its controls keep the focus. */
export interface Panel {
  element: HTMLElement;
  update(): void;
}

export type Fact = readonly [term: string, value: Child];

/** The content of a `dl`. A fact with no value is left out. */
export function facts(...list: Fact[]): HTMLElement[] {
  return list.flatMap(([term, value]) => (value ? [html('dt', {}, term), html('dd', {}, value)] : []));
}

export const factList = (...list: Fact[]): HTMLElement => html('dl', { class: 'facts' }, ...facts(...list));

export const section = (title: string, ...children: Child[]): HTMLElement =>
  html('section', {}, html('h3', {}, title), ...children);

export const code = (text: string): HTMLElement => html('code', {}, text);

/** A number field that follows the simulation, except while it is being edited. */
export function numberField(
  label: string,
  onChange: (value: number) => unknown,
): { input: HTMLInputElement; show(value: number): void } {
  const input = html('input', { type: 'number', step: 'any', 'aria-label': label });
  let shown = '';
  input.addEventListener('change', () => {
    if (Number.isFinite(input.valueAsNumber)) onChange(input.valueAsNumber);
  });
  input.addEventListener('blur', () => (input.value ||= shown));
  const show = (value: number): void => {
    shown = String(Number(value.toFixed(2)));
    if (document.activeElement !== input) input.value = shown;
  };
  return { input, show };
}
