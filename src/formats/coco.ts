/** COCO instances, and ST-COCO, which adds a video and a frame number to each image and a track to each annotation. */
import * as v from 'valibot';
import { attributesAt } from '../base/attributes.ts';
import type { InputFile } from '../base/files.ts';
import type { Job } from '../base/job.ts';
import { runsOfMask } from '../masks/rle.ts';
import type { ObjectId } from '../masks/types.ts';
import type {
  ClipLayout,
  Exporter,
  ExportOptions,
  ExportSource,
  Importer,
  ImportOptions,
  Placement,
} from './contract.ts';
import { eachFrame, masksOrEmpty, sizeOfFrame } from './writing/export-frames.ts';
import {
  findFrameNames,
  matchFiles,
  type Matching,
  matchNames,
  matchNumbers,
  ofThisClip,
} from './reading/frame-matching.ts';
import { folderOf, foldName, frameFileName, groupBy, localPath, safeFileName } from './files/names.ts';
import { traceMask } from './polygons/trace.ts';
import { checkShape, textStream, toJson } from './files/text.ts';
import { OCCLUDED, shapeAttributes, type Stated, statedOfShape } from './tracks/attributes.ts';
import * as records from './tracks/coco-records.ts';
import { importTracks, type Segment } from './tracks/import-tracks.ts';

const { ID, NUMBER } = records;

/** As a Map, since a name may be `__proto__`. Other tools put lists here, which are passed over. */
const ATTRIBUTES = v.pipe(
  v.optional(v.unknown(), {}),
  v.transform((given): Stated => {
    const entries = typeof given === 'object' && given !== null && !Array.isArray(given) ? Object.entries(given) : [];
    return new Map(entries.map(([name, value]) => [name, value ?? undefined]));
  }),
);
const TRACK = v.fallback(v.nullish(ID), undefined);

const IMAGE = v.object({
  id: ID,
  file_name: v.pipe(v.string(), v.transform(localPath)),
  width: v.nullish(NUMBER),
  height: v.nullish(NUMBER),
  video: v.nullish(ID),
  video_id: v.nullish(ID),
  frame_number: v.nullish(NUMBER),
  /** The frame's tags. */
  attributes: ATTRIBUTES,
});
const ANNOTATION = v.object({
  image_id: ID,
  category_id: v.nullish(ID),
  segmentation: records.SEGMENTATION,
  bbox: records.BOX,
  id_track: v.nullish(ID),
  track_id: v.nullish(ID),
  instance_id: v.nullish(ID),
  /** ST-COCO's. */
  occluded: v.optional(v.unknown()),
  /** CVAT also puts the track here. */
  attributes: ATTRIBUTES,
});
const DOCUMENT = v.object({ images: v.array(IMAGE), annotations: v.array(ANNOTATION), ...records.CATALOGUE });
type Image = v.InferOutput<typeof IMAGE>;

/** The fields that a dialect adds. */
interface Dialect {
  image(source: ExportSource, frame: number): object;
  annotation(id: ObjectId, occluded: boolean): object;
}

export const cocoExporter = exporter(
  'coco',
  'COCO',
  'One JSON file with a run-length mask for each object and frame.',
  {
    image: () => ({}),
    annotation: (id) => ({ track_id: id }),
  },
);

export const stCocoExporter = exporter(
  'st-coco',
  'ST-COCO',
  'COCO with frame numbers and tracks, as SLTnet reads it.',
  {
    image: (source, frame) => ({ video: source.name, frame_number: frame }),
    annotation: (id, occluded) => ({ id_track: id, ignore: 0, occluded: Number(occluded) }),
  },
);

function exporter(id: string, label: string, description: string, dialect: Dialect): Exporter {
  return {
    id,
    label,
    description,
    extension: 'json',
    usesEdges: false,
    polygons: 'optional',
    sizeByFrame: true,
    async *write(job, source, options) {
      yield {
        path: `${safeFileName(source.name)}.json`,
        data: textStream(writeDocument(job, source, dialect, options)),
      };
    },
  };
}

async function* writeDocument(
  job: Job,
  source: ExportSource,
  dialect: Dialect,
  { polygons, tolerance = 0 }: ExportOptions,
): AsyncGenerator<string> {
  const { prefix = '' } = source;
  const { header, categoryOf } = records.catalogueOf(source);
  const info = { description: source.name, polygon_tolerance: polygons ? tolerance : undefined };
  yield `${toJson({ ...header, info }).slice(0, -1)},\n"images":[`;
  for (const frame of source.frames) {
    const { width, height } = (await source.sizeOf?.(frame)) ?? source;
    const image = { id: frame + 1, file_name: prefix + frameFileName(source, frame), width, height };
    const tags = attributesAt(source.tags, frame);
    const attributes = tags.size > 0 ? Object.fromEntries(tags) : undefined;
    yield `${frame > source.frames[0] ? ',' : ''}\n${toJson({ ...image, ...dialect.image(source, frame), attributes })}`;
  }
  yield '],\n"annotations":[';
  let count = 0;
  for (const { frame } of eachFrame(job, source)) {
    const size = await sizeOfFrame(source, frame);
    for (const [id, mask] of await masksOrEmpty(source, frame)) {
      if (!categoryOf.has(id)) continue;
      const annotation = { id: ++count, image_id: frame + 1, category_id: categoryOf.get(id), iscrowd: 0 };
      const { occluded, others } = shapeAttributes(source.attributes?.get(id), frame);
      const fields = {
        ...annotation,
        ...dialect.annotation(id, occluded),
        ...records.maskFields(runsOfMask(mask, size), size),
        attributes: Object.fromEntries([[OCCLUDED, occluded], ...others]),
      };
      const segmentation = polygons
        ? traceMask(mask, 'corners', tolerance).map(({ points }) => points.flatMap(({ x, y }) => [x, y]))
        : fields.segmentation;
      yield `${count > 1 ? ',' : ''}\n${toJson({ ...fields, segmentation })}`;
    }
  }
  yield ']}\n';
}

export const cocoImporter: Importer = {
  id: 'coco',
  async read(job, files, clip, options) {
    const found = await records.findJson(job, files, (content) => 'images' in content && 'annotations' in content);
    if (!found) return undefined;
    const { file } = found;
    const document = checkShape(DOCUMENT, found.content, file, 'COCO');
    const notes: string[] = [];
    const images = imagesOfClip(document.images, clip, file, notes);
    const { frames, placements, notes: matchingNotes } = matchImages(images, clip, options);
    const placed = new Map(images.map((image, i) => [image.id, { image, frame: frames[i] }]));
    const describe = records.trackDescriber(document);
    const untracked = new Map<string, number>();

    const segments = document.annotations.flatMap((annotation, i): Segment[] => {
      const { image, frame } = placed.get(annotation.image_id) ?? {};
      if (!image || frame === undefined) return [];
      const size = { width: image.width ?? clip.width, height: image.height ?? clip.height };
      const mask = records.outlineOf(annotation.segmentation, size);
      const outline = mask ?? records.boxOutline(annotation.bbox, size);
      if (!outline) return [];
      if (!mask) notes.push(records.BOXES_NOTE);

      const { id_track, track_id, instance_id, attributes } = annotation;
      let key = id_track ?? track_id ?? instance_id ?? v.parse(TRACK, attributes.get('track_id'));
      if (!key || key === '-1') {
        const group = `${image.id}/${annotation.category_id}`;
        untracked.set(group, (untracked.get(group) ?? 0) + 1);
        key = `${annotation.category_id}/${untracked.get(group)}`;
        if (images.length > 1) notes.push('Annotations with no track were linked by category and order.');
      }
      const track = describe(key, annotation.category_id);
      return [{ frame, outline, track, stated: statedOf(annotation), place: `Annotation ${i + 1}` }];
    });
    const tagged = images.flatMap(({ attributes: stated }, i) =>
      frames[i] === undefined ? [] : { frame: frames[i], stated },
    );
    const allNotes = [...new Set(notes), ...matchingNotes];
    return { ...importTracks(job, file.path, segments, clip, allNotes, { tagged }), placements };
  },
};

/** Occlusion is written as a truth value, or as 0 or 1. Any other value is an attribute like the rest. */
function statedOf({ attributes, occluded }: v.InferOutput<typeof ANNOTATION>): Stated {
  const flag = attributes.get(OCCLUDED) ?? occluded;
  if (!v.is(v.union([v.boolean(), v.picklist([0, 1])]), flag)) return statedOfShape(attributes, undefined);
  return statedOfShape(
    [...attributes].filter(([name]) => name !== OCCLUDED),
    Boolean(flag),
  );
}

function imagesOfClip(images: Image[], clip: ClipLayout, file: InputFile, notes: string[]): Image[] {
  const videos = [
    ...groupBy(images, (image) => foldName(image.video ?? (folderOf(image.file_name) || image.video_id) ?? '')),
  ];
  const frameOf = new Map(findFrameNames(pathsOf(images), clip).map((frame, i) => [images[i], frame]));
  const fitting = videos.filter(([, own]) => own.some((image) => frameOf.get(image) !== undefined));
  const together = fitting.flatMap(([, own]) => own);
  const frames = together.flatMap((image) => frameOf.get(image) ?? []);
  // Folders such as `train` and `val` share out one clip's frames, where other videos would repeat their names.
  const areSplits =
    new Set(frames).size === frames.length && together.every(({ video, video_id }) => !video && !video_id);
  const isNamed = videos.some(([name]) => name.split('/').includes(foldName(clip.name)));
  const takesAll = fitting.length === 1 || (fitting.length > 1 && areSplits && !isNamed);
  const chosen = takesAll ? together : records.chooseVideo(videos, clip, file.path, notes);
  const own = ofThisClip(chosen, ({ file_name }) => file_name, clip);
  const others = (takesAll ? images : chosen).length - own.length;
  if (others > 0) notes.push(`Images left out, as they are of other clips: ${others}.`);
  return own;
}

function pathsOf(images: Image[]): string[] {
  return images.map(({ file_name }) => file_name);
}

/** By name if all have a frame so; else by `frame_number` where the file has it; else as mask files are. */
function matchImages(
  images: Image[],
  clip: ClipLayout,
  options: ImportOptions,
): Matching & { placements?: Placement[] } {
  const numbers = images.map(({ frame_number }) => frame_number ?? undefined);
  const { frames } = matchNumbers(numbers, clip, options.firstNumber ?? 0);
  const numbered = !frames.includes(undefined);
  if (numbered && matchNames(pathsOf(images), clip).includes(undefined)) return { frames, notes: [] };
  return matchFiles(pathsOf(images), clip, options);
}
