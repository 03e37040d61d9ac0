/** What the annotation formats share: outlines of numbered tracks, turned into masks. */
import { InputError } from '../../base/errors.ts';
import { framesIn } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { LIMITS } from '../../base/limits.ts';
import { flatten } from '../../masks/cropped.ts';
import { davisColour } from '../../masks/palette.ts';
import type { Masks, ObjectId } from '../../masks/types.ts';
import type { BoxesAre, ClassInfo, ClipLayout, FoundObject, MaskImport } from '../contract.ts';
import { defaultObjectName, groupBy } from '../files/names.ts';
import { Losses } from '../reading/losses.ts';
import { SizeCheck } from '../reading/mask-size.ts';
import { assignIds, RENUMBERED_NOTE } from '../reading/object-ids.ts';
import { paced } from '../reading/pace.ts';
import { stack } from '../reading/stacking.ts';
import { AttributeReader, type Stated } from './attributes.ts';
import { FrameShapes, type Measured } from './frame-shapes.ts';
import { linkLoose } from './link.ts';
import { checkedArea } from './outlines.ts';
import { resolveParents } from './parents.ts';
import type { Segment, FrameShape } from './segments.ts';

export interface TrackOptions {
  /** Whether the only object of a class is named as the class, with no number. */
  namedByClass?: boolean;
  /** Each frame that the file lists, with its tags. */
  tagged?: { frame: number; stated: Stated }[];
  /** Shapes of the background, which are cut out of those under them. */
  holes?: FrameShape[];
  classes?: ClassInfo[];
  boxesAre?: BoxesAre;
}

const BOXES_NOTE = 'Annotations with only a box were filled in as rectangles.';

/** Checks every segment. Masks that overlap stay whole. */
export async function importTracks(
  job: Job,
  path: string,
  segments: Segment[],
  clip: ClipLayout,
  notes: string[],
  { namedByClass = false, tagged = [], holes = [], classes, boxesAre }: TrackOptions = {},
): Promise<MaskImport> {
  const sizes = new SizeCheck(clip);
  async function measure<One extends FrameShape>(shapes: One[]): Promise<(One & Measured)[]> {
    const measured: (One & Measured)[] = [];
    for await (const shape of paced(job, 'Reading masks', shapes)) {
      const area = checkedArea(shape.outline, `${shape.place} of ${shape.path ?? path}`, clip);
      sizes.add(shape.path ?? path, shape.outline);
      measured.push({ ...shape, area });
    }
    return measured;
  }
  const measured = await measure(segments);
  // Empty run lengths say "absent". A polygon of no area may still cross itself, or be a line of pixels.
  const present = measured.filter(({ area, outline }) => area > 0 || 'polygons' in outline);
  const presentKeys = new Set(present.map(({ track }) => track.key));
  const emptyTracks = new Set(measured.map(({ track }) => track.key).filter((key) => !presentKeys.has(key))).size;

  const linked = linkLoose(path, present);
  const tracks = [...groupBy(linked.segments, ({ track }) => track.key).values()];
  const numbers = tracks.map(([{ track }]) => track.number);
  const shift = numbers.includes(0) ? 1 : 0;
  const ids = assignIds(
    path,
    numbers.map((number) => (number ?? NaN) + shift),
  );
  const shown = boxesAre === 'prompts' ? tracks.map(keyFramesOf) : tracks;
  const byFrame = groupBy(
    shown.flatMap((own, i) => own.map((segment) => ({ ...segment, id: ids[i] }))),
    ({ frame }) => frame,
  );
  const holesOn = groupBy(await measure(holes), ({ frame }) => frame);
  const shapesOn = (frame: number): FrameShapes =>
    new FrameShapes(byFrame.get(frame) ?? [], holesOn.get(frame) ?? [], clip);

  const losses = new Losses();
  let hasBoxes = false;
  for await (const frame of paced(job, 'Checking masks', [...byFrame.keys()])) {
    const shapes = shapesOn(frame);
    for (const id of shapes.ids) if (!shapes.hasPixels(id)) losses.add(frame, id);
    hasBoxes ||= shapes.boxes().size > 0;
  }
  const { objects, notes: lossNotes } = losses.settle(describeTracks(shown, ids, namedByClass));
  if (objects.length === 0) {
    throw new InputError([`No object is marked in ${path} on any frame of this clip.`, ...notes].join(' '));
  }

  const wholeOf = new Map(tracks.map((own, i) => [ids[i], own]));
  for (const object of boxesAre === 'prompts' ? objects : []) {
    Object.assign(object, unmarkedFrames(wholeOf.get(object.id)!, clip.frameNames.length));
  }
  const trackOf = new Map(tracks.map(([{ track }], i) => [ids[i], track]));
  const parentOf = resolveParents(new Map(objects.map(({ id }) => [id, trackOf.get(id)!])));
  for (const object of objects) if (parentOf.has(object.id)) object.parent = parentOf.get(object.id);
  function masksOn(frame: number): Masks {
    const shapes = shapesOn(frame);
    const masks: Masks = new Map();
    for (const id of shapes.ids) {
      const mask = shapes.maskOf(id);
      if (mask) masks.set(id, mask);
    }
    return stack(masks, clip, { parentOf, layerOf: new Map(shapes.ids.map((id) => [id, shapes.layerOf(id)])) });
  }

  const reader = new AttributeReader();
  const attributes = new Map(tracks.map((own, i) => [ids[i], reader.rangesOf(own)]));
  const tags = reader.rangesOf(tagged);

  const renumbered = tracks.some(([{ track }], i) => !track.isLoose && (track.number ?? ids[i]) !== ids[i]);
  return {
    objects: objects.sort((a, b) => a.id - b.id),
    frames: [...new Set(objects.flatMap(({ frames }) => frames))].sort((a, b) => a - b),
    attributes,
    tags,
    // Objects with no class are written under their names, and those are no list to keep.
    classes: classes?.length && objects.some(({ category }) => category) ? classes : undefined,
    notes: [
      ...new Set(notes),
      ...(hasBoxes && boxesAre !== 'prompts' ? [BOXES_NOTE] : []),
      ...linked.notes,
      ...(renumbered ? [RENUMBERED_NOTE] : []),
      ...(emptyTracks > 0 ? [`Tracks left out, as all their masks are empty: ${emptyTracks}.`] : []),
      ...lossNotes,
      ...sizes.notes(),
      ...reader.notes(),
    ],
    masks: (frame) => Promise.resolve(masksOn(frame)),
    labels: (frame) => Promise.resolve(flatten(masksOn(frame), clip)),
    boxes: hasBoxes ? (frame) => shapesOn(frame).boxes() : undefined,
  };
}

/** The first box counts too, since the key frame before it may lie outside the clip. */
function keyFramesOf<One extends Segment>(track: One[]): One[] {
  const [first] = framesOf(track);
  return track.filter(({ frame, outline, isInterpolated }) => frame === first || !(outline.isBox && isInterpolated));
}

function unmarkedFrames(track: Segment[], frameCount: number): Pick<FoundObject, 'between' | 'gone'> {
  const frames = framesOf(track);
  const keys = new Set(framesOf(keyFramesOf(track)));
  const ends = new Set(framesOf(track.filter(({ outline, isLast }) => outline.isBox && isLast)));
  const after = (frame: number, i: number): number[] =>
    ends.has(frame) ? framesIn({ first: frame + 1, last: (frames[i + 1] ?? frameCount) - 1 }) : [];
  return { between: frames.filter((frame) => !keys.has(frame)), gone: frames.flatMap(after) };
}

function describeTracks(tracks: Segment[][], ids: ObjectId[], namedByClass: boolean): FoundObject[] {
  const ofClass = groupBy(tracks, ([{ track }]) => track.category);
  return tracks.map((own, i) => {
    const { name, category, colour = davisColour(ids[i]), number = 0, isLoose } = own[0].track;
    // A number that is too large for an id stays in the name.
    const isKept = !isLoose && number > LIMITS.objects;
    const told = isKept ? number : ids[i];
    const isAlone = namedByClass && !isKept && ofClass.get(category)!.length === 1;
    const fallback = category ? (isAlone ? category : `${category} ${told}`) : defaultObjectName(told);
    return { id: ids[i], name: name ?? fallback, category, colour, sourceColour: colour, frames: framesOf(own) };
  });
}

function framesOf(segments: Segment[]): number[] {
  return [...new Set(segments.map(({ frame }) => frame))].sort((a, b) => a - b);
}
