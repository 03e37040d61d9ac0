/** Tells when the picture has changed to another scene. */
import type { ClipFrames } from './contract.ts';

const THUMBNAIL = { width: 48, height: 32 };
/** Colour levels on each axis of a histogram. */
const LEVELS = 6;
/** Two pictures are of different scenes if so much of their colours differs. Neighbouring frames reach about 0.12. */
const DIFFERENT = 0.22;

/** A colour histogram of each quarter of a thumbnail. It sums to 1. */
export type SceneColours = Float32Array;

export async function sceneOf(clip: ClipFrames, frame: number): Promise<SceneColours> {
  const { width, height, data } = await clip.pixels(frame, { size: THUMBNAIL });
  const scene = new Float32Array(4 * LEVELS ** 3);
  for (let i = 0; i < width * height; i++) {
    const quarter = Number(i % width >= width / 2) + 2 * Number(i >= (width * height) / 2);
    // Each pixel is shared between its eight nearest bins, so that a slight change of light moves little.
    for (let corner = 0; corner < 8; corner++) {
      let bin = quarter;
      let share = 1 / (width * height);
      for (let channel = 0; channel < 3; channel++) {
        const level = (data[4 * i + channel] * (LEVELS - 1)) / 256;
        const up = (corner >> channel) & 1;
        bin = bin * LEVELS + Math.floor(level) + up;
        share *= up ? level % 1 : 1 - (level % 1);
      }
      scene[bin] += share;
    }
  }
  return scene;
}

export function differ(a: SceneColours | undefined, b: SceneColours): boolean {
  return a !== undefined && a.reduce((sum, share, bin) => sum + Math.abs(share - b[bin]), 0) / 2 > DIFFERENT;
}
