/** SAM's four ways of saying where and when. Tables have a row for each token of a square grid, in raster order. */
import type { Point } from '../../base/geometry.ts';
import { WIDTH } from './layers.ts';

const TEMPERATURE = 10_000;

function tableOf(side: number, columns: number, at: (x: number, y: number, column: number) => number): Float32Array {
  return Float32Array.from({ length: side ** 2 * columns }, (_, i) => {
    const token = Math.floor(i / columns);
    return at(token % side, Math.floor(token / side), i % columns);
  });
}

const frequency = (index: number, count: number): number => TEMPERATURE ** (-(index - (index % 2)) / count);

/** DETR's sines, for memory attention. */
export function sinePositions(side: number, columns: number, gain = 1): Float32Array {
  const half = columns / 2;
  return tableOf(side, columns, (x, y, column) => {
    const angle = ((((column < half ? y : x) + 1) * 2 * Math.PI) / side) * frequency(column % half, half);
    return gain * (column % 2 ? Math.cos(angle) : Math.sin(angle));
  });
}

/** Axial RoPE: an angle for each pair of columns. */
export function rotationAngles(side: number): Float32Array {
  const half = WIDTH / 2;
  return tableOf(side, half, (x, y, pair) => (2 * pair < half ? x : y) * frequency((2 * pair) % half, half));
}

/** Random Fourier features of a point from 0 to 1, for prompts and the mask decoder. `basis` is [2, 128]. */
export function fourierPosition(basis: Float32Array, { x, y }: Point): Float32Array {
  const features = new Float32Array(WIDTH);
  const half = WIDTH / 2;
  for (let i = 0; i < half; i++) {
    const angle = 2 * Math.PI * ((2 * x - 1) * basis[i] + (2 * y - 1) * basis[half + i]);
    [features[i], features[half + i]] = [Math.sin(angle), Math.cos(angle)];
  }
  return features;
}

export function fourierPositions(basis: Float32Array, side: number): Float32Array {
  const table = new Float32Array(side ** 2 * WIDTH);
  for (let token = 0; token < side ** 2; token++) {
    const at = { x: ((token % side) + 0.5) / side, y: (Math.floor(token / side) + 0.5) / side };
    table.set(fourierPosition(basis, at), token * WIDTH);
  }
  return table;
}

/** For an object pointer: `time` is 1 at the oldest that SAM was trained with. */
export function sineTime(time: number): Float32Array {
  const half = WIDTH / 2;
  return Float32Array.from({ length: WIDTH }, (_, i) =>
    (i < half ? Math.sin : Math.cos)(time * frequency(i % half, half)),
  );
}
