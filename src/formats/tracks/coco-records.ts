/** The records that COCO, ST-COCO and YouTube-VIS have in common, for reading and for writing. */
import * as v from 'valibot';
import { InputError } from '../../base/errors.ts';
import { extensionOf, type InputFile, stemOf } from '../../base/files.ts';
import type { Size } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { type ObjectRuns, runsToString } from '../../masks/rle.ts';
import type { ObjectId } from '../../masks/types.ts';
import { classesOf } from '../writing/classes.ts';
import { parentsOf } from '../writing/objects.ts';
import type { ClassInfo, ClipLayout, ExportSource } from '../contract.ts';
import { MOST_CLASSES } from '../datasets/classes.ts';
import { foldName } from '../files/names.ts';
import { isPicture } from '../pictures/choose-files.ts';
import { readJson, readText } from '../files/text.ts';
import { listSome } from '../reading/wording.ts';
import { className, listedClass } from './classes.ts';
import type { Outline } from './outlines.ts';
import type { ImportedTrack } from './segments.ts';

/** Ids are numbers in some files and strings in others. */
export const ID = v.pipe(v.union([v.number(), v.string()]), v.transform(String));
export const NUMBER = v.pipe(v.union([v.number(), v.pipe(v.string(), v.decimal())]), v.transform(Number), v.finite());
export const CLASS_NAME = v.pipe(ID, v.transform(className));
const BYTE = v.pipe(NUMBER, v.integer(), v.minValue(0), v.maxValue(255));
export const COLOUR = v.fallback(v.optional(v.tuple([BYTE, BYTE, BYTE])), undefined);
export const PARENT = v.fallback(v.optional(ID), undefined);
const COORDINATES = v.array(NUMBER);

export const BOX = v.nullish(COORDINATES);
export const SEGMENTATION = v.nullish(
  v.union([
    v.array(COORDINATES),
    COORDINATES,
    v.object({ size: v.tuple([NUMBER, NUMBER]), counts: v.union([v.string(), v.array(NUMBER)]) }),
  ]),
);

/** `tracks` is our addition, which carries names, colours and parents. Other tools use the key differently. */
export const CATALOGUE = {
  categories: v.nullish(v.array(v.object({ id: ID, name: v.nullish(CLASS_NAME) })), []),
  tracks: v.fallback(v.array(v.object({ id: ID, name: ID, color: COLOUR, parent_id: PARENT })), []),
};
type Catalogue = v.InferOutput<v.ObjectSchema<typeof CATALOGUE, undefined>>;

export interface JsonFile {
  file: InputFile;
  content: object;
}

/** Beside pictures, a file that is not JSON at all is passed over, unless it is named as one or holds labels. */
export async function jsonFiles(job: Job, files: InputFile[]): Promise<JsonFile[]> {
  const pictures = new Set(files.filter(isPicture).map(({ path }) => stemOf(path)));
  const candidates = files.filter(({ path }) => extensionOf(path) === 'json');
  const found: JsonFile[] = [];
  for (const [done, file] of candidates.entries()) {
    job.advance('Reading labels', done, candidates.length);
    const content = await readJson(file).catch(async (error: unknown) => {
      if (!(error instanceof InputError) || pictures.size === 0 || pictures.has(stemOf(file.path))) throw error;
      if (/"(annotations|categories|shapes|masklet)"/.test(await readText(file).catch(() => ''))) throw error;
    });
    if (typeof content === 'object' && content !== null) found.push({ file, content });
  }
  return found;
}

/** The one JSON file that `isFormat` accepts. */
export async function findJson(
  job: Job,
  files: InputFile[],
  isFormat: (content: object) => boolean,
): Promise<JsonFile | undefined> {
  const found = (await jsonFiles(job, files)).filter(({ content }) => isFormat(content));
  if (found.length > 1) {
    throw new InputError(`${listSome(found.map(({ file }) => file.path))} each hold annotations. Choose one.`);
  }
  return found[0];
}

/** Whether a folder in the path, or its last part, has the clip's name. */
export function namesClip(path: string, clip: ClipLayout): boolean {
  const names = path.split('/').flatMap((part) => [part, part.replace(/\.\w+$/, '')]);
  return names.map(foldName).includes(foldName(clip.name));
}

/** The file's only video, or the one named as the clip. A note of the others is added to `notes`. */
export function chooseVideo<Video>(
  videos: [name: string, video: Video][],
  clip: ClipLayout,
  path: string,
  notes: string[],
): Video {
  const chosen = videos.length === 1 ? videos[0] : videos.find(([name]) => namesClip(name, clip));
  const others = videos.filter((video) => video !== chosen).map(([name]) => `"${name}"`);
  if (chosen && others.length > 0) notes.push(`Left out, as they are other videos: ${listSome(others)}.`);
  if (chosen) return chosen[1];
  if (videos.length === 0) throw new InputError(`${path} lists no frames.`);
  const names = listSome(others);
  throw new InputError(`${path} covers several videos (${names}), and none is named "${clip.name}" as this clip is.`);
}

/** Looks up what the file says of a track. */
export function trackDescriber({
  categories,
  tracks,
}: Catalogue): (key: string, categoryId?: string | null) => ImportedTrack {
  const categoryOf = new Map(categories.map(({ id, name }) => [id, name || undefined]));
  const listed = new Map(tracks.map((track) => [track.id, track]));
  return (key, categoryId) => {
    const { name, color: colour, parent_id: parent } = listed.get(key) ?? {};
    const category = categoryOf.get(categoryId ?? '');
    const number = /^\d+$/.test(key) ? Number(key) : undefined;
    return {
      key,
      number,
      name,
      colour,
      category: category === className(name ?? '') ? undefined : category,
      knownAs: key,
      parent,
    };
  };
}

/** All of a file's categories, by id. Roboflow lists a name twice, and then the id that is `used` counts. */
export function classesIn({ categories }: Catalogue, used: { category_id?: string | null }[]): ClassInfo[] | undefined {
  const isUsed = new Set(used.map(({ category_id }) => category_id));
  const idOf = new Map<string, number | undefined>();
  for (const { id, name } of categories) {
    if (name && (!idOf.has(name) || isUsed.has(id))) idOf.set(name, /^\d{1,15}$/.test(id) ? Number(id) : undefined);
  }
  if (idOf.size === 0 || idOf.size > MOST_CLASSES) return undefined;
  return [...idOf]
    .sort(([, a = 0], [, b = 0]) => a - b)
    .map(([name, cocoId], place) => ({ ...listedClass(name, place), cocoId }));
}

/** Tools that never opened a picture give its size as 0, or not at all. */
export function statedSize({ width, height }: { width?: number | null; height?: number | null }, clip: Size): Size {
  return { width: width || clip.width, height: height || clip.height };
}

/** `size` is that of the picture, which polygons do not state. */
export function outlineOf(
  segmentation: v.InferOutput<typeof SEGMENTATION>,
  { width, height }: Size,
): Outline | undefined {
  if (!segmentation) return undefined;
  if ('counts' in segmentation) {
    return { width: segmentation.size[1], height: segmentation.size[0], counts: segmentation.counts };
  }
  if (segmentation.flat().length === 0) return undefined;
  // Some tools write a lone polygon without the list around it.
  const polygons = segmentation.every((part) => Array.isArray(part)) ? segmentation : [segmentation];
  return { width, height, polygons };
}

export function catalogueOf(source: ExportSource): { header: object; categoryOf: Map<ObjectId, number> } {
  const { name, objects } = source;
  const { classes, placeOf } = classesOf(source);
  const taken = new Set(classes.map(({ cocoId }) => cocoId));
  const ids = classes.map(({ cocoId }, place) => {
    let id = cocoId ?? place + 1;
    while (cocoId === undefined && taken.has(id)) id++;
    taken.add(id);
    return id;
  });
  const categoryOf = new Map([...placeOf].map(([object, place]) => [object, ids[place]]));
  const parentOf = parentsOf(source);
  const header = {
    info: { description: name },
    licenses: [],
    categories: classes.map(({ name }, place) => ({ id: ids[place], name, supercategory: 'object' })),
    tracks: objects.map(({ id, name, colour }) => ({
      id,
      name,
      color: colour,
      category_id: categoryOf.get(id),
      parent_id: parentOf.get(id),
    })),
  };
  return { header, categoryOf };
}

export function maskFields({ runs, area, bounds }: ObjectRuns, { width, height }: Size): MaskFields {
  const bbox = [bounds.x, bounds.y, bounds.width, bounds.height];
  return { segmentation: { size: [height, width], counts: runsToString(runs) }, bbox, area };
}

export interface MaskFields {
  segmentation: { size: number[]; counts: string };
  bbox: number[];
  area: number;
}
