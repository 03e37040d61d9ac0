/**
 * When a detection starts a mask track, prompts one again, or ends it. The detector sees who is there, and the tracker
 * knows who is who. `looks` counts the frames of a shot that the detector looked at. The constants were chosen on `crowd`.
 */
import { type Box, boxArea, boxIoU, centreOf, type FrameRange, sharedBoxArea } from '../base/geometry.ts';
import type { ObjectId } from '../masks/types.ts';
import type { Detection } from './matching.ts';
import { shapeDistance } from './measures.ts';

/** Tracks down to this score confirm masks, and are covered in a privacy video. */
export const LEAST_TRACK_SCORE = 0.3;
/** The least score of a box that is made into a mask, and of its whole track, which needs more if that is its only box. */
const SURE = { box: 0.85, track: 0.8, alone: 0.97 };
/** A thing is still coming into view if its next box is so many times as large. */
const EMERGING = 1.4;
/** A mask has drifted if its box has less than this IoU with a detection that nothing else overlaps much. */
const DRIFT = { overlap: 0.5, score: 0.95, crowding: 0.25 };
/** A lost object may come back within so many of its own heights, at about its size. */
const RETURN = { heights: 0.5, shapeDistance: 0.7 };
/**
 * In seconds: how long an object may be hidden, and have a mask that no detection confirms. Going back there is less
 * to wait for, since what was seen earlier has a track already.
 */
export const TRACK_PATIENCE = { hidden: 2, hiddenBefore: 0.5, unconfirmed: 1.5 };
/** A track passes its trial with so many confirmations, or one for each frame that the detector looked at. */
const TRIAL = 2;

/** Whether a detection that no mask explains is worth a mask now. One that waits is reached by tracking back. */
export function isWorthAMask(detection: Detection, looks: number): boolean {
  const { frame, box, score, track } = detection;
  const isAlone = track.sightings.length < Math.min(TRIAL, looks);
  if (score < SURE.box || track.score < (isAlone ? SURE.alone : SURE.track)) return false;
  const next = track.sightings.find((other) => other.frame > frame);
  return !next || next.score < SURE.box || boxArea(next.box) < EMERGING * boxArea(box);
}

/** Whether the detection knows better than the mask that explains it. `all` are those of its frame. */
export function hasDrifted(mask: Box, detection: Detection, all: Detection[]): boolean {
  const { box, score } = detection;
  const isCrowded = all.some(
    (other) =>
      other !== detection && other.score >= SURE.box && sharedBoxArea(box, other.box) > DRIFT.crowding * boxArea(box),
  );
  return score >= DRIFT.score && !isCrowded && !fitsDetection(mask, detection);
}

/** In a crowded box SAM may take the background, or what is left of a neighbour. */
export function fitsDetection(mask: Box, { box }: Detection): boolean {
  return boxIoU(mask, box) >= DRIFT.overlap;
}

/** Of the lost objects, the one that a detection shows again. `expected` is where each would be by now. */
export function returner({ box }: Detection, expected: Map<ObjectId, Box>): ObjectId | undefined {
  const centre = centreOf(box);
  const near = [...expected].flatMap(([id, place]) => {
    const { x, y } = centreOf(place);
    const distance = Math.hypot(centre.x - x, centre.y - y) / place.height;
    return distance < RETURN.heights && shapeDistance(box, place) < RETURN.shapeDistance ? id : [];
  });
  return near.length === 1 ? near[0] : undefined;
}

/** A frame that the detector looked at, and on which an object has a mask. */
export interface Check {
  frame: number;
  /** In seconds. */
  time: number;
  isConfirmed: boolean;
}

const confirmedIn = (checks: Check[]): number => checks.filter(({ isConfirmed }) => isConfirmed).length;

export function passesTrial(checks: Check[], looks: number): boolean {
  return confirmedIn(checks) >= Math.min(TRIAL, looks);
}

/**
 * Whether a track has gone on for too long with no detection. `recent` are its checks since then. One that the detector
 * has often seen may only be half hidden, and goes on for as long as the tracker is sure of it.
 */
export function isForsaken(recent: Check[], all: Check[], isSure: boolean): boolean {
  return confirmedIn(recent) === 0 && (!isSure || confirmedIn(all) <= TRIAL);
}

/** The long stretches of checks that failed, and all of them if the detector seldom or only briefly saw the thing. */
export function unconfirmedIn(checks: Check[], looks: number): FrameRange[] {
  if (checks.length > 0 && confirmedIn(checks) < Math.max(checks.length / 3, Math.min(TRIAL + 1, looks))) {
    return [{ first: checks[0].frame, last: checks.at(-1)!.frame }];
  }
  const stretches: Check[][] = [[]];
  for (const check of checks) {
    if (check.isConfirmed) stretches.push([]);
    else stretches.at(-1)!.push(check);
  }
  return stretches
    .filter((stretch) => stretch.length > 0 && stretch.at(-1)!.time - stretch[0].time >= TRACK_PATIENCE.unconfirmed)
    .map((stretch) => ({ first: stretch[0].frame, last: stretch.at(-1)!.frame }));
}
