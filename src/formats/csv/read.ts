/** Our own table of measures, as boxes with their names, classes and attributes. */
import Papa from 'papaparse';
import { InputError } from '../../base/errors.ts';
import { extensionOf, type InputFile } from '../../base/files.ts';
import type { Importer } from '../contract.ts';
import { readText } from '../files/text.ts';
import { besideFootage } from '../pictures/choose-files.ts';
import { matchNumbers, outsideNotes } from '../reading/frame-matching.ts';
import type { Stated } from '../tracks/attributes.ts';
import { className } from '../tracks/classes.ts';
import { chooseVideo } from '../tracks/coco-records.ts';
import { importTracks } from '../tracks/import-tracks.ts';
import { boxOutline } from '../tracks/outlines.ts';
import { checkBoxCount, firstRepeat, type Segment } from '../tracks/segments.ts';
import { attributeOf, BOX_COLUMNS, COLUMNS, textOf, valueOf } from './cells.ts';

const NEEDED = ['frame', 'object', ...BOX_COLUMNS];
/** The row of column names, wherever it is, and what stands between its cells. */
const HEADER = /^(?=.*\bbox[_ ]height\b)(?=.*\bobject\b).*?\bbox[_ ]x"? *([,;\t|])/im;
const SEARCHED_CHARACTERS = 4000;

export const csvImporter: Importer = {
  id: 'csv',
  async read(job, files, clip, options) {
    const tables: [string, { file: InputFile; text: string; header: RegExpExecArray }][] = [];
    for (const file of files.filter(({ path }) => ['csv', 'tsv'].includes(extensionOf(path)))) {
      // Beside masks, boxes are the poorer labels.
      if (besideFootage(files, options).length > 0) return undefined;
      const text = (await readText(file)).replace(/\r+\n?/g, '\n');
      const header = HEADER.exec(text.slice(0, SEARCHED_CHARACTERS));
      if (header) tables.push([file.path, { file, text, header }]);
    }
    if (tables.length === 0) return undefined;
    const notes: string[] = [];
    const { file, text, header } = chooseVideo(tables, clip, 'The set of tables', notes);
    checkBoxCount(file.path, text.trimEnd().split('\n').length - 1);
    const firstRow = text.slice(0, header.index).split('\n').length + 1;
    const [head, ...rows] = Papa.parse<string[]>(text.slice(header.index), {
      delimiter: header[1],
      newline: '\n',
    }).data;
    const folded = head.map((cell) => cell.trim().toLowerCase().replace('box ', 'box_'));
    const placeOf = (column: string): number => folded.indexOf(column);
    const own = new Set(COLUMNS.map(placeOf));
    const others = head.flatMap((cell, place) =>
      own.has(place) || !cell.trim() ? [] : { place, ...attributeOf(textOf(cell)) },
    );

    const lines = rows.flatMap((cells, i) => {
      if (cells.every((cell) => cell.trim() === '')) return [];
      const place = `Row ${firstRow + i}`;
      const numbers = NEEDED.map((column, nth) => {
        const value = valueOf(cells[placeOf(column)] ?? '');
        if (typeof value === 'number' && (nth > 1 || Number.isInteger(value))) return value;
        throw new InputError(`${place} of ${file.path} has no ${nth > 1 ? '' : 'whole '}number as its ${column}.`);
      });
      return { place, cells, numbers };
    });
    const numbers = lines.map(({ numbers: [frame] }) => frame);
    const { frames } = matchNumbers(numbers, clip, options.firstNumber ?? 0);
    notes.push(...outsideNotes(numbers, frames));

    const segments: Segment[] = [];
    const tagged: { frame: number; stated: Stated }[] = [];
    for (const [
      i,
      {
        place,
        cells,
        numbers: [, id, x, y, width, height],
      },
    ] of lines.entries()) {
      const frame = frames[i];
      if (frame === undefined) continue;
      const [name, category] = ['name', 'class'].map((column) => textOf(cells[placeOf(column)] ?? ''));
      const track = {
        key: String(id),
        number: id,
        name: name || undefined,
        category: className(category) || undefined,
      };
      const stated = (ofFrame: boolean): Stated =>
        new Map(
          others.filter(({ isTag }) => isTag === ofFrame).map((one) => [one.name, valueOf(cells[one.place] ?? '')]),
        );
      const size = (clip.mixedSizes && (await clip.sizeOf?.(frame))) || clip;
      segments.push({ frame, place, track, outline: boxOutline(size, { x, y, width, height }), stated: stated(false) });
      tagged.push({ frame, stated: stated(true) });
    }
    const repeat = firstRepeat(segments);
    if (repeat) {
      throw new InputError(
        `${repeat.place} of ${file.path} gives object ${repeat.track.number} a second box on one frame.`,
      );
    }
    return importTracks(job, file.path, segments, clip, notes, { tagged, boxesAre: options.boxesAre });
  },
};
