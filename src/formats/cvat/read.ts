/** CVAT's XML 1.1, for video (`<track>`) and for images (`<image>`), of a job, a task or a project. */
import { InputError } from '../../base/errors.ts';
import { extensionOf, type InputFile } from '../../base/files.ts';
import type { Size } from '../../base/geometry.ts';
import type { ClipLayout, Importer, ImportOptions, Placement } from '../contract.ts';
import { readText } from '../files/text.ts';
import { childrenOf, descend, fieldOf, readXml, type XmlElement } from '../files/xml.ts';
import { outsideNotes } from '../reading/frame-matching.ts';
import { listSome } from '../reading/wording.ts';
import { statedOfShape } from '../tracks/attributes.ts';
import { className, isBackground, listedClass } from '../tracks/classes.ts';
import { chooseVideo, statedSize } from '../tracks/coco-records.ts';
import { placeFiles } from '../tracks/frame-files.ts';
import { importTracks } from '../tracks/import-tracks.ts';
import { boxOutline, ellipsePolygon, type Outline, turnPolygon } from '../tracks/outlines.ts';
import type { Segment } from '../tracks/segments.ts';
import { Labels } from './attributes.ts';
import { objectsOf, type Placed } from './objects.ts';
import { chooseTask, pathInTask, type CvatTask, trackFrames } from './tasks.ts';

interface PlacedImage {
  image: XmlElement;
  frame: number;
}

export const cvatImporter: Importer = {
  id: 'cvat',
  async read(job, files, clip, options) {
    const candidates: [string, InputFile][] = [];
    for (const file of files.filter(({ path }) => extensionOf(path) === 'xml')) {
      if (/<annotations[\s>]/.test(await readText(file).catch(() => ''))) candidates.push([file.path, file]);
    }
    if (candidates.length === 0) return undefined;
    const notes: string[] = [];
    const file = chooseVideo(candidates, clip, 'The set of CVAT files', notes);
    const root = await readXml(file);
    const task = chooseTask(root, clip, file.path, notes);
    const named = (name: string): XmlElement[] => task.items.filter((item) => item.name === name);
    const holdsShapes = (image: XmlElement): boolean => childrenOf(image).some(({ name }) => name !== 'tag');
    const inImages =
      named('track').length > 0 && !named('image').some(holdsShapes)
        ? imagesBesideTracks(named('image'), task, clip, options)
        : shapesOfImages(named('image'), task, clip, options, notes);
    const labels = new Labels(task.meta);
    const shapes = [...inImages.shapes, ...shapesOfTracks(named('track'), task, clip, options, notes)];

    const skipped = new Set<string>();
    const objects = objectsOf(shapes);
    const segments: Segment[] = [];
    const holes: Segment[] = [];
    for (const [i, { element, frame, place, label, size, parent, isLast }] of shapes.entries()) {
      const { z_order, occluded, keyframe } = element.attributes;
      const outline = outlineOf(element, size);
      if (!outline) {
        skipped.add(`"${label}" (${element.name})`);
        continue;
      }
      const given = [...labels.attributesOf(parent, label), ...labels.attributesOf(element, label)];
      const stated = statedOfShape(given, occluded?.trim() === '1');
      const isHole = isBackground(label) && objects[i].track.name === undefined;
      const layer = Number(z_order) || 0;
      const isInterpolated = keyframe?.trim() === '0';
      (isHole ? holes : segments).push({ frame, place, outline, layer, stated, isInterpolated, isLast, ...objects[i] });
    }
    if (skipped.size > 0) notes.push(`Left out, as they have no area: ${listSome([...skipped])}.`);
    if (holes.length > 0) notes.push('Shapes of the background were cut out of the shapes under them.');
    const masks = await importTracks(job, file.path, segments, clip, notes, {
      namedByClass: true,
      tagged: inImages.placed.map(({ image, frame }) => ({ frame, stated: labels.tagsOf(image) })),
      holes,
      classes: labels.classes.map(listedClass),
      boxesAre: options.boxesAre,
    });
    return { ...masks, placements: inImages.placements };
  },
};

interface InImages {
  shapes: Placed[];
  placed: PlacedImage[];
  placements?: Placement[];
}

/** They hold only tags, and count frames as the tracks do. */
function imagesBesideTracks(images: XmlElement[], task: CvatTask, clip: ClipLayout, options: ImportOptions): InImages {
  const numbered = images.filter(({ attributes }) => /^\d+$/.test(attributes.id ?? ''));
  const numbers = numbered.map(({ attributes }) => Number(attributes.id));
  const frames = trackFrames(numbers, task, clip, options);
  const placed = numbered.flatMap((image, i) => (frames[i] === undefined ? [] : { image, frame: frames[i] }));
  return { shapes: [], placed };
}

function shapesOfImages(
  images: XmlElement[],
  task: CvatTask,
  clip: ClipLayout,
  options: ImportOptions,
  notes: string[],
): InImages {
  if (images.length === 0) return { shapes: [], placed: [] };
  const items = images.map((image) => ({ image, path: pathInTask(image, task) }));
  const { placed, placements, notes: own } = placeFiles(items, clip, options);
  notes.push(...own);
  const shapes = placed.flatMap(({ image, path, frame }) => {
    const size = sizeOf(image.attributes.width, image.attributes.height, clip);
    return childrenOf(image)
      .filter(({ name }) => name !== 'tag')
      .map((element, i): Placed => {
        const label = className(element.attributes.label ?? '');
        return { element, frame, size, label, place: `Shape ${i + 1} on ${path}` };
      });
  });
  return { shapes, placed, placements };
}

function shapesOfTracks(
  tracks: XmlElement[],
  task: CvatTask,
  clip: ClipLayout,
  options: ImportOptions,
  notes: string[],
): Placed[] {
  const original = descend(task.own, 'original_size') ?? descend(task.meta, 'original_size');
  const size = sizeOf(fieldOf(original, 'width'), fieldOf(original, 'height'), clip);
  const shapes = tracks.flatMap((track) => {
    const { id = '' } = track.attributes;
    const label = className(track.attributes.label ?? '');
    const listed = childrenOf(track).filter(({ name }) => name !== 'attribute');
    const isOutside = (element: XmlElement | undefined): boolean => element?.attributes.outside === '1';
    const lasts = new Set(listed.filter((_, i) => isOutside(listed[i + 1])));
    return listed
      .filter((element) => !isOutside(element))
      .map((element): Placed => {
        const place = `Frame ${element.attributes.frame} of track ${id}`;
        if (!/^\d+$/.test(element.attributes.frame ?? ''))
          throw new InputError(`Track ${id} has a shape with no frame number.`);
        const frame = Number(element.attributes.frame);
        return { element, frame, size, label, parent: track, place, isLast: lasts.has(element) };
      });
  });
  const numbers = shapes.map(({ frame }) => frame);
  const frames = trackFrames(numbers, task, clip, options);
  notes.push(...outsideNotes(numbers, frames));
  return shapes.flatMap((shape, i) => (frames[i] === undefined ? [] : [{ ...shape, frame: frames[i] }]));
}

function sizeOf(width: string | undefined, height: string | undefined, clip: Size): Size {
  return statedSize({ width: Number(width), height: Number(height) }, clip);
}

/** Undefined for points, lines, skeletons and cuboids. A missing number becomes NaN, which is refused later. */
function outlineOf({ name, attributes }: XmlElement, size: Size): Outline | undefined {
  const numbers = (...names: string[]): number[] => names.map((each) => Number(attributes[each]?.trim() || NaN));
  const list = (text = ''): number[] => text.split(/[,;]/).flatMap((value) => (value.trim() ? [Number(value)] : []));
  const degrees = Number(attributes.rotation ?? 0);
  if (name === 'polygon') return { ...size, polygons: [list(attributes.points)] };
  if (name === 'box') {
    const [left, top, right, bottom] = numbers('xtl', 'ytl', 'xbr', 'ybr');
    return boxOutline(size, { x: left, y: top, width: right - left, height: bottom - top }, degrees);
  }
  if (name === 'ellipse') {
    const [x, y, radiusX, radiusY] = numbers('cx', 'cy', 'rx', 'ry');
    return { ...size, polygons: [turnPolygon(ellipsePolygon({ x, y }, radiusX, radiusY), { x, y }, degrees)] };
  }
  if (name !== 'mask') return undefined;
  const [x, y, width, height] = numbers('left', 'top', 'width', 'height');
  const rowRuns = list(attributes.rle);
  // A size that is one short each way counts from the first pixel to the last.
  const extra = Number(rowRuns.reduce((sum, run) => sum + run, 0) === (width + 1) * (height + 1));
  return { ...size, patch: { x, y, width: width + extra, height: height + extra }, rowRuns };
}
