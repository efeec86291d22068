import type { Cell } from '../table/table';
import type { Archive } from './archive';
import { DATE_CELL, type SheetCollector } from './sheets';

// The elements and their attributes are those of OpenDocument 1.3, part 3, section 9.
export const ODS_CONTENT = 'content.xml';

const isCell = (name: string): boolean => name === 'table-cell' || name === 'covered-table-cell';
/** Comments and drawings hold text, and even tables, that are no part of the sheet. */
const isAside = (name: string): boolean => ['annotation', 'frame', 'shapes', 'dde-links'].includes(name);
const repeatsOf = (count: string | undefined): number => Math.max(1, Math.floor(Number(count)) || 1);

function typedValue(type: string | undefined, value: string | undefined): Cell | undefined {
  if (type === 'date' || type === 'time') return DATE_CELL;
  return type === 'float' && value ? Number(value) : undefined;
}

export function readOds(archive: Archive, to: SheetCollector): void {
  const hiddenStyles = new Set<string | undefined>();
  let style: string | undefined;
  let [line, rowRepeats, column, asideDepth, paragraphDepth] = [1, 1, 0, 0, 0];
  let cell: { value?: Cell; text: string; formula?: string; repeats: number } = { text: '', repeats: 1 };

  archive.parse(ODS_CONTENT, {
    open(name, attribute) {
      if (isAside(name)) asideDepth++;
      if (asideDepth > 0) return;
      if (isCell(name)) {
        const value = typedValue(attribute('value-type'), attribute('value'));
        cell = {
          value,
          text: '',
          formula: attribute('formula'),
          repeats: repeatsOf(attribute('number-columns-repeated')),
        };
      } else if (name === 'p' || name === 's' || name === 'tab' || name === 'line-break') {
        cell.text += ' ';
        if (name === 'p') paragraphDepth++;
      } else if (name === 'table-row') {
        [rowRepeats, column] = [repeatsOf(attribute('number-rows-repeated')), 0];
      } else if (name === 'table') {
        line = 1;
        const styleName = attribute('style-name');
        to.startSheet(attribute('name') ?? '', styleName !== undefined && hiddenStyles.has(styleName));
      } else if (name === 'style') style = attribute('name');
      else if (name === 'table-properties' && attribute('display') === 'false') hiddenStyles.add(style);
    },
    text(text) {
      if (asideDepth === 0 && paragraphDepth > 0) cell.text += text;
    },
    close(name) {
      if (isAside(name)) asideDepth--;
      if (asideDepth > 0) return;
      if (name === 'p') paragraphDepth--;
      else if (isCell(name)) {
        // A formula that failed is stored as the number 0, and shown as #DIV/0! or Err:502.
        const failed = /^ (#|Err:)/.test(cell.text);
        to.setCell(column, failed ? cell.text : (cell.value ?? cell.text), cell.formula, cell.repeats);
        column += cell.repeats;
      } else if (name === 'table-row') {
        to.endRow(line, rowRepeats);
        line += rowRepeats;
      }
    },
  });
}
