/** Class lists as plain lines, or as a table from a spreadsheet. */
import Papa from 'papaparse';
import { InputError } from '../../../base/errors.ts';
import { colourOf, type Entries, type Entry, entryOf, type Field, findFields, wholeNumberOf } from './entries.ts';

interface Row {
  place: string;
  cells: string[];
}

const DELIMITERS = ['\t', ';', ',', '|'];
/** A title and a few notes may stand above the headings. */
const LAST_HEADING_ROW = 10;
const COMMENT = /^\s*#(\s|$|[^\s,;|]+\s)/;
/** PASCAL VOC's and CVAT's `labelmap.txt`: `person:192,128,128::`. */
const LABEL_MAP = /^([^:"]+):([^:"]*):[^:]*:[^:]*$/;
const NUMBERED = /^(\d+)(?:\s*[:.)=]\s*|\s+)(\D.*)$/;

/** `isTable` says that the file's name promises columns. Otherwise a comma may be part of a name. */
export function readTable(text: string, path: string, isTable: boolean): Entries {
  const declared = /^"?sep=(.)"?\n/i.exec(text);
  const body = declared ? text.slice(declared[0].length - 1) : text;
  const tables = (declared ? [declared[1]] : DELIMITERS).map((delimiter) => rowsOf(body, delimiter));
  const headed = tables.flatMap((rows) => underHeadings(rows) ?? []).sort((a, b) => b.fields - a.fields)[0];
  if (headed && (isTable || headed.fields > 1)) return headed;

  const lines = body.split('\n').map((line, i) => ({ place: `Line ${i + 1}`, cells: [line.trim()] }));
  const filled = lines.filter(({ cells: [line] }) => line !== '' && !COMMENT.test(line));
  const matched = (pattern: RegExp, read: (match: RegExpExecArray) => Partial<Entry>): Entry[] | undefined =>
    filled.every(({ cells: [line] }) => pattern.test(line))
      ? filled.map(({ place, cells: [line] }) => ({ place, ...read(pattern.exec(line)!) }))
      : undefined;
  const labelMap = matched(LABEL_MAP, ([, name, colour]) => ({ name, colour }));
  if (labelMap) return { entries: labelMap };
  if (filled.some(({ cells: [line] }) => /\d"?::/.test(line))) {
    const { place } = filled.find(({ cells: [line] }) => !LABEL_MAP.test(line))!;
    throw new InputError(`${place} of ${path} is not a line of a label map, which is like “person:192,128,128::”.`);
  }

  const columns = tables.find((rows) => rows.length > 0 && rows.every(({ cells }) => cells.filter(Boolean).length > 1));
  const guessed = columns && byContent(columns);
  if (guessed) return guessed;
  if (columns?.length === 1) return { entries: columns[0].cells.filter(Boolean).map(inOneRow) };
  if (isTable && tables.some((rows) => rows.some(({ cells }) => cells.filter(Boolean).length > 1))) {
    throw new InputError(
      `${path} has several columns, and it cannot be told which holds the classes. Give that one the heading “name”.`,
    );
  }
  const numbered = filled.length > 1 && matched(NUMBERED, ([, id, name]) => ({ id, name }));
  // "10 mph" and "20 mph" are names, so numbers count as ids only if they count up.
  if (numbered && numbered.every(({ id }, i) => Number(id) === Number(numbered[0].id) + i))
    return { entries: numbered };
  const rows = isTable ? tables.reduce((best, rows) => (lengthOf(rows) < lengthOf(best) ? rows : best)) : filled;
  return { entries: rows.map(({ place, cells }) => ({ place, name: cells.find(Boolean) })) };
}

const inOneRow = (name: string, i: number): Entry => ({ place: `Column ${i + 1}`, name });
const lengthOf = (rows: Row[]): number => rows.reduce((sum, { cells }) => sum + cells.join('').length, 0);

function rowsOf(text: string, delimiter: string): Row[] {
  // Papa Parse would take a quote after a space for text.
  const tight = text.replaceAll(`${delimiter} "`, `${delimiter}"`);
  const { data } = Papa.parse<string[]>(tight, { delimiter, newline: '\n' });
  return data
    .map((cells, i) => ({ place: `Line ${i + 1}`, cells: cells.map((cell) => cell.trim().replace(/^="(.*)"$/, '$1')) }))
    .filter(({ cells }) => cells.some(Boolean) && !COMMENT.test(cells[0] === '#' ? '' : cells[0]));
}

/** The rows below the one that names the most fields, one of which must be the name. */
function underHeadings(rows: Row[]): (Entries & { fields: number }) | undefined {
  const candidates = rows.slice(0, LAST_HEADING_ROW).map(({ cells }, index) => ({ index, found: findFields(cells) }));
  const count = ({ found }: (typeof candidates)[number]) => Object.keys(found).length;
  // Alone on its line, below a title, “label” may be a class. “name” hardly is.
  const isSurely = (index: number) => rows[index].cells.some((cell) => /^(\w+[ _])?names?$/i.test(cell));
  const [best] = candidates
    .filter((one) => one.found.name !== undefined && (one.index === 0 || count(one) > 1 || isSurely(one.index)))
    .sort((a, b) => count(b) - count(a));
  if (!best) return undefined;
  const headings = String(rows[best.index].cells);
  const body = rows.slice(best.index + 1).filter(({ cells }) => String(cells) !== headings);
  const entries = body.map(({ place, cells }) => entryOf(place, best.found, cells));
  // A total or a note below the table has no id, or no name.
  const isClass = ({ id, name }: Entry) => name && (best.found.id === undefined || wholeNumberOf(id) !== undefined);
  const isRemark = (entry: Entry, i: number) =>
    !isClass(entry) &&
    (body[i].cells.filter(Boolean).length === 1 || /^(total|sum)\b/i.test(body[i].cells.find(Boolean)!));
  const end = entries.findLastIndex((entry, i) => !isRemark(entry, i)) + 1 || entries.length;
  const below = body.slice(end).map(({ place, cells }) => `${place} was left out: “${cells.find(Boolean)}”.`);
  const heading =
    count(best) > 1 ? [] : [`The classes were taken to begin below ${rows[best.index].place.toLowerCase()}.`];
  return { entries: entries.slice(0, end), notes: [...heading, ...below], fields: count(best) };
}

/** With no headings: one column of text, beside whole numbers or colours. */
function byContent(rows: Row[]): Entries | undefined {
  const fields: Partial<Record<Field, number>> = {};
  const numbers: number[] = [];
  for (const column of rows[0].cells.keys()) {
    const cells = rows.map(({ cells }) => cells[column] ?? '');
    if (!cells.some(Boolean)) continue;
    if (cells.every((cell) => /^(#|rgb|[([]?\d+\D+\d)/i.test(cell) && colourOf(cell))) fields.colour ??= column;
    else if (cells.every((cell) => wholeNumberOf(cell) !== undefined)) numbers.push(column);
    else if (fields.name === undefined) fields.name = column;
    else return undefined;
  }
  if (fields.name === undefined || numbers.length > 4) return undefined;
  if (numbers.length >= 3) [fields.red, fields.green, fields.blue] = numbers.splice(-3);
  [fields.id, fields.key] = numbers;
  const read = Object.entries(fields).filter(([, column]) => column !== undefined);
  const order = read.sort(([, a], [, b]) => a - b).map(([field]) => field);
  const notes = [`The columns have no headings, and were read as: ${order.join(', ')}.`];
  return { entries: rows.map(({ place, cells }) => entryOf(place, fields, cells)), notes };
}
