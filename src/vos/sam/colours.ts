/** A second opinion on re-detections. Asked for a yellow diamond that has left, SAM is sure of a red disc. */
import { type Box, boxInRaster, clipBox, type Size, wholeBox } from '../../base/geometry.ts';
import { pictureOf } from '../../masks/cropped.ts';
import { resizePlane, samplePlane } from '../../masks/resample.ts';
import type { CroppedMask, Plane } from '../../masks/types.ts';
import type { ClipFrames } from '../contract.ts';
import type { Prediction } from './prediction.ts';

const SAMPLES: Size = { width: 24, height: 24 };
/** On each axis of the histogram. */
const LEVELS = 5;
/** A part of an object may have so many times the whole's share of a colour. */
const PART = 4;

/** A histogram that sums to 1. */
export type Colours = Float32Array;

/** `mask` has SAMPLES over `box`, above 0 on the object. */
async function coloursOf(clip: ClipFrames, source: Size, frame: number, box: Box, mask: Plane): Promise<Colours> {
  const { data } = await clip.pixels(frame, { crop: clipBox(box, wholeBox(source)), size: SAMPLES });
  const colours = new Float32Array(LEVELS ** 3);
  const inside = [...mask.data.keys()].filter((i) => mask.data[i] > 0);
  for (const i of inside) {
    // Each pixel is shared between its eight nearest bins, so that a slight change of light moves little.
    const levels = [0, 1, 2].map((channel) => (data[4 * i + channel] * (LEVELS - 1)) / 256);
    for (let corner = 0; corner < 8; corner++) {
      const up = (channel: number): number => (corner >> channel) & 1;
      const bin = levels.reduce((index, level, channel) => index * LEVELS + Math.floor(level) + up(channel), 0);
      const share = levels.reduce((all, level, channel) => all * (up(channel) ? level % 1 : 1 - (level % 1)), 1);
      colours[bin] += share / inside.length;
    }
  }
  return colours;
}

export function coloursOfMask(clip: ClipFrames, source: Size, frame: number, mask: CroppedMask): Promise<Colours> {
  return coloursOf(clip, source, frame, mask.box, resizePlane(pictureOf(mask), SAMPLES, 'nearest'));
}

/** It must have a mask. */
export function coloursOfPrediction(
  clip: ClipFrames,
  source: Size,
  frame: number,
  { logits, seen, mask }: Prediction,
): Promise<Colours> {
  const { box } = mask!;
  return coloursOf(clip, source, frame, box, samplePlane(logits, boxInRaster(box, seen, logits), SAMPLES));
}

/** The share of a candidate's colours that the object has been seen to have. */
export function familiarity(candidate: Colours, known: Colours[]): number {
  return candidate.reduce(
    (sum, share, bin) => sum + Math.min(share, PART * Math.max(...known.map((one) => one[bin]))),
    0,
  );
}
