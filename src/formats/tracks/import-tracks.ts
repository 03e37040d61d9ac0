/** What the annotation formats share: outlines of numbered tracks, turned into label maps. */
import { InputError } from '../../base/errors.ts';
import type { Job } from '../../base/job.ts';
import { emptyLabels, idsIn } from '../../masks/label-map.ts';
import { davisColour } from '../../masks/palette.ts';
import type { LabelMap, ObjectId, Rgb } from '../../masks/types.ts';
import type { ClipLayout, FoundObject, MaskImport } from '../contract.ts';
import { SizeCheck } from '../reading/mask-size.ts';
import { defaultObjectName, groupBy } from '../files/names.ts';
import { assignIds } from '../reading/object-ids.ts';
import { Overlaps } from '../reading/overlaps.ts';
import { checkedArea, type Outline, paintOutline } from './outlines.ts';

export interface Track {
  /** Equal for all segments of one object. */
  key: string;
  /** The id that the file gives it. */
  number?: number;
  name?: string;
  colour?: Rgb;
  category?: string;
}

export interface Segment {
  frame: number;
  track: Track;
  outline: Outline;
  /** For messages: "Line 3". */
  place: string;
  /** Its file, where the format has several. */
  path?: string;
  /** Where the format says which shape is in front: the higher. */
  layer?: number;
}

export interface TrackOptions {
  /** Whether the only object of a class is named as the class, with no number. */
  namedByClass?: boolean;
}

interface Shape extends Segment {
  area: number;
  id: ObjectId;
}

/** Checks every segment. Where they overlap and the format does not say which is in front, the smaller is. */
export function importTracks(
  job: Job,
  path: string,
  segments: Segment[],
  clip: ClipLayout,
  notes: string[],
  { namedByClass = false }: TrackOptions = {},
): MaskImport {
  const sizes = new SizeCheck(clip);
  const measured = segments.map((segment, i) => {
    if (i % 1000 === 0) job.advance('Reading masks', i, segments.length);
    const area = checkedArea(segment.outline, `${segment.place} of ${segment.path ?? path}`);
    sizes.add(segment.path ?? path, segment.outline);
    return { ...segment, area };
  });
  // Empty run lengths say "absent". A polygon of no area may still cross itself, or be a line of pixels.
  const present = measured.filter(({ area, outline }) => area > 0 || 'polygons' in outline);
  const presentKeys = new Set(present.map(({ track }) => track.key));
  const emptyTracks = new Set(measured.map(({ track }) => track.key).filter((key) => !presentKeys.has(key))).size;

  const tracks = [...groupBy(present, ({ track }) => track.key).values()];
  const numbers = tracks.map(([{ track }]) => track.number);
  const shift = numbers.includes(0) ? 1 : 0;
  const ids = assignIds(
    path,
    numbers.map((number) => (number ?? NaN) + shift),
  );
  const ofClass = groupBy(tracks, ([{ track }]) => track.category);
  const listed = tracks.map((own, i): FoundObject => {
    const { name, category, colour = davisColour(ids[i]) } = own[0].track;
    const isAlone = namedByClass && ofClass.get(category)!.length === 1;
    const fallback = category ? (isAlone ? category : `${category} ${ids[i]}`) : defaultObjectName(ids[i]);
    return { id: ids[i], name: name ?? fallback, category, colour, sourceColour: colour, frames: framesOf(own) };
  });
  const shapes = tracks.flatMap((own, i) => own.map((segment): Shape => ({ ...segment, id: ids[i] })));
  const byFrame = groupBy(shapes, ({ frame }) => frame);
  const overlaps = stackShapes(job, byFrame, clip);
  const isLayered = shapes.some(({ layer }) => layer);
  const { objects, notes: overlapNotes } = overlaps.settle(
    listed,
    isLayered ? 'they are stacked as in the file, unless that would hide one' : undefined,
  );
  if (objects.length === 0) {
    throw new InputError([`No object is marked in ${path} on any frame of this clip.`, ...notes].join(' '));
  }

  const renumbered = numbers.some((number, i) => number !== undefined && number !== ids[i]);
  return {
    objects: objects.sort((a, b) => a.id - b.id),
    frames: [...new Set(objects.flatMap(({ frames }) => frames))].sort((a, b) => a - b),
    notes: [
      ...notes,
      ...(renumbered ? ['Tracks were renumbered, as ids run from 1 to 254.'] : []),
      ...(emptyTracks > 0 ? [`Tracks left out, as all their masks are empty: ${emptyTracks}.`] : []),
      ...overlapNotes,
      ...sizes.notes(),
    ],
    labels: (frame) => Promise.resolve(paint(byFrame.get(frame) ?? [], clip)),
  };
}

/** Sorts each frame's shapes from the back to the front. */
function stackShapes(job: Job, byFrame: Map<number, Shape[]>, clip: ClipLayout): Overlaps {
  const overlaps = new Overlaps();
  for (const [done, [frame, shapes]] of [...byFrame].entries()) {
    job.advance('Checking masks', done, byFrame.size);
    if (shapes.length === 1 && 'counts' in shapes[0].outline && shapes[0].outline.width <= clip.width) continue;
    const ids = new Set(shapes.map(({ id }) => id));
    let labels = paint(
      shapes.sort((a, b) => (a.layer ?? 0) - (b.layer ?? 0) || b.area - a.area),
      clip,
    );
    if (idsIn(labels).length < ids.size)
      labels = paint(
        shapes.sort((a, b) => b.area - a.area),
        clip,
      );
    const reversed = ids.size > 1 ? paint(shapes.toReversed(), clip) : labels;
    overlaps.add(frame, ids, labels, reversed !== labels && differ(labels, reversed));
  }
  return overlaps;
}

function differ(a: LabelMap, b: LabelMap): boolean {
  for (let i = 0; i < a.data.length; i++) if (a.data[i] !== b.data[i]) return true;
  return false;
}

function paint(shapes: Shape[], clip: ClipLayout): LabelMap {
  const labels = emptyLabels(clip);
  for (const { outline, id } of shapes) paintOutline(labels, outline, id);
  return labels;
}

function framesOf(segments: Segment[]): number[] {
  return [...new Set(segments.map(({ frame }) => frame))].sort((a, b) => a - b);
}
