/** What a privacy video covers besides the masks. */
import { type Box, boxIoU, type FrameRange, framesIn, isWithin } from '../base/geometry.ts';
import type { BoxTrack } from './contract.ts';
import { boxBetween } from './measures.ts';

/** A mask stands for a box if it has this IoU with it, and reaches within this share of its height of its top. */
const STANDS_FOR = { overlap: 0.45, top: 0.12 };

/** By frame, each track's box: between its sightings, and for half a stride beyond them within its shot. */
export function boxesByFrame(tracks: BoxTrack[], shots: FrameRange[], every: number): Map<number, Box[]> {
  const frames = new Map<number, Box[]>();
  for (const { sightings } of tracks) {
    const shot = shots.find((one) => isWithin(one, sightings[0].frame))!;
    const reach = Math.ceil(every / 2);
    const first = Math.max(shot.first, sightings[0].frame - reach);
    const last = Math.min(shot.last, sightings.at(-1)!.frame + reach);
    let index = 0;
    for (const frame of framesIn({ first, last })) {
      while (sightings[index + 1]?.frame <= frame) index++;
      const [from, to] = [sightings[index], sightings.at(index + 1)];
      const share = to && Math.max(0, (frame - from.frame) / (to.frame - from.frame));
      frames.set(frame, [...(frames.get(frame) ?? []), share ? boxBetween(from.box, to.box, share) : from.box]);
    }
  }
  return frames;
}

/** Those of a frame's boxes that none of its masks stands for. */
export function withoutMask(boxes: Box[], masks: Box[]): Box[] {
  const standsFor = (mask: Box, box: Box): boolean =>
    boxIoU(mask, box) >= STANDS_FOR.overlap && Math.abs(mask.y - box.y) <= STANDS_FOR.top * box.height;
  return boxes.filter((box) => !masks.some((mask) => standsFor(mask, box)));
}
