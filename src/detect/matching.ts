/** Which mask explains which detection, on one frame. */
import { type Box, boxIoU } from '../base/geometry.ts';
import type { ObjectId } from '../masks/types.ts';
import type { Sighting, BoxTrack } from './contract.ts';

/** A box and a mask with less than this IoU are of different things. */
export const LEAST_OVERLAP = 0.3;
/** Added to the IoU of a mask that explained the same track last time. */
const LOYALTY = 0.1;

export interface Detection extends Sighting {
  track: BoxTrack;
}

/** Each frame's are surest first. */
export function detectionsByFrame(tracks: BoxTrack[]): Map<number, Detection[]> {
  const frames = new Map<number, Detection[]>();
  const all = tracks.flatMap((track) => track.sightings.map((sighting) => ({ ...sighting, track })));
  for (const detection of all.sort((a, b) => b.score - a.score)) {
    if (!frames.has(detection.frame)) frames.set(detection.frame, []);
    frames.get(detection.frame)!.push(detection);
  }
  return frames;
}

export interface Explainer {
  id: ObjectId;
  /** The bounding box of the object's mask. */
  box: Box;
  /** Set if it is known to be of one of the detector's classes. */
  category?: string;
}

/** Matches detections and objects one to one, best pair first. A sure detection goes before a doubtful one that fits as well. */
export function match(
  detections: Detection[],
  masks: Explainer[],
  owners: ReadonlyMap<BoxTrack, ObjectId> = new Map(),
): Map<Detection, ObjectId> {
  const pairs = detections.flatMap((detection) =>
    masks.flatMap(({ id, box, category }) => {
      const overlap = boxIoU(box, detection.box);
      // A rider has much of a bicycle's box, but a car that is taken for a truck has all of its own.
      const least = category && category !== detection.track.category ? 2.5 * LEAST_OVERLAP : LEAST_OVERLAP;
      const worth = overlap * (1 + detection.score) + LOYALTY * Number(owners.get(detection.track) === id);
      return overlap >= least ? { detection, id, worth } : [];
    }),
  );
  const matched = new Map<Detection, ObjectId>();
  const taken = new Set<ObjectId>();
  for (const { detection, id } of pairs.sort((a, b) => b.worth - a.worth)) {
    if (matched.has(detection) || taken.has(id)) continue;
    matched.set(detection, id);
    taken.add(id);
  }
  return matched;
}
