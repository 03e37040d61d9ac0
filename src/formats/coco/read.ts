/** COCO instances and panoptic segments, and ST-COCO, in one file or in one for each split. */
import * as v from 'valibot';
import type { Size } from '../../base/geometry.ts';
import type { Importer } from '../contract.ts';
import { localPath } from '../files/names.ts';
import { checkShape } from '../files/text.ts';
import { listSome } from '../reading/wording.ts';
import { OCCLUDED, type Stated, statedOfShape } from '../tracks/attributes.ts';
import { joinClassLists } from '../tracks/classes.ts';
import * as records from '../tracks/coco-records.ts';
import { importTracks } from '../tracks/import-tracks.ts';
import { boxOutline, type Outline } from '../tracks/outlines.ts';
import type { Segment, ImportedTrack } from '../tracks/segments.ts';
import { checkOneEach, placeImages } from './images.ts';
import { type PanopticFrame, readPanoptic } from './panoptic.ts';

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
const DEGREES = v.fallback(NUMBER, 0);
const PATH = v.pipe(v.string(), v.transform(localPath));

const IMAGE = v.object({
  id: ID,
  file_name: PATH,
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
  /** CVAT also puts here the track, a box's rotation, and whether it is a key frame. */
  attributes: ATTRIBUTES,
  /** These two are panoptic. */
  file_name: v.fallback(v.optional(PATH), undefined),
  segments_info: v.nullish(v.array(v.object({ id: NUMBER, category_id: v.nullish(ID) }))),
});
const DOCUMENT = v.object({ images: v.array(IMAGE), annotations: v.array(ANNOTATION), ...records.CATALOGUE });
type Annotation = v.InferOutput<typeof ANNOTATION>;

export const cocoImporter: Importer = {
  id: 'coco',
  async read(job, files, clip, options) {
    const found = (await records.jsonFiles(job, files)).filter(
      ({ content }) => 'images' in content && 'annotations' in content,
    );
    if (found.length === 0) return undefined;
    const named = found.filter(({ file }) => records.namesClip(file.path, clip));
    const documents = (named.length > 0 ? named : found).map(({ file, content }) => {
      const document = checkShape(DOCUMENT, content, file, 'COCO');
      return { ...document, path: file.path, images: document.images.map((image) => ({ ...image, path: file.path })) };
    });
    const name = listSome(documents.map(({ path }) => path));
    const images = documents.flatMap((document) => document.images);
    const { frameOf, placements, notes } = placeImages(name, images, clip, options);
    const others = found.filter((one) => named.length > 0 && !named.includes(one)).map(({ file }) => file.path);
    if (others.length > 0) notes.push(`Left out, as they are for other clips: ${listSome(others)}.`);

    const segments: Segment[] = [];
    const panoptic: PanopticFrame[] = [];
    const labelled = new Map<(typeof images)[0], number>();
    for (const document of documents) {
      const { path } = document;
      const imageOf = new Map(document.images.map((image) => [image.id, image]));
      const describe = records.trackDescriber(document);
      const loose = (category?: string | null): ImportedTrack => {
        const track = describe('', category);
        return { ...track, key: `class ${track.category ?? category}`, isLoose: true };
      };
      for (const [i, annotation] of document.annotations.entries()) {
        const image = imageOf.get(annotation.image_id);
        const frame = image && frameOf.get(image);
        if (!image || frame === undefined) continue;
        const { category_id: category, segments_info: listed, attributes } = annotation;
        const outline = outlineOf(annotation, records.statedSize(image, clip));
        if (listed) {
          const picture = annotation.file_name ?? image.file_name.replace(/(\.\w+)?$/, '.png');
          panoptic.push({
            frame,
            path,
            picture,
            segments: listed.map(({ id, category_id }) => ({ id, track: loose(category_id) })),
          });
        } else if (outline) {
          const key = trackKeyOf(annotation);
          const track = key ? describe(key, category) : loose(category);
          const isInterpolated = attributes.get('keyframe') === false;
          segments.push({
            frame,
            path,
            place: `Annotation ${i + 1}`,
            outline,
            track,
            isInterpolated,
            stated: statedOf(annotation),
          });
        }
        if (listed || outline) labelled.set(image, frame);
      }
    }
    checkOneEach([...labelled], clip);

    const { segments: painted, picturesRead } = await readPanoptic(job, panoptic, files);
    const lists = documents.map((document) => records.classesIn(document, document.annotations) ?? []);
    const classes = lists.reduce(joinClassLists);
    const masks = await importTracks(job, name, [...segments, ...painted], clip, notes, {
      tagged: [...frameOf].map(([{ attributes: stated }, frame]) => ({ frame, stated })),
      classes,
      boxesAre: options.boxesAre,
    });
    return { ...masks, placements, picturesRead };
  },
};

function outlineOf({ segmentation, bbox, attributes }: Annotation, size: Size): Outline | undefined {
  const mask = records.outlineOf(segmentation, size);
  if (mask || bbox?.length !== 4) return mask;
  const [x, y, width, height] = bbox;
  return boxOutline(size, { x, y, width, height }, v.parse(DEGREES, attributes.get('rotation')));
}

function trackKeyOf({ id_track, track_id, instance_id, attributes }: Annotation): string | undefined {
  const key = id_track ?? track_id ?? instance_id ?? v.parse(TRACK, attributes.get('track_id'));
  return key && key !== '-1' ? key : undefined;
}

/** Occlusion is written as a truth value, or as 0 or 1. Any other value is an attribute like the rest. */
function statedOf({ attributes, occluded }: Annotation): Stated {
  const flag = attributes.get(OCCLUDED) ?? occluded;
  if (!v.is(v.union([v.boolean(), v.picklist([0, 1])]), flag)) return statedOfShape(attributes, undefined);
  return statedOfShape(
    [...attributes].filter(([name]) => name !== OCCLUDED),
    Boolean(flag),
  );
}
