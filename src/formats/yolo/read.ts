/** YOLO labels: a text file for each frame, with `class x y x y …` for each shape, in shares of the picture. */
import { InputError } from '../../base/errors.ts';
import { compareNames, extensionOf, type InputFile, stemOf } from '../../base/files.ts';
import type { Size } from '../../base/geometry.ts';
import type { ClipLayout, Importer } from '../contract.ts';
import { matchNames } from '../reading/frame-matching.ts';
import { besideFootage } from '../pictures/choose-files.ts';
import { readText } from '../files/text.ts';
import { BOXES_NOTE } from '../tracks/coco-records.ts';
import { placeFiles } from '../tracks/frame-files.ts';
import { importTracks, type Segment } from '../tracks/import-tracks.ts';
import { linkLoose } from '../tracks/link.ts';
import { boxPolygon, type Outline } from '../tracks/outlines.ts';
import { listSome } from '../reading/wording.ts';
import { readClassNames } from './class-names.ts';
import { PIXEL_CENTRE } from './write.ts';

const NUMBER = /^[-+]?(\d+([.,]\d*)?|\.\d+)(e[-+]?\d+)?$/i;
/** Detectors let a shape reach a little over the picture's edge. */
const OVERHANG = 0.5;
/** In pixels: what six decimals leave of a position in the largest picture. */
const ROUNDING = 0.015;

export const yoloImporter: Importer = {
  id: 'yolo',
  async read(job, files, clip, options) {
    const texts = files.filter(({ path }) => extensionOf(path) === 'txt').sort((a, b) => compareNames(a.path, b.path));
    const found: { path: string; lines: string[] }[] = [];
    const passed: InputFile[] = [];
    for (const [done, file] of texts.entries()) {
      job.advance('Reading labels', done, texts.length);
      const lines = (await readText(file).catch(() => '?'))
        .split(/\r\n?|\n/)
        .map((line) => line.replace(/#.*/, '').trim());
      if (lines.some(isYolo)) found.push({ path: file.path, lines });
      else if (lines.some(Boolean)) passed.push(file);
    }
    if (found.length === 0 || yieldsToPictures(found, besideFootage(files, options), clip)) return undefined;

    const { names, source } = await readClassNames(files);
    const { placed, placements, notes } = placeFiles(found, clip, options);
    const unread = passed.filter((file) => file !== source && /\d[^/]*$/.test(file.path)).map(({ path }) => path);
    if (unread.length > 0) notes.push(`Left out, as they are not YOLO labels: ${listSome(unread)}.`);
    // One line that ends in 1 may end on the bottom edge. If all end in whole numbers, and not only in 1, those are ids.
    const shapes = placed.flatMap(({ lines }) => lines.filter(Boolean));
    const endsInTracks =
      shapes.every((line) => /\.\d+\s+[1-9]\d*$/.test(line)) && shapes.some((line) => !/\s1$/.test(line));
    const segments = placed.flatMap(({ path, lines, frame }) =>
      lines.flatMap((line, i): Segment[] => {
        if (!line) return [];
        const place = `Line ${i + 1}`;
        const { classId, coordinates, trackId } = parseLine(line, `${place} of ${path}`, endsInTracks);
        if (coordinates.length === 4) notes.push(BOXES_NOTE);
        if (!names.has(classId)) {
          notes.push(source ? `${source.path} does not name every class.` : 'With no data.yaml, classes go by number.');
        }
        const category = names.get(classId) ?? `class ${classId}`;
        const track = { key: trackId === undefined ? category : `track ${trackId}`, number: trackId, category };
        return [{ frame, path, place, track, outline: outlineOf(coordinates, clip) }];
      }),
    );
    const name = listSome(
      found.map(({ path }) => path),
      1,
    );
    const linked = linkLoose(name, segments);
    const allNotes = [...new Set(notes), ...linked.notes];
    return { ...importTracks(job, name, linked.segments, clip, allNotes, { namedByClass: true }), placements };
  },
};

/** Beside masks, a lone table of small numbers is something else, and boxes are the poorer labels. */
function yieldsToPictures(
  found: { path: string; lines: string[] }[],
  pictures: InputFile[],
  clip: ClipLayout,
): boolean {
  const [{ path }] = found;
  const isStray = found.length === 1 && !/\d/.test(stemOf(path)) && matchNames([path], clip)[0] === undefined;
  if (isStray) return pictures.length > 0;
  const areBoxes = found.every(({ lines }) => lines.every((line) => line.split(/\s+/).length < 7));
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

/** Ultralytics appends a confidence, a track id, or both, to what it predicts. */
function parseLine(
  line: string,
  name: string,
  endsInTracks: boolean,
): { classId: number; coordinates: number[]; trackId?: number } {
  const [classId, ...values] = valuesOf(line);
  if (!Number.isInteger(classId) || classId < 0 || values.length < 4 || values.some(Number.isNaN)) {
    throw new InputError(`${name} is not YOLO, which is a class number and then x and y for each corner.`);
  }
  const last = line.split(/\s+/).at(-1)!;
  const isOdd = values.length % 2 === 1;
  const hasTrack = /^\d+$/.test(last) && (isOdd || (endsInTracks && Number(last) > 0));
  const coordinates = values.slice(0, isOdd ? -1 : hasTrack ? -2 : undefined);
  if (coordinates.length < 4 || !coordinates.every(isShare)) {
    throw new InputError(
      `${name} has coordinates outside 0 to 1. YOLO segmentation gives them as shares of the width and height; ` +
        'keypoints (YOLO pose) are not supported.',
    );
  }
  return { classId, coordinates, trackId: hasTrack ? Number(last) : undefined };
}

function outlineOf(shares: number[], { width, height }: Size): Outline {
  const values = shares.map((share, i) => share * (i % 2 ? height : width));
  if (values.length === 4) {
    const [x, y, across, down] = values;
    return { width, height, polygons: [boxPolygon(x - across / 2, y - down / 2, x + across / 2, y + down / 2)] };
  }
  const isOurs = values.every((value) => Math.abs((value % 1) - PIXEL_CENTRE) < ROUNDING);
  return { width, height, polygons: [values], throughPixels: isOurs ? 'opencv' : undefined };
}
