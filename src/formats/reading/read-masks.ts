import { InputError } from '../../base/errors.ts';
import { baseName, extensionOf, type InputFile } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import type { ClipLayout, Importer, ImportOptions, MaskImport, Placement } from '../contract.ts';
import { besideFootage } from '../pictures/choose-files.ts';
import { unsupportedIn } from './unsupported.ts';
import { framesText, listSome } from './wording.ts';
import { readText } from '../files/text.ts';
import { expandZips } from '../files/zip.ts';

/** Up to this many files are each named with their frame. */
const LISTED_FILES = 8;
const INSPECTED_TEXTS = 20;

const isText = ({ path }: InputFile): boolean => ['txt', 'xml', 'json', 'csv'].includes(extensionOf(path));

/** With the first of `importers` that knows the files, zipped or not. */
export async function readWith(
  importers: readonly Importer[],
  job: Job,
  files: InputFile[],
  clip: ClipLayout,
  options: ImportOptions,
): Promise<MaskImport> {
  checkOptions(options, clip);
  const expanded = await expandZips(files);
  for (const importer of importers) {
    const masks = await importer.read(job, expanded, clip, options).catch(async (error: unknown) => {
      // Beside labels that cannot be read, the frames are no masks either, and that is not the news.
      throw (error instanceof InputError && importer.isLastResort && (await refusalOf(expanded))) || error;
    });
    if (!masks) continue;
    const read = new Set(masks.picturesRead);
    const beside = importer.readsPictures ? [] : besideFootage(expanded, options);
    const unused = beside.map(({ path }) => path).filter((path) => !read.has(path));
    const notes = unused.length > 0 ? [`Not read, as there are annotation files: ${listSome(unused, 2)}.`] : [];
    return { ...masks, notes: [...(options.asks ? [] : [whereTheyWent(masks)]), ...notes, ...masks.notes] };
  }
  if (expanded.length === 1 && expanded[0].size === 0) throw new InputError(`${expanded[0].path} is empty.`);
  // Importers pass over text that they cannot decode, as it may not be theirs. This throws the cause.
  for (const file of expanded.filter(isText).slice(0, INSPECTED_TEXTS)) await readText(file);
  const where = files.length > 0 ? ` in ${listSome(files.map(({ path }) => path))}` : '';
  throw (
    (await refusalOf(expanded)) ??
    new InputError(
      `No masks were found${where}. Masks are PNG, JPEG, BMP, WebP, TIFF or EXR pictures, NumPy arrays, a video, ` +
        'or COCO, ST-COCO, YouTube-VIS, MOT, MOTS, YOLO, CVAT, LabelMe, Label Studio or SA-V files.',
    )
  );
}

async function refusalOf(files: InputFile[]): Promise<InputError | undefined> {
  const known = await unsupportedIn(files);
  return known && new InputError(`${known.problem} ${known.advice}`);
}

function checkOptions(
  { firstNumber, masksAre, boxesAre, frameOf = {} }: ImportOptions,
  { frameNames }: ClipLayout,
): void {
  if (firstNumber !== undefined && !Number.isSafeInteger(firstNumber)) {
    throw new InputError(`The first number must be a whole number, not ${firstNumber}.`);
  }
  if (masksAre !== undefined && !['matte', 'labels'].includes(masksAre)) {
    throw new InputError(`Masks are "matte" or "labels", not "${masksAre}".`);
  }
  if (boxesAre !== undefined && !['prompts', 'masks'].includes(boxesAre)) {
    throw new InputError(`Boxes are "prompts" or "masks", not "${boxesAre}".`);
  }
  for (const [path, frame] of Object.entries(frameOf)) {
    if (frame === null || (Number.isInteger(frame) && frame in frameNames)) continue;
    throw new InputError(`${path} cannot go to frame ${frame}: the frames are 0 to ${frameNames.length - 1}.`);
  }
}

function whereTheyWent({ placements = [], frames }: MaskImport): string {
  const placed = placements.filter(({ frame }) => frame !== undefined).sort((a, b) => a.frame! - b.frame!);
  if (placed.length === 0) return `The masks went to ${framesText(frames)}, counted from 0.`;
  const isUnique = new Set(placed.map(({ path }) => baseName(path))).size === placed.length;
  const tell = ({ path, frame, last = frame }: Placement): string =>
    `${isUnique ? baseName(path) : path} → ${last === frame ? `frame ${frame}` : `frames ${frame} to ${last}`}`;
  if (placed.length <= LISTED_FILES) return `${placed.map(tell).join(', ')}.`;
  const all = framesText([...new Set(placed.map(({ frame }) => frame!))]);
  return `${placed.length} files went to ${all}: ${tell(placed[0])}, ${tell(placed[1])}, … ${tell(placed[placed.length - 1])}.`;
}
