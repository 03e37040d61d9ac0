/** MOTChallenge's ground truth, results and detections: `frame,id,left,top,width,height,…` on each line. */
import { InputError } from '../../base/errors.ts';
import { extensionOf, type InputFile, stemOf } from '../../base/files.ts';
import type { ClipLayout, Importer, ImportOptions } from '../contract.ts';
import { folderOf } from '../files/names.ts';
import { linesOf, readText } from '../files/text.ts';
import { besideFootage } from '../pictures/choose-files.ts';
import { matchNumbers, matchSourceFrames, outsideNotes } from '../reading/frame-matching.ts';
import { classesByNumber, numberedClass } from '../tracks/classes.ts';
import { chooseVideo, namesClip } from '../tracks/coco-records.ts';
import { importTracks } from '../tracks/import-tracks.ts';
import { boxOutline } from '../tracks/outlines.ts';
import { checkBoxCount, firstRepeat, type Segment } from '../tracks/segments.ts';
import { readClassNames } from '../yolo/class-names.ts';
import { MOT_CLASSES } from './classes.ts';

interface Row {
  place: string;
  values: number[];
}

const [FLAG, CLASS, VISIBILITY] = [6, 7, 8];
/** With ten columns, the last three are a place in the world. */
const MOST_WITH_CLASS = 9;
const HEADER =
  /^\W*frame[^,;\t]*[,;\t][^,;\t]*id[^,;\t]*[,;\t][^,;\t]*(left|x)1?\W*[,;\t][^,;\t]*[,;\t]\W*(bb\w*_)?w(idth)?\b/i;
const CENTRES = /cent|\bcx\b/i;
/** Such as #REF! or #N/A, in place of a frame's number. It is no comment. */
const SPREADSHEET_ERROR = /^#(N\/A|[A-Z/0]+[!?])[,;\t]/;
const LONGEST_LINE = 300;

export const motImporter: Importer = {
  id: 'mot',
  async read(job, files, clip, options) {
    const candidates = await findTables(files, clip, options);
    if (candidates.length === 0) return undefined;
    const notes: string[] = [];
    const tracks = candidates.filter(({ path }) => stemOf(path) !== 'det');
    const named = (tracks.length > 0 ? tracks : candidates).map((file): [string, InputFile] => [file.path, file]);
    const file = chooseVideo(named, clip, 'The set of MOT files', notes);
    const all = parseRows(await readText(file), file.path);

    // Results have a confidence where ground truth says whether a box counts.
    const isTruth = all.every(
      ({ values }) => [0, 1].includes(values[FLAG]) && !(values[VISIBILITY] < 0 && values.length === MOST_WITH_CLASS),
    );
    const counted = all.filter(({ values }) => values[FLAG] !== 0);
    const rows = isTruth && counted.length > 0 ? counted : all;
    if (rows.length < all.length)
      notes.push(`Boxes left out, as they are marked to be ignored: ${all.length - rows.length}.`);

    const numbers = rows.map(({ values }) => values[0]);
    const frames = framesOf(numbers, clip, options, notes);
    const used = rows.map(({ values }) =>
      values.length <= MOST_WITH_CLASS && isWhole(values[CLASS]) ? values[CLASS] : undefined,
    );
    const first = isTruth && !used.includes(0) ? 1 : 0;
    const names = await namesOf(file, files, first);
    const segments = rows.flatMap(({ place, values: [, id, x, y, width, height] }, i): Segment[] => {
      const frame = frames[i];
      const classId = used[i];
      const isLoose = id < 0;
      if (frame === undefined) return [];
      const category = classId === undefined ? undefined : (names.get(classId) ?? numberedClass(classId));
      const track = {
        key: isLoose ? `class ${classId}` : `track ${id}`,
        isLoose,
        number: isLoose ? undefined : id,
        category,
      };
      return [{ frame, place, track, outline: boxOutline(clip, { x, y, width, height }) }];
    });
    const repeat = firstRepeat(segments);
    if (repeat) {
      throw new InputError(
        `${repeat.place} of ${file.path} gives object ${repeat.track.number} a second box on one frame.`,
      );
    }
    const classes = classesByNumber(
      names,
      used.filter((id) => id !== undefined),
      first,
    );
    return importTracks(job, file.path, segments, clip, notes, {
      namedByClass: true,
      classes,
      boxesAre: options.boxesAre,
    });
  },
};

/** Beside pictures, a table must be named as MOT's are, and boxes are the poorer labels beside masks. */
async function findTables(files: InputFile[], clip: ClipLayout, options: ImportOptions): Promise<InputFile[]> {
  const tables = files.filter(({ path }) => ['txt', 'csv'].includes(extensionOf(path)));
  const pictures = tables.length > 0 ? besideFootage(files, options) : [];
  const areFrames = pictures.every(({ path }) => extensionOf(path) !== 'png' || /(^|\/)img\d?\//.test(path));
  const found: InputFile[] = [];
  for (const file of areFrames ? tables : []) {
    if (pictures.length > 0 && !/^(gt|det)$/.test(stemOf(file.path)) && !namesClip(file.path, clip)) continue;
    const start = (await readText(file).catch(() => '')).trimStart().slice(0, 10 * LONGEST_LINE);
    const lines = linesOf(start).filter(holdsData);
    if (lines.filter(valuesOf).length > lines.length / 2) found.push(file);
  }
  return found;
}

function holdsData(line: string): boolean {
  if (SPREADSHEET_ERROR.test(line)) return true;
  return /^[\s,;]*[^\s,;#]/.test(line) && !/^"?sep=/.test(line) && !(HEADER.test(line) && !CENTRES.test(line));
}

function isWhole(value: number | undefined): boolean {
  return Number.isInteger(value) && value! >= 0;
}

/** Undefined unless the line is MOT's. Six columns with only spaces between them are MOTS. */
function valuesOf(line: string): number[] | undefined {
  if (line.length > LONGEST_LINE) return undefined;
  const text = line.replaceAll('"', '').replace(/#.*/, '').trim();
  const separator = [';', '\t', ','].find((one) => text.includes(one));
  const cells = text.split(separator ?? /\s+/).map((cell) => cell.trim().replace(',', '.'));
  while (cells.at(-1) === '') cells.pop();
  const values = cells.map((cell) => (cell ? Number(cell) : NaN));
  const [frame, id, ...box] = values.slice(0, 6);
  const isLong = values.length >= (separator === ',' || separator === ';' ? 6 : 7);
  return isLong && isWhole(frame) && Number.isInteger(id) && box.every(Number.isFinite) ? values : undefined;
}

function parseRows(text: string, path: string): Row[] {
  const lines = linesOf(text.trimEnd());
  checkBoxCount(path, lines.length);
  return lines.flatMap((line, i) => {
    if (!holdsData(line.slice(0, LONGEST_LINE))) return [];
    const place = `Line ${i + 1}`;
    const values = valuesOf(line);
    if (values && values[4] >= 0 && values[5] >= 0) return { place, values };
    throw new InputError(`${place} of ${path} is not MOT, which is: frame, object, left, top, width, height.`);
  });
}

function framesOf(
  numbers: number[],
  clip: ClipLayout,
  { firstNumber }: ImportOptions,
  notes: string[],
): (number | undefined)[] {
  const first = numbers.includes(0) ? 0 : 1;
  if (firstNumber === undefined && first === 0)
    notes.push('The file has a frame 0, so its frames were counted from 0.');
  const count = numbers.reduce((a, b) => Math.max(a, b)) - first + 1;
  const frames =
    firstNumber === undefined
      ? matchSourceFrames(numbers, clip, first, count)
      : matchNumbers(numbers, clip, firstNumber).frames;
  notes.push(...outsideNotes(numbers, frames));
  return frames;
}

/** By class id: those of a list beside the file, or else of MOTChallenge, if the file lies as its own do. */
async function namesOf({ path }: InputFile, files: InputFile[], first: number): Promise<Map<number, string>> {
  const near = files.filter((file) => `${folderOf(path)}/`.startsWith(folderOf(file.path)));
  const { names } = await readClassNames(near.sort((a, b) => b.path.length - a.path.length));
  const listed = names.size === 0 && first === 1 && stemOf(path) === 'gt' ? MOT_CLASSES.entries() : names;
  return new Map([...listed].map(([place, name]) => [place + first, name]));
}
