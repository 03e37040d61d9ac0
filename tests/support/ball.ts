/** A striped ball that moves over a wavy ground, in a square picture. */
import type { Box } from '../../src/base/geometry.ts';
import type { Plane, RgbaImage } from '../../src/masks/types.ts';

/** As a share of the picture's side. */
export const BALL_RADIUS = 0.22;

const inBall = (x: number, y: number, frame: number): boolean =>
  Math.hypot(x - 0.45 - 0.04 * frame, y - 0.5) < BALL_RADIUS;

export function picture(side: number, frame: number): RgbaImage {
  const data = new Uint8ClampedArray(4 * side * side);
  for (let i = 0; i < side * side; i++) {
    const [x, y] = [(i % side) / side, Math.floor(i / side) / side];
    const wave = 30 * Math.sin(20 * x) * Math.cos(17 * y);
    data.set(inBall(x, y, frame) ? [220, 90 + 60 * Math.sin(50 * y), 40] : [70 + wave, 120 + wave, 110], 4 * i);
  }
  return { width: side, height: side, data };
}

/** Zeros and ones for the pixels of `roi`, which is in tokens of 16. */
export function ballMask(side: number, frame: number, roi: Box): Plane {
  const [width, height] = [16 * roi.width, 16 * roi.height];
  const data = Float32Array.from({ length: width * height }, (_, i) =>
    Number(inBall((16 * roi.x + (i % width)) / side, (16 * roi.y + Math.floor(i / width)) / side, frame)),
  );
  return { width, height, data };
}

/** Of two masks' logits. */
export function maskIou(a: Float32Array, b: Float32Array): number {
  return a.filter((logit, i) => logit > 0 && b[i] > 0).length / a.filter((logit, i) => logit > 0 || b[i] > 0).length;
}
