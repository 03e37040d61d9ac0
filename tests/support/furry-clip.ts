/** A drawn, furry ball that crosses a field of grass, with its true alpha and colours. */
import type { Size } from '../../src/base/geometry.ts';
import { flatten } from '../../src/masks/cropped.ts';
import { compete, matteFromLogits } from '../../src/masks/logits.ts';
import { mapPlane, resizePlane } from '../../src/masks/resample.ts';
import type { LabelMap, Matte, RgbaImage } from '../../src/masks/types.ts';

export interface FurryFrame {
  image: RgbaImage;
  alpha: Matte;
  /** The ball's own colours, also where it is thin. */
  colours: RgbaImage;
}

function hash(column: number, row: number, seed: number): number {
  const mixed = Math.imul(column * 374761393 + row * 668265263 + seed * 1013, 1274126177);
  return (Math.imul(mixed ^ (mixed >>> 13), 1103515245) >>> 8) / 2 ** 24;
}

/** From 0 to 1, smooth over one unit. */
function noise(x: number, y: number, seed: number): number {
  const left = Math.floor(x);
  const top = Math.floor(y);
  const above = hash(left, top, seed) * (1 - x + left) + hash(left + 1, top, seed) * (x - left);
  const below = hash(left, top + 1, seed) * (1 - x + left) + hash(left + 1, top + 1, seed) * (x - left);
  return above + (below - above) * (y - top);
}

export function furryFrame({ width, height }: Size, frame: number): FurryFrame {
  const radius = 0.3 * height;
  const centre = { x: 0.4 * width + 2.3 * frame, y: height / 2 + 0.6 * frame };
  const [image, colours] = [0, 1].map(() => new Uint8ClampedArray(4 * width * height).fill(255));
  const alpha = new Uint8Array(width * height);
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++, i++) {
      const dx = x - centre.x;
      const dy = y - centre.y;
      const around = radius * Math.atan2(dy, dx);
      const furLength = radius * (0.03 + 0.17 * noise(around / 2, 0, 1) * noise(around / radius / 0.4, 0, 2));
      const share = Math.min(1, Math.max(0, 1 - (Math.sqrt(dx * dx + dy * dy) - radius) / furLength));
      const coat = 0.75 + 0.3 * noise(dx / 24, dy / 24, 3) + 0.08 * noise(dx / 3, dy / 3, 4);
      const grass = 0.55 + 0.4 * noise(x / 30, y / 30, 5) + 0.3 * noise(x / 3, y / 9, 6);
      alpha[i] = 255 * share + 0.5;
      for (let c = 0; c < 3; c++) {
        colours[4 * i + c] = coat * COAT[c];
        image[4 * i + c] =
          share * coat * COAT[c] + (1 - share) * grass * GRASS[c] + 5 * (hash(x, y, 7 + 3 * frame + c) - 0.5);
      }
    }
  }
  return {
    image: { width, height, data: image },
    alpha: { width, height, data: alpha },
    colours: { width, height, data: colours },
  };
}

const COAT = [205, 140, 95];
const GRASS = [70, 135, 45];

/** As a person's would be: exact, and hard. */
export function markedMask({ width, height, data }: Matte): LabelMap {
  return { width, height, data: data.map((value) => Number(value >= 128)) };
}

/** As a tracker's would be: coarse, a little too wide, and different on every frame. */
export function trackedMask(alpha: Matte, frame: number): { labels: LabelMap; soft: Matte } {
  const coarse = resizePlane(alpha, { width: alpha.width >> 3, height: alpha.height >> 3 }, 'area');
  const logits = mapPlane(coarse, (value) => (value - 110) / 20);
  logits.data.forEach((logit, i) => {
    logits.data[i] = logit + 3 * (noise((i % coarse.width) / 2, i / coarse.width / 2, 100 + frame) - 0.5);
  });
  return {
    labels: flatten(new Map([[1, compete([{ id: 1, logits }], alpha)[0].mask!]]), alpha),
    soft: matteFromLogits(logits, alpha),
  };
}

/** The sum of absolute differences, in pixels. */
export function sad(a: Matte, b: Matte): number {
  return a.data.reduce((sum, value, i) => sum + Math.abs(value - b.data[i]), 0) / 255;
}

/** The mean error of red, green and blue, in levels, where true alpha is soft. Pixels count as far as they show. */
export function edgeColourError(truth: FurryFrame, image: RgbaImage, matte: Matte): number {
  let [sum, weight] = [0, 0];
  truth.alpha.data.forEach((alpha, i) => {
    if (alpha === 0 || alpha === 255) return;
    weight += 3 * matte.data[i];
    for (let c = 4 * i; c < 4 * i + 3; c++) sum += matte.data[i] * Math.abs(image.data[c] - truth.colours.data[c]);
  });
  return sum / weight;
}

/** For each step from a frame to the next, how much alpha's error changes, in pixels. */
export function errorChanges(truths: Matte[], mattes: Matte[]): number[] {
  return truths.slice(1).map(({ data: truth }, step) => {
    const [truthBefore, before, after] = [truths[step].data, mattes[step].data, mattes[step + 1].data];
    let sum = 0;
    for (let i = 0; i < truth.length; i++) sum += Math.abs(after[i] - truth[i] - (before[i] - truthBefore[i]));
    return sum / 255;
  });
}
