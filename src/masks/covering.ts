/** What a privacy video must cover on a frame where an object's mask cannot be relied on. */
import { type Box, centreOf, overlapOf, type Size, unionOf, wholeBox } from '../base/geometry.ts';

/**
 * One object on one frame. `lost` is the tracker finding nothing, `absent` is a person's word that it is not there, and
 * `unknown` is a frame that tracking has not reached, whose mask is stale, or whose shot is unanswered.
 */
export type Whereabouts = { state: 'seen'; box: Box } | { state: 'lost' | 'absent' | 'unknown' };

/** By frame. Only those within `COVERED_SECONDS` of the frame asked about, and a few more, are read. */
type ObjectTrack = (frame: number) => Whereabouts;

interface Clip extends Size {
  /** In seconds, for each frame. */
  timestamps: ArrayLike<number>;
}

/** A lost object is covered for this long after it was last seen, and before it is seen again. */
export const COVERED_SECONDS = 1;
/** The sightings that give its size and speed. A mask often shrinks just before it is lost. */
export const RECENT_SIGHTINGS = 3;
/** Around its likely place, as a share of its size. */
const SLACK = 0.25;

interface Sighting {
  time: number;
  box: Box;
}

/** The box to cover beyond the object's mask, if any: in whole pixels, within the frame. */
export function coverFor(track: ObjectTrack, frame: number, clip: Clip): Box | undefined {
  const { state } = track(frame);
  if (state === 'unknown') return wholeBox(clip);
  if (state !== 'lost') return undefined;
  const sides = [-1, 1].map((step) => sightingsFrom(track, frame, step, clip)).filter(({ length }) => length > 0);
  if (sides.length === 0) return undefined;
  // Between two sightings it is somewhere on the way. With one, it has stopped or has carried on.
  const places = sides.length === 2 ? sides.flat().map(({ box }) => box) : placesAfter(sides[0], frame, clip);
  const [across, down] = (['width', 'height'] as const).map(
    (side) => SLACK * Math.max(...places.map((box) => box[side])),
  );
  const { x, y, width, height } = unionOf(places);
  const [left, top] = [Math.floor(x - across), Math.floor(y - down)];
  const [right, bottom] = [Math.ceil(x + width + across), Math.ceil(y + height + down)];
  return overlapOf({ x: left, y: top, width: right - left, height: bottom - top }, wholeBox(clip));
}

/** The sightings at one end of the run of lost frames, nearest first. None if that end is far off, or is no sighting. */
function sightingsFrom(track: ObjectTrack, frame: number, step: number, { timestamps }: Clip): Sighting[] {
  const sightings: Sighting[] = [];
  for (let at = frame + step; at >= 0 && at < timestamps.length && sightings.length < RECENT_SIGHTINGS; at += step) {
    const isFar = at !== frame + step && Math.abs(timestamps[at] - timestamps[frame]) > COVERED_SECONDS;
    if (isFar && sightings.length === 0) break;
    const found = track(at);
    if (found.state === 'seen') sightings.push({ time: timestamps[at], box: found.box });
    else if (found.state !== 'lost' || sightings.length > 0) break;
  }
  return sightings;
}

function placesAfter(sightings: Sighting[], frame: number, clip: Clip): Box[] {
  const [nearest, farthest] = [sightings[0], sightings[sightings.length - 1]];
  const { box } = nearest;
  if (nearest === farthest) return [box];
  const [to, from] = [centreOf(box), centreOf(farthest.box)];
  const ahead = (clip.timestamps[frame] - nearest.time) / (nearest.time - farthest.time);
  const [dx, dy] = [(to.x - from.x) * ahead, (to.y - from.y) * ahead];
  const moved = { ...box, x: box.x + dx, y: box.y + dy };
  return isLeaving(box, farthest.box, clip) ? [moved] : [moved, ...sightings.map((sighting) => sighting.box)];
}

/** Whether a thing is at the frame's border, with half or less of what it was left in sight. */
export function isLeaving(box: Box, earlier: Box, frame: Size): boolean {
  const along = (start: 'x' | 'y', length: 'width' | 'height'): boolean =>
    (box[start] === 0 || box[start] + box[length] === frame[length]) && box[length] <= earlier[length] / 2;
  return along('x', 'width') || along('y', 'height');
}
