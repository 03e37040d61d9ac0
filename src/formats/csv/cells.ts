/** The table's columns, and how typed text is kept from a spreadsheet's guesses. */
import type { AttributeValue } from '../../base/attributes.ts';

export const BOX_COLUMNS = ['box_x', 'box_y', 'box_width', 'box_height'];
export const COLUMNS = [
  'frame',
  'seconds',
  'object',
  'name',
  'class',
  'x',
  'y',
  'area',
  ...BOX_COLUMNS,
  'speed',
  'state',
];
const TAG = 'tag:';

/** A formula, a truth value, an error, a mark of ours, or space that a reader would drop. */
const ACTIVE = /^[\s=+\-@'#＝＋－＠]|\s$|^(true|false)$/i;
const DATE_WORDS =
  /jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t(ember)?)?|oct(ober)?|(nov|dec)(ember)?|[ap]m/gi;
const NUMERIC = /^[\d\s.,:/%()\p{Sc}eT+-]*$/iu;

/** Text that a spreadsheet would run, or turn into a number or a date, gets an apostrophe before it. */
export function cellOf(value: AttributeValue | undefined): string {
  if (typeof value !== 'string') return String(value ?? '');
  const isNumeric = /\d/.test(value) && NUMERIC.test(value.replace(DATE_WORDS, ''));
  return isNumeric || ACTIVE.test(value) ? `'${value}` : value;
}

export function textOf(cell: string): string {
  return /^\s*'/.test(cell) ? cell.trimStart().slice(1) : cell.trim();
}

/** The reverse of `cellOf`. A spreadsheet may have saved it with capitals or a decimal comma. */
export function valueOf(cell: string): AttributeValue | undefined {
  const bare = cell.trim();
  if (/^(true|false)$/i.test(bare)) return bare.toLowerCase() === 'true';
  if (/^-?\d+([.,]\d+)?(e[-+]?\d+)?$/i.test(bare)) return Number(bare.replace(',', '.'));
  return bare === '' ? undefined : textOf(cell);
}

function isTaken(name: string): boolean {
  const bare = name.replace(/^_+/, '');
  return COLUMNS.includes(bare) || bare.startsWith(TAG);
}

/** An attribute that is named as another column gets one `_` more. */
export function columnOf(name: string, isTag: boolean): string {
  return isTag ? TAG + name : isTaken(name) ? `_${name}` : name;
}

/** The reverse of `columnOf`. */
export function attributeOf(column: string): { name: string; isTag: boolean } {
  if (column.startsWith(TAG)) return { name: column.slice(TAG.length), isTag: true };
  return { name: isTaken(column) ? column.slice(1) : column, isTag: false };
}
