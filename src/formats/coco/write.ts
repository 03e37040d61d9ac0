/** COCO instances, and ST-COCO, which adds a video and a frame number to each image and a track to each annotation. */
import { attributesAt } from '../../base/attributes.ts';
import type { Job } from '../../base/job.ts';
import { runsOfMask } from '../../masks/rle.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { Exporter, ExportOptions, ExportSource } from '../contract.ts';
import { frameFileName, safeFileName } from '../files/names.ts';
import { textStream, toJson } from '../files/text.ts';
import { traceMask } from '../polygons/trace.ts';
import { OCCLUDED, shapeAttributes } from '../tracks/attributes.ts';
import * as records from '../tracks/coco-records.ts';
import { eachFrame, masksOrEmpty, sizeOfFrame } from '../writing/export-frames.ts';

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
