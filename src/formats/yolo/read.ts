/** YOLO labels: a text file for each frame, with `class x y x y …` for each shape, in shares of the picture. */
import { InputError } from '../../base/errors.ts';
import { compareNames, extensionOf, type InputFile, stemOf } from '../../base/files.ts';
import { boxAround, type Size } from '../../base/geometry.ts';
import type { ClipLayout, Importer } from '../contract.ts';
import { linesOf, readText } from '../files/text.ts';
import { besideFootage } from '../pictures/choose-files.ts';
import { frameNumbers, matchNames, ofThisClip } from '../reading/frame-matching.ts';
import { wordsOf } from '../reading/name-numbers.ts';
import { listSome } from '../reading/wording.ts';
import { classesByNumber, numberedClass } from '../tracks/classes.ts';
import { placeFiles } from '../tracks/frame-files.ts';
import { importTracks } from '../tracks/import-tracks.ts';
import { boxOutline, type Outline } from '../tracks/outlines.ts';
import { checkBoxCount, firstRepeat, type Segment } from '../tracks/segments.ts';
import { readClassNames, unnamedNotes } from './class-names.ts';
import { JOIN_CENTRE, PIXEL_CENTRE } from './write.ts';

interface LabelFile {
  path: string;
  /** Without comments. Blank ones stay, for the others' numbers. */
  lines: string[];
}

interface Line {
  frame: number;
  path: string;
  place: string;
  classId: number;
  coordinates: number[];
  trackId?: number;
}

const NUMBER = /^[-+]?(\d+([.,]\d*)?|\.\d+)(e[-+]?\d+)?$/i;
/** Detectors let a shape reach a little over the picture's edge. */
const OVERHANG = 0.5;
/** In pixels: what six decimals leave of a position in the largest picture. */
const ROUNDING = 0.015;

const PREDICTIONS_NOTE =
  'The files are named as Ultralytics names its predictions, so number 1 was taken to be the first frame. ' +
  'If they count from 0, set the first number to 0 (--first-number 0).';

export const yoloImporter: Importer = {
  id: 'yolo',
  async read(job, files, clip, options) {
    const texts = files.filter(({ path }) => extensionOf(path) === 'txt').sort((a, b) => compareNames(a.path, b.path));
    const found: LabelFile[] = [];
    const blank: LabelFile[] = [];
    const passed: InputFile[] = [];
    for (const [done, file] of texts.entries()) {
      job.advance('Reading labels', done, texts.length);
      const lines = linesOf(await readText(file).catch(() => '?')).map((line) => line.replace(/#.*/, '').trim());
      if (lines.some(isYolo)) found.push({ path: file.path, lines });
      else if (lines.some(Boolean)) passed.push(file);
      else blank.push({ path: file.path, lines });
    }
    if (found.length === 0 || yieldsToPictures(found, besideFootage(files, options), clip)) return undefined;

    const name = listSome(
      found.map(({ path }) => path),
      1,
    );
    const listed = await readClassNames(files);
    const countsFromOne = options.firstNumber === undefined && arePredictions([...found, ...blank], clip);
    const { placed, placements, notes } = placeFiles(
      found,
      clip,
      countsFromOne ? { ...options, firstNumber: 1 } : options,
    );
    if (countsFromOne) notes.push(PREDICTIONS_NOTE);
    const unread = passed
      .filter((file) => file !== listed.source && /\d[^/]*$/.test(file.path))
      .map(({ path }) => path);
    if (unread.length > 0) notes.push(`Left out, as they are not YOLO labels: ${listSome(unread)}.`);

    const lines = parseFiles(name, placed);
    const used = lines.map(({ classId }) => classId);
    notes.push(...unnamedNotes(listed, used));
    const segments = lines.map(({ frame, path, place, classId, coordinates, trackId }): Segment => {
      const category = listed.names.get(classId) ?? numberedClass(classId);
      const isLoose = trackId === undefined;
      const track = { key: isLoose ? `class ${classId}` : `track ${trackId}`, isLoose, number: trackId, category };
      return { frame, path, place, track, outline: outlineOf(coordinates, clip) };
    });
    const repeat = firstRepeat(segments);
    if (repeat) {
      throw new InputError(
        `${repeat.place} of ${repeat.path} repeats track ${repeat.track.number}, so the file seems to hold several ` +
          'frames, and nothing in it tells them apart. YOLO labels need one file for each frame.',
      );
    }
    const how = { namedByClass: true, classes: classesByNumber(listed.names, used), boxesAre: options.boxesAre };
    return { ...(await importTracks(job, name, segments, clip, notes, how)), placements };
  },
};

/** Ultralytics writes `<video>_<frame>.txt`, from 1 and not padded, and no file for a frame on which it found nothing. */
function arePredictions(files: LabelFile[], clip: ClipLayout): boolean {
  const own = ofThisClip(files, ({ path }) => path, clip).filter(({ path }) => /\d/.test(stemOf(path)));
  const count = clip.frameNames.length;
  const names = own.map(({ path }) => /^(.+)_([1-9]\d*)$/.exec(stemOf(path)));
  if (!names[0] || names.some((name) => !name || name[1] !== names[0]![1] || Number(name[2]) > count)) return false;
  const numbers = frameNumbers(clip);
  const paths = own.map(({ path }) => path);
  if (numbers[count - 1] - numbers[0] >= count || matchNames(paths, clip).some((frame) => frame !== undefined))
    return false;
  const hasScores = own.some(({ lines }) => lines.some((line) => line && wordCount(line) % 2 === 0));
  return hasScores || wordsOf(names[0][1]) === wordsOf(clip.name);
}

function wordCount(line: string): number {
  return line.split(/\s+/).length;
}

/** Beside masks, a lone table of small numbers is something else, and boxes are the poorer labels. */
function yieldsToPictures(found: LabelFile[], pictures: InputFile[], clip: ClipLayout): boolean {
  const [{ path }] = found;
  const isStray = found.length === 1 && !/\d/.test(stemOf(path)) && matchNames([path], clip)[0] === undefined;
  if (isStray) return pictures.length > 0;
  const areBoxes = found.every(({ lines }) => lines.every((line) => wordCount(line) < 7));
  return areBoxes && pictures.some((picture) => /mask/i.test(picture.path));
}

function valuesOf(line: string): number[] {
  return line.split(/\s+/).map((word) => (NUMBER.test(word) ? Number(word.replace(',', '.')) : NaN));
}

function isShare(value: number): boolean {
  return value >= -OVERHANG && value <= 1 + OVERHANG;
}

function isYolo(line: string): boolean {
  const [classId, ...values] = valuesOf(line.slice(0, 200)).slice(0, 5);
  return Number.isInteger(classId) && values.length === 4 && values.every(isShare);
}

/** Ultralytics appends a confidence, a track id, or both, to what it predicts. A last 1 may be either, or an edge. */
function parseFiles(name: string, files: (LabelFile & { frame: number })[]): Line[] {
  const all = files.flatMap(({ lines }) => lines.filter(Boolean));
  checkBoxCount(name, all.length);
  const isWhole = (line: string): boolean => /\s\d+$/.test(line);
  const isOne = (line: string): boolean => /\s1$/.test(line);
  const withOne = all.filter((line) => wordCount(line) % 2 === 0);
  // An id is on a frame once, so several shapes that end in 1 on each of many frames are sure, and not one track.
  const areScores =
    !withOne.every(isWhole) ||
    (withOne.every(isOne) && files.length > 1 && files.some(({ lines }) => lines.filter(isOne).length > 1));
  const withTwo = all.filter((line) => wordCount(line) % 2 === 1);
  const endsInTracks =
    withTwo.every((line) => /\.\d+\s+[1-9]\d*$/.test(line)) &&
    (!withTwo.every(isOne) || (withTwo.length > 1 && withTwo.every((line) => wordCount(line) === 7)));
  return files.flatMap(({ path, lines, frame }) =>
    lines.flatMap((line, i) => {
      if (!line) return [];
      const place = `Line ${i + 1}`;
      const hasTrack = wordCount(line) % 2 === 1 ? endsInTracks : isWhole(line) && !(areScores && /\s[01]$/.test(line));
      return { frame, path, place, ...parseLine(line, `${place} of ${path}`, hasTrack) };
    }),
  );
}

function parseLine(line: string, name: string, hasTrack: boolean): Pick<Line, 'classId' | 'coordinates' | 'trackId'> {
  const [classId, ...values] = valuesOf(line);
  if (!Number.isInteger(classId) || classId < 0 || values.length < 4 || values.some(Number.isNaN)) {
    throw new InputError(`${name} is not YOLO, which is a class number and then x and y for each corner.`);
  }
  const isOdd = values.length % 2 === 1;
  const coordinates = values.slice(0, isOdd ? -1 : hasTrack ? -2 : undefined);
  if (coordinates.length < 4 || !coordinates.every(isShare)) {
    throw new InputError(
      `${name} has coordinates outside 0 to 1. YOLO segmentation gives them as shares of the width and height; ` +
        'keypoints (YOLO pose) are not supported.',
    );
  }
  return { classId, coordinates, trackId: hasTrack ? values.at(-1) : undefined };
}

function outlineOf(shares: number[], { width, height }: Size): Outline {
  const values = shares.map((share, i) => share * (i % 2 ? height : width));
  if (values.length === 4) {
    const [x, y, across, down] = values;
    return boxOutline({ width, height }, boxAround({ x, y }, { width: across, height: down }));
  }
  const isAt = (value: number, fraction: number): boolean => Math.abs((value % 1) - fraction) < ROUNDING;
  if (!values.every((value, i) => isAt(value, PIXEL_CENTRE) || (i % 2 === 0 && isAt(value, JOIN_CENTRE)))) {
    return { width, height, polygons: [values] };
  }
  const joins = new Set(values.flatMap((value, i) => (isAt(value, JOIN_CENTRE) ? i / 2 : [])));
  return { width, height, polygons: [values], throughPixels: 'opencv', joins };
}
