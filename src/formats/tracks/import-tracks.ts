/** What the annotation formats share: outlines of numbered tracks, turned into masks. */
import { InputError } from '../../base/errors.ts';
import { unionOf } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { flatten, matteOfMasks } from '../../masks/cropped.ts';
import { davisColour } from '../../masks/palette.ts';
import type { CroppedMask, Masks, ObjectId, Rgb } from '../../masks/types.ts';
import type { ClipLayout, FoundObject, MaskImport } from '../contract.ts';
import { SizeCheck } from '../reading/mask-size.ts';
import { defaultObjectName, groupBy } from '../files/names.ts';
import { assignIds, RENUMBERED_NOTE } from '../reading/object-ids.ts';
import { Losses } from '../reading/losses.ts';
import { stack } from '../reading/stacking.ts';
import { AttributeReader, type Stated } from './attributes.ts';
import { checkedArea, maskOfOutline, type Outline } from './outlines.ts';
import { type Kinship, resolveParents } from './parents.ts';

export interface Track extends Kinship {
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
  /** Its attributes. */
  stated?: Stated;
}

export interface TrackOptions {
  /** Whether the only object of a class is named as the class, with no number. */
  namedByClass?: boolean;
  /** Each frame that the file lists, with its tags. */
  tagged?: { frame: number; stated: Stated }[];
}

interface Shape extends Segment {
  id: ObjectId;
}

/** Checks every segment. Masks that overlap stay whole. */
export function importTracks(
  job: Job,
  path: string,
  segments: Segment[],
  clip: ClipLayout,
  notes: string[],
  { namedByClass = false, tagged = [] }: TrackOptions = {},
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
  const { objects, notes: lossNotes } = findLosses(job, byFrame, clip).settle(listed);
  if (objects.length === 0) {
    throw new InputError([`No object is marked in ${path} on any frame of this clip.`, ...notes].join(' '));
  }

  const trackOf = new Map(tracks.map(([{ track }], i) => [ids[i], track]));
  const parentOf = resolveParents(new Map(objects.map(({ id }) => [id, trackOf.get(id)!])));
  for (const object of objects) if (parentOf.has(object.id)) object.parent = parentOf.get(object.id);
  function masksOn(frame: number): Masks {
    const [masks, layerOf] = [new Map<ObjectId, CroppedMask>(), new Map<ObjectId, number>()];
    for (const [id, own] of groupBy(byFrame.get(frame) ?? [], ({ id }) => id)) {
      const parts = own.flatMap(({ outline }) => maskOfOutline(outline, clip) ?? []);
      if (parts.length > 0) masks.set(id, joinAll(parts));
      layerOf.set(
        id,
        own.reduce((highest, { layer = 0 }) => Math.max(highest, layer), -Infinity),
      );
    }
    return stack(masks, clip, { parentOf, layerOf });
  }

  const reader = new AttributeReader();
  const attributes = new Map(tracks.map((own, i) => [ids[i], reader.rangesOf(own)]));
  const tags = reader.rangesOf(tagged);

  const renumbered = numbers.some((number, i) => number !== undefined && number !== ids[i]);
  return {
    objects: objects.sort((a, b) => a.id - b.id),
    frames: [...new Set(objects.flatMap(({ frames }) => frames))].sort((a, b) => a - b),
    attributes,
    tags,
    notes: [
      ...notes,
      ...(renumbered ? [RENUMBERED_NOTE] : []),
      ...(emptyTracks > 0 ? [`Tracks left out, as all their masks are empty: ${emptyTracks}.`] : []),
      ...lossNotes,
      ...sizes.notes(),
      ...reader.notes(),
    ],
    masks: (frame) => Promise.resolve(masksOn(frame)),
    labels: (frame) => Promise.resolve(flatten(masksOn(frame), clip)),
  };
}

function findLosses(job: Job, byFrame: Map<number, Shape[]>, clip: ClipLayout): Losses {
  const losses = new Losses();
  // Run lengths that are not empty keep a pixel unless they are shrunk.
  const hasPixels = ({ outline }: Shape): boolean =>
    ('counts' in outline && outline.width <= clip.width && outline.height <= clip.height) ||
    maskOfOutline(outline, clip) !== undefined;
  for (const [done, [frame, shapes]] of [...byFrame].entries()) {
    job.advance('Checking masks', done, byFrame.size);
    for (const [id, own] of groupBy(shapes, ({ id }) => id)) if (!own.some(hasPixels)) losses.add(frame, id);
  }
  return losses;
}

function joinAll(parts: CroppedMask[]): CroppedMask {
  if (parts.length === 1) return parts[0];
  const whole = parts.map(({ box }) => box).reduce((a, b) => unionOf([a, b]));
  const within = parts.map(({ box, data }) => ({ box: { ...box, x: box.x - whole.x, y: box.y - whole.y }, data }));
  return { box: whole, data: matteOfMasks(within, whole).data };
}

function framesOf(segments: Segment[]): number[] {
  return [...new Set(segments.map(({ frame }) => frame))].sort((a, b) => a - b);
}
