/** CVAT's XML 1.1, for video (`<track>`) and for images (`<image>`), of a job, a task or a project. */
import { InputError } from '../../base/errors.ts';
import { extensionOf, type InputFile } from '../../base/files.ts';
import type { Size } from '../../base/geometry.ts';
import type { ClipLayout, Importer, ImportOptions, Placement } from '../contract.ts';
import { matchNames, matchNumbers } from '../reading/frame-matching.ts';
import { groupBy, localPath } from '../files/names.ts';
import { readText } from '../files/text.ts';
import { statedOfShape } from '../tracks/attributes.ts';
import { BOXES_NOTE, chooseVideo } from '../tracks/coco-records.ts';
import { placeFiles } from '../tracks/frame-files.ts';
import { importTracks, type Segment, type Track } from '../tracks/import-tracks.ts';
import { linkLoose } from '../tracks/link.ts';
import { boxPolygon, ellipsePolygon, type Outline, turnPolygon } from '../tracks/outlines.ts';
import { listSome } from '../reading/wording.ts';
import { childrenOf, descend, readXml, type XmlElement } from '../files/xml.ts';
import { Labels } from './attributes.ts';
import { ATTRIBUTES } from './write.ts';

/** A shape's element, and what its parent says of it. */
interface Placed {
  element: XmlElement;
  frame: number;
  size: Size;
  label: string;
  id?: string;
  /** Its track, which may hold attributes for all its shapes. */
  parent?: XmlElement;
  place: string;
}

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
    const { task, items } = chooseTask(root, clip, file.path, notes);
    const named = (name: string): XmlElement[] => items.filter((item) => item.name === name);
    const holdsShapes = (image: XmlElement): boolean => childrenOf(image).some(({ name }) => name !== 'tag');
    const inImages =
      named('track').length > 0 && !named('image').some(holdsShapes)
        ? imagesBesideTracks(named('image'), task, clip, options)
        : shapesOfImages(named('image'), clip, options, notes);
    const labels = new Labels(task.meta);
    const shapes = [...inImages.shapes, ...shapesOfTracks(named('track'), task, clip, options, notes)];

    const skipped = new Set<string>();
    const segments = shapes.flatMap((shape): Segment[] => {
      const { element, frame, place, label } = shape;
      const outline = outlineOf(element, shape.size);
      if (!outline) skipped.add(`"${label}" (${element.name})`);
      if (element.name === 'box') notes.push(BOXES_NOTE);
      const layer = Number(element.attributes.z_order) || 0;
      const given = [...labels.attributesOf(shape.parent, label), ...labels.attributesOf(element, label)];
      const stated = statedOfShape(given, element.attributes.occluded?.trim() === '1');
      return outline ? [{ frame, place, outline, layer, stated, track: trackOf(shape) }] : [];
    });
    if (skipped.size > 0) notes.push(`Left out, as they have no area: ${listSome([...skipped])}.`);
    const linked = linkLoose(file.path, segments);
    const allNotes = [...new Set(notes), ...linked.notes];
    const tagged = inImages.placed.map(({ image, frame }) => ({ frame, stated: labels.tagsOf(image) }));
    const masks = importTracks(job, file.path, linked.segments, clip, allNotes, { namedByClass: true, tagged });
    return { ...masks, placements: inImages.placements };
  },
};

/** A project holds several tasks. Its tracks count frames through all of them, in the order listed. */
function chooseTask(root: XmlElement, clip: ClipLayout, path: string, notes: string[]) {
  const meta = descend(root, 'meta');
  const items = childrenOf(root).filter(({ name }) => name === 'image' || name === 'track');
  const tasks = childrenOf(descend(meta, 'project', 'tasks'), 'task');
  if (tasks.length === 0)
    return { task: { meta, own: descend(meta, 'task') ?? descend(meta, 'job'), offset: 0 }, items };

  const byTask = groupBy(items, ({ attributes }) => attributes.task_id);
  const field = (task: XmlElement, name: string): string => descend(task, name)?.text.trim() ?? '';
  const unowned = items.filter(({ attributes }) => !tasks.some((task) => field(task, 'id') === attributes.task_id));
  let offset = 0;
  const choices = tasks.map((own) => {
    const choice = {
      task: { meta, own, offset },
      items:
        byTask.get(field(own, 'id')) ?? unowned.filter(({ attributes }) => attributes.subset === field(own, 'subset')),
    };
    offset += Number(field(own, 'size')) || 0;
    return [`${field(own, 'name')}${field(own, 'source') && `/${field(own, 'source')}`}`, choice] as [
      string,
      typeof choice,
    ];
  });
  // Images of one clip may be spread over tasks, as subsets are.
  const frames = matchNames(
    items.map(({ attributes }) => localPath(attributes.name ?? '')),
    clip,
  );
  const matched = frames.filter((frame) => frame !== undefined);
  if (tasks.length === 1 || (clip.fileNames && matched.length > 0 && new Set(matched).size === matched.length)) {
    return { task: choices[0][1].task, items };
  }
  return chooseVideo(choices, clip, path, notes);
}

type Task = ReturnType<typeof chooseTask>['task'];

interface InImages {
  shapes: Placed[];
  placed: PlacedImage[];
  placements?: Placement[];
}

/** They hold only tags, and count frames as the tracks do. */
function imagesBesideTracks(images: XmlElement[], task: Task, clip: ClipLayout, options: ImportOptions): InImages {
  const numbered = images.filter(({ attributes }) => /^\d+$/.test(attributes.id ?? ''));
  const numbers = numbered.map(({ attributes }) => Number(attributes.id) - task.offset);
  const frames = trackFrames(numbers, task, clip, options);
  const placed = numbered.flatMap((image, i) => (frames[i] === undefined ? [] : { image, frame: frames[i] }));
  return { shapes: [], placed };
}

function shapesOfImages(images: XmlElement[], clip: ClipLayout, options: ImportOptions, notes: string[]): InImages {
  if (images.length === 0) return { shapes: [], placed: [] };
  const items = images.map((image) => ({ image, path: localPath(image.attributes.name ?? '') }));
  const { placed, placements, notes: own } = placeFiles(items, clip, options);
  notes.push(...own);
  const shapes = placed.flatMap(({ image, path, frame }) => {
    const { width = clip.width, height = clip.height } = image.attributes;
    const size = { width: Number(width), height: Number(height) };
    return childrenOf(image)
      .filter(({ name }) => name !== 'tag')
      .map((element, i): Placed => {
        const { label = '', group_id: group } = element.attributes;
        const id = attributeOf(element, 'track_id') ?? (group === '0' ? undefined : group);
        return { element, frame, size, label, id, place: `Shape ${i + 1} on ${path}` };
      });
  });
  return { shapes, placed, placements };
}

function shapesOfTracks(
  tracks: XmlElement[],
  task: Task,
  clip: ClipLayout,
  options: ImportOptions,
  notes: string[],
): Placed[] {
  const original = descend(task.own, 'original_size') ?? descend(task.meta, 'original_size');
  const side = (name: keyof Size): number => Number(descend(original, name)?.text ?? clip[name]);
  const size = { width: side('width'), height: side('height') };
  const shapes = tracks.flatMap((track) => {
    const { id = '', label = '' } = track.attributes;
    return childrenOf(track)
      .filter(({ name, attributes }) => name !== 'attribute' && attributes.outside !== '1')
      .map((element): Placed => {
        const place = `Frame ${element.attributes.frame} of track ${id}`;
        if (!/^\d+$/.test(element.attributes.frame ?? ''))
          throw new InputError(`Track ${id} has a shape with no frame number.`);
        return {
          element,
          frame: Number(element.attributes.frame) - task.offset,
          size,
          label,
          id,
          parent: track,
          place,
        };
      });
  });
  const frames = trackFrames(
    shapes.map(({ frame }) => frame),
    task,
    clip,
    options,
  );
  const outside = new Set(shapes.filter((_, i) => frames[i] === undefined).map(({ frame }) => frame));
  if (outside.size > 0) notes.push(`Left out, as the clip has no such frames: ${listSome([...outside])}.`);
  return shapes.flatMap((shape, i) => (frames[i] === undefined ? [] : [{ ...shape, frame: frames[i] }]));
}

/** Tracks count the source's frames from 0, also when the task took only some of them. */
function trackFrames(numbers: number[], { own }: Task, clip: ClipLayout, { firstNumber }: ImportOptions) {
  if (firstNumber !== undefined) return matchNumbers(numbers, clip, firstNumber).frames;
  if (clip.frameNames.every((name) => /^frame_\d{6}$/.test(name))) {
    const frames = matchNames(
      numbers.map((number) => `frame_${String(number).padStart(6, '0')}`),
      clip,
    );
    // Frames from 1 are ffmpeg's, not CVAT's.
    if (clip.frameNames[0] !== 'frame_000001' && frames.some((frame) => frame !== undefined)) return frames;
  }
  const field = (name: string): string => descend(own, name)?.text ?? '';
  const isTheTask = Number(field('size')) === clip.frameNames.length;
  const start = isTheTask ? Number(field('start_frame')) || 0 : 0;
  const step = isTheTask ? Number(/step\s*=\s*(\d+)/.exec(field('frame_filter'))?.[1]) || 1 : 1;
  const places = numbers.map((number) => (number - start) / step);
  return matchNumbers(
    places.map((place) => (Number.isInteger(place) ? place : undefined)),
    clip,
    0,
  ).frames;
}

function attributeOf(shape: XmlElement, name: string): string | undefined {
  return childrenOf(shape, 'attribute').find(({ attributes }) => attributes.name === name)?.text || undefined;
}

function trackOf({ element, label, id }: Placed): Track {
  const name = attributeOf(element, ATTRIBUTES.name);
  const number = id === undefined ? undefined : Number(id);
  return {
    key: JSON.stringify([label, id ?? null]),
    number,
    name,
    category: label && label !== name ? label : undefined,
    knownAs: attributeOf(element, ATTRIBUTES.id),
    parent: attributeOf(element, ATTRIBUTES.parent),
  };
}

/** Undefined for points, lines, skeletons and cuboids. A missing number becomes NaN, which is refused later. */
function outlineOf({ name, attributes }: XmlElement, size: Size): Outline | undefined {
  const numbers = (...names: string[]): number[] => names.map((each) => Number(attributes[each]?.trim() || NaN));
  const list = (text = ''): number[] => text.split(/[,;]/).flatMap((value) => (value.trim() ? [Number(value)] : []));
  const turned = (polygon: number[], x: number, y: number): Outline => ({
    ...size,
    polygons: [turnPolygon(polygon, { x, y }, Number(attributes.rotation ?? 0))],
  });
  if (name === 'polygon') return { ...size, polygons: [list(attributes.points)] };
  if (name === 'box') {
    const [left, top, right, bottom] = numbers('xtl', 'ytl', 'xbr', 'ybr');
    return turned(boxPolygon(left, top, right, bottom), (left + right) / 2, (top + bottom) / 2);
  }
  if (name === 'ellipse') {
    const [x, y, radiusX, radiusY] = numbers('cx', 'cy', 'rx', 'ry');
    return turned(ellipsePolygon({ x, y }, radiusX, radiusY), x, y);
  }
  if (name !== 'mask') return undefined;
  const [x, y, width, height] = numbers('left', 'top', 'width', 'height');
  const rowRuns = list(attributes.rle);
  // A size that is one short each way counts from the first pixel to the last.
  const extra = Number(rowRuns.reduce((sum, run) => sum + run, 0) === (width + 1) * (height + 1));
  return { ...size, patch: { x, y, width: width + extra, height: height + extra }, rowRuns };
}
