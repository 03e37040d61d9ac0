/** CVAT's XML 1.1: for video, a track of polygons for each object; for images, masks as run lengths. */
import type { Job } from '../../base/job.ts';
import { boundsOf, cropLabels } from '../../masks/label-map.ts';
import type { LabelMap, ObjectId, ObjectInfo } from '../../masks/types.ts';
import { classesOf } from '../writing/classes.ts';
import type { Exporter, ExportOptions, ExportSource } from '../contract.ts';
import { eachFrame, labelsOrEmpty } from '../writing/export-frames.ts';
import { frameFileName, safeFileName } from '../files/names.ts';
import { joinParts } from '../polygons/join.ts';
import { traceParts } from '../polygons/trace.ts';
import { TextSpool, textStream } from '../files/text.ts';
import { rowRunsOf } from '../tracks/outlines.ts';
import { element, escapeXml, openTag } from '../files/xml.ts';

/** The attribute of each label that holds an object's name. */
export const NAME_ATTRIBUTE = 'name';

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
  async *write(job, source, options) {
    yield { path: `${safeFileName(source.name)}.xml`, data: textStream(writeImages(job, source, options)) };
  },
};

/** Masks come frame by frame but are written track by track, so the tracks are spooled first. */
async function* writeTracks(job: Job, source: ExportSource, { tolerance }: ExportOptions): AsyncGenerator<string> {
  const tracks = source.objects.map((object) => ({ object, spool: new TextSpool(), seen: false, points: '' }));
  /** CVAT carries a shape on to later frames, until one says that it is outside. */
  function mark(track: (typeof tracks)[number], frame: number, points: string): void {
    const fields = { frame, keyframe: 1, outside: Number(!points), occluded: 0, points: points || track.points };
    if (fields.points)
      track.spool.append(`    ${element('polygon', { ...fields, z_order: 0 }, nameOf(track.object))}\n`);
    track.points = points;
    track.seen ||= points !== '';
  }
  for (const { frame } of eachFrame(job, source)) {
    const labels = await labelsOrEmpty(source, frame);
    for (const track of tracks) mark(track, frame, pointsOf(labels, track.object.id, tolerance));
  }
  const after = source.frames[source.frames.length - 1] + 1;
  if (after < source.frameNames.length) for (const track of tracks) mark(track, after, '');

  yield header(source, 'interpolation');
  for (const { object, spool } of tracks.filter(({ seen }) => seen)) {
    yield `  ${openTag('track', { id: object.id, label: object.category ?? object.name, source: 'manual' })}\n`;
    yield* spool.pieces();
    yield '  </track>\n';
  }
  yield '</annotations>\n';
}

async function* writeImages(job: Job, source: ExportSource, options: ExportOptions): AsyncGenerator<string> {
  const { width, height, prefix = '' } = source;
  yield header(source, 'annotation');
  for (const { frame } of eachFrame(job, source)) {
    const labels = await labelsOrEmpty(source, frame);
    yield `  ${openTag('image', { id: frame, name: prefix + frameFileName(source, frame), width, height })}\n`;
    for (const object of source.objects) {
      const bounds = boundsOf(labels, object.id);
      if (!bounds) continue;
      const { x: left, y: top, ...size } = bounds;
      const shape: Record<string, string | number> = options.polygons
        ? { points: pointsOf(labels, object.id, options.tolerance) }
        : { rle: rowRunsOf(cropLabels(labels, bounds).data, (id) => id === object.id).join(', '), left, top, ...size };
      const label = object.category ?? object.name;
      const fields = { label, source: 'manual', occluded: 0, ...shape, z_order: 0, group_id: object.id };
      yield `    ${element(options.polygons ? 'polygon' : 'mask', fields, nameOf(object))}\n`;
    }
    yield '  </image>\n';
  }
  yield '</annotations>\n';
}

function header(source: ExportSource, mode: 'interpolation' | 'annotation'): string {
  const fields = (values: Record<string, string | number>): string =>
    Object.entries(values)
      .map(([name, value]) => element(name, {}, escapeXml(value)))
      .join('');
  const attribute = fields({
    name: NAME_ATTRIBUTE,
    mutable: 'False',
    input_type: 'text',
    default_value: '',
    values: '',
  });
  const labels = classesOf(source).classes.map(({ name, colour }) => {
    const color = `#${colour.map((value) => value.toString(16).padStart(2, '0')).join('')}`;
    return `<label>${fields({ name, color, type: 'any' })}<attributes><attribute>${attribute}</attribute></attributes></label>`;
  });
  const { name, width, height, frameNames } = source;
  const size = frameNames.length;
  return [
    '<?xml version="1.0" encoding="utf-8"?>',
    '<annotations>',
    '  <version>1.1</version>',
    '  <meta>',
    '    <task>',
    `      ${fields({ name, size, mode, overlap: 0, start_frame: 0, stop_frame: size - 1, frame_filter: '' })}`,
    '      <labels>',
    ...labels.map((label) => `        ${label}`),
    '      </labels>',
    `      <original_size>${fields({ width, height })}</original_size>`,
    '    </task>',
    '  </meta>\n',
  ].join('\n');
}

function nameOf({ name }: ObjectInfo): string {
  return element('attribute', { name: NAME_ATTRIBUTE }, escapeXml(name));
}

/** Empty if the object has no pixels. */
function pointsOf(labels: LabelMap, id: ObjectId, tolerance?: number): string {
  const [polygon = []] = joinParts(traceParts(labels, id, 'corners', tolerance));
  return polygon.map(({ x, y }) => `${x},${y}`).join(';');
}
