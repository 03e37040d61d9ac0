/** CVAT's XML 1.1: for video, a track of polygons for each object; for images, masks as run lengths. */
import type { Job } from '../../base/job.ts';
import { sharedArea } from '../../masks/cropped.ts';
import type { CroppedMask, Masks, ObjectId, ObjectInfo } from '../../masks/types.ts';
import type { Exporter, ExportOptions, ExportSource } from '../contract.ts';
import { eachFrame, masksOrEmpty, sizeOfFrame } from '../writing/export-frames.ts';
import { parentsOf } from '../writing/objects.ts';
import { frameFileName, safeFileName } from '../files/names.ts';
import { joinParts } from '../polygons/join.ts';
import { traceMask } from '../polygons/trace.ts';
import { TextSpool, textStream } from '../files/text.ts';
import { shapeAttributes } from '../tracks/attributes.ts';
import { rowRunsOf } from '../tracks/outlines.ts';
import { element, fieldElements, openTag } from '../files/xml.ts';
import { attributeElement, attributeElements, type Spec, specsOf, tagElements } from './attributes.ts';
import { labelElement, labelsComment, labelsOf } from './labels.ts';

/** The attributes of each label. A part names its parent by an id of ours, as CVAT gives tracks new numbers. */
export const ATTRIBUTES = { name: 'name', id: 'object_id', parent: 'parent_id' } as const;

export const cvatExporter: Exporter = {
  id: 'cvat',
  label: 'CVAT for video',
  description: 'One XML file with a track of polygons for each object.',
  extension: 'xml',
  usesEdges: false,
  polygons: 'always',
  async *write(job, source, options) {
    yield { path: `${safeFileName(source.name)}.xml`, data: textStream(writeTracks(job, source, options)) };
  },
};

export const cvatImagesExporter: Exporter = {
  id: 'cvat-images',
  label: 'CVAT for images',
  description: 'One XML file with the masks of each frame.',
  extension: 'xml',
  usesEdges: false,
  polygons: 'optional',
  sizeByFrame: true,
  async *write(job, source, options) {
    yield { path: `${safeFileName(source.name)}.xml`, data: textStream(writeImages(job, source, options)) };
  },
};

/** Masks come frame by frame but are written track by track, so the tracks are spooled first. */
async function* writeTracks(
  job: Job,
  source: ExportSource,
  { tolerance, images }: ExportOptions,
): AsyncGenerator<string> {
  // In a data set the frames lie beside the file, and a task that is made of them counts only those.
  const isOfPictures = source.split !== undefined && images !== false;
  const size = (isOfPictures ? source.frames : source.frameNames).length;
  const placeOf = new Map(isOfPictures ? source.frames.map((frame, place) => [frame, place]) : []);
  const numberOf = (frame: number): number => placeOf.get(frame) ?? frame;
  const unsegmented = isOfPictures ? [] : (source.unsegmented ?? []);
  const tracks = source.objects.map((object) => ({ object, spool: new TextSpool(), seen: false, points: '' }));
  const specs = specsOf(source);
  const describe = describer(source, specs);
  /** CVAT carries a shape on to later frames, until one says that it is outside. */
  function mark(track: (typeof tracks)[number], frame: number, points: string, layer = 0): void {
    if (!points && !track.points) return;
    const { occluded, content } = describe(track.object, frame);
    const fields = {
      frame: numberOf(frame),
      keyframe: 1,
      outside: Number(!points),
      occluded,
      points: points || track.points,
    };
    track.spool.append(`    ${element('polygon', { ...fields, z_order: layer }, content)}\n`);
    track.points = points;
    track.seen ||= points !== '';
  }
  const gaps = unsegmented.toReversed();
  for (const { frame } of eachFrame(job, source)) {
    while ((gaps.at(-1) ?? frame) < frame) {
      const gap = gaps.pop()!;
      for (const track of tracks) mark(track, gap, '');
    }
    const masks = await masksOrEmpty(source, frame);
    const layers = layersOf(masks);
    for (const track of tracks) {
      const mask = masks.get(track.object.id);
      mark(track, frame, mask ? pointsOf(mask, tolerance) : '', layers.get(track.object.id));
    }
  }
  const after = source.frames[source.frames.length - 1] + 1;
  if (!isOfPictures && after < size) for (const track of tracks) mark(track, after, '');

  yield header(source, 'interpolation', specs, size);
  for (const { object, spool } of tracks.filter(({ seen }) => seen)) {
    yield `  ${openTag('track', { id: object.id, label: object.category ?? object.name, source: 'manual' })}\n`;
    yield* spool.pieces();
    yield '  </track>\n';
  }
  // CVAT reads tags only inside images, which it also takes beside tracks. They also give each number its frame's name.
  const chosen = source.tags || isOfPictures ? [...new Set([...source.frames, ...unsegmented])] : [];
  for (const frame of chosen.sort((a, b) => a - b)) {
    const fields = {
      id: numberOf(frame),
      name: frameFileName(source, frame),
      width: source.width,
      height: source.height,
    };
    yield `  ${element('image', fields, tagElements(source.tags, frame, specs).join(''))}\n`;
  }
  yield '</annotations>\n';
}

async function* writeImages(job: Job, source: ExportSource, options: ExportOptions): AsyncGenerator<string> {
  const { prefix = '' } = source;
  const specs = specsOf(source);
  const describe = describer(source, specs);
  yield header(source, 'annotation', specs, source.frameNames.length);
  for (const { frame } of eachFrame(job, source)) {
    const masks = await masksOrEmpty(source, frame);
    const layers = layersOf(masks);
    const { width, height } = await sizeOfFrame(source, frame);
    yield `  ${openTag('image', { id: frame, name: prefix + frameFileName(source, frame), width, height })}\n`;
    for (const object of source.objects) {
      const mask = masks.get(object.id);
      if (!mask) continue;
      const { x: left, y: top, ...size } = mask.box;
      const shape: Record<string, string | number> = options.polygons
        ? { points: pointsOf(mask, options.tolerance) }
        : { rle: rowRunsOf(mask.data, Boolean).join(', '), left, top, ...size };
      const label = object.category ?? object.name;
      const { occluded, content } = describe(object, frame);
      const fields = {
        label,
        source: 'manual',
        occluded,
        ...shape,
        z_order: layers.get(object.id)!,
        group_id: object.id,
      };
      yield `    ${element(options.polygons ? 'polygon' : 'mask', fields, content)}\n`;
    }
    for (const tag of tagElements(source.tags, frame, specs)) yield `    ${tag}\n`;
    yield '  </image>\n';
  }
  yield '</annotations>\n';
}

function header(
  source: ExportSource,
  mode: 'interpolation' | 'annotation',
  specs: Map<string, Spec[]>,
  size: number,
): string {
  const labels = labelsOf(source, specs, parentsOf(source).size > 0 ? Object.values(ATTRIBUTES) : [ATTRIBUTES.name]);
  const { name, width, height } = source;
  return [
    '<?xml version="1.0" encoding="utf-8"?>',
    '<annotations>',
    `  ${labelsComment(labels)}`,
    '  <version>1.1</version>',
    '  <meta>',
    '    <task>',
    `      ${fieldElements({ name, size, mode, overlap: 0, start_frame: 0, stop_frame: size - 1, frame_filter: '' })}`,
    '      <labels>',
    ...labels.map((label) => `        ${labelElement(label)}`),
    '      </labels>',
    `      <original_size>${fieldElements({ width, height })}</original_size>`,
    '    </task>',
    '  </meta>\n',
  ].join('\n');
}

/** → what an object's shape on a frame says besides its outline. */
function describer(source: ExportSource, specs: Map<string, Spec[]>) {
  const parentOf = parentsOf(source);
  const family = (id: ObjectId): string =>
    parentOf.size > 0
      ? attributeElement(ATTRIBUTES.id, id) + attributeElement(ATTRIBUTES.parent, parentOf.get(id) ?? '')
      : '';
  return ({ id, name, category = name }: ObjectInfo, frame: number): { occluded: number; content: string } => {
    const { occluded, others } = shapeAttributes(source.attributes?.get(id), frame);
    const content =
      attributeElement(ATTRIBUTES.name, name) + family(id) + attributeElements(others, specs.get(category));
    return { occluded: Number(occluded), content };
  };
}

/** The lowest layer for each mask that puts it above all those that it lies over. */
function layersOf(masks: Masks): Map<ObjectId, number> {
  const layers = new Map<ObjectId, number>();
  for (const [id, mask] of masks) {
    let layer = 0;
    for (const [under, its] of layers) if (its >= layer && sharedArea(mask, masks.get(under)) > 0) layer = its + 1;
    layers.set(id, layer);
  }
  return layers;
}

function pointsOf(mask: CroppedMask, tolerance?: number): string {
  const polygon = joinParts(traceMask(mask, 'corners', tolerance));
  return polygon.map(({ x, y }) => `${x},${y}`).join(';');
}
