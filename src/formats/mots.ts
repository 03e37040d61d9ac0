/** MOTS text: `frame object-id class-id height width run-lengths` on each line. */
import { InputError } from '../base/errors.ts';
import { extensionOf, type InputFile, stemOf } from '../base/files.ts';
import type { Job } from '../base/job.ts';
import { encodeRuns, runsToString } from '../masks/rle.ts';
import type { ObjectId } from '../masks/types.ts';
import { classesOf } from './writing/classes.ts';
import type { Exporter, ExportSource, Importer } from './contract.ts';
import { eachFrame, labelsOrEmpty } from './writing/export-frames.ts';
import { checkIdsFit } from './writing/objects.ts';
import { frameNumbers, matchNumbers, outsideNotes } from './reading/frame-matching.ts';
import { safeFileName } from './files/names.ts';
import { besideFootage } from './pictures/choose-files.ts';
import { linesOf, readText, textStream } from './files/text.ts';
import { chooseVideo } from './tracks/coco-records.ts';
import { classesByNumber, numberedClass } from './tracks/classes.ts';
import { importTracks } from './tracks/import-tracks.ts';
import type { Segment } from './tracks/segments.ts';

/** The classes that the format names. */
const [CAR, PEDESTRIAN, IGNORED] = [1, 2, 10];
const CATEGORIES = new Map([
  [CAR, 'car'],
  [PEDESTRIAN, 'pedestrian'],
]);
const IDS_PER_CLASS = 1000;
const LINE = /^(\d+)\s+(\d+)\s+(\d+)\s+(\d+)\s+(\d+)\s+(\S+)$/;

export const motsExporter: Exporter = {
  id: 'mots',
  label: 'MOTS',
  description: 'One text file with a line for each object and frame, as in KITTI MOTS.',
  extension: 'txt',
  usesEdges: false,
  async *write(job, source) {
    checkIdsFit(source, 'MOTS', IDS_PER_CLASS - 1);
    yield { path: `${safeFileName(source.name)}.txt`, data: textStream(writeLines(job, source)) };
  },
};

async function* writeLines(job: Job, source: ExportSource): AsyncGenerator<string> {
  const numbers = frameNumbers(source);
  const classOf = classIds(source);
  for (const { frame } of eachFrame(job, source)) {
    for (const [id, { runs }] of encodeRuns(await labelsOrEmpty(source, frame))) {
      const classId = classOf.get(id);
      if (!classId) continue;
      const fields = [numbers[frame], classId * IDS_PER_CLASS + id, classId, source.height, source.width];
      yield `${fields.join(' ')} ${runsToString(runs)}\n`;
    }
  }
}

/** Other classes take the free ids from 3, in the order of their list. An object with no class or name is a pedestrian. */
function classIds(source: ExportSource): Map<ObjectId, number> {
  const { classes, placeOf } = classesOf(source);
  let last = PEDESTRIAN;
  const ids = classes.map(({ name }) => {
    if (/^cars?( \d+)?$/i.test(name)) return CAR;
    if (/^(pedestrians?|person|people)( \d+)?$|^object \d+$/i.test(name)) return PEDESTRIAN;
    return (last += last + 1 === IGNORED ? 2 : 1);
  });
  return new Map([...placeOf].map(([id, place]) => [id, ids[place]]));
}

export const motsImporter: Importer = {
  id: 'mots',
  isLastResort: true,
  async read(job, files, clip, { firstNumber }) {
    const candidates = await findTexts(files);
    if (candidates.length === 0) return undefined;
    const named = candidates.map((file): [string, InputFile] => [stemOf(file.path), file]);
    const otherVideos: string[] = [];
    const file = chooseVideo(named, clip, 'The set of MOTS files', otherVideos);
    const lines = parseLines(await readText(file), file.path);
    const numbers = lines.map(({ frame }) => frame);
    const { frames, notes } = matchNumbers(numbers, clip, firstNumber);
    notes.push(...outsideNotes(numbers, frames));
    if (lines.some(({ classId }) => classId === IGNORED)) notes.push('Regions marked "ignore" were left out.');
    const segments = lines.flatMap((line, i) => {
      const frame = frames[i];
      return frame === undefined || line.classId === IGNORED ? [] : [{ ...line, frame }];
    });
    const used = segments.map(({ classId }) => classId);
    const classes = classesByNumber(CATEGORIES, used, CAR)?.filter(({ name }) => name !== numberedClass(IGNORED));
    return importTracks(job, file.path, segments, clip, [...otherVideos, ...notes], { classes });
  },
};

/** Among other files, a text file must show that it is MOTS. Alone, it gets to hear what is wrong with it. */
async function findTexts(files: InputFile[]): Promise<InputFile[]> {
  const texts = files.filter(({ path }) => extensionOf(path) === 'txt');
  if (texts.length === 1 && besideFootage(files, { defaultFrame: 0 }).length === 0) return texts;
  const found: InputFile[] = [];
  for (const file of texts) {
    const text = await readText(file).catch(() => '');
    if (LINE.test(/\S.*/.exec(text)?.[0].trim() ?? '')) found.push(file);
  }
  return found;
}

/** `frame` is still the file's own number. */
function parseLines(text: string, path: string): (Segment & { classId: number })[] {
  return linesOf(text).flatMap((line, i) => {
    if (line.trim() === '') return [];
    const place = `Line ${i + 1}`;
    const match = LINE.exec(line.trim());
    if (!match) {
      throw new InputError(
        `${place} of ${path} is not MOTS, which is: frame, object, class, height, width, run lengths.`,
      );
    }
    const [frame, id, classId, height, width] = match.slice(1, 6).map(Number);
    const track = {
      key: `${classId}/${id}`,
      number: id % IDS_PER_CLASS,
      category: CATEGORIES.get(classId) ?? numberedClass(classId),
    };
    return [{ frame, track, place, outline: { width, height, counts: match[6] }, classId }];
  });
}
