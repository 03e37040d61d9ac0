/** Scaling, cropping and mirroring of planes and pictures. */
import { type Box, clamp, sameSize, type Size } from '../base/geometry.ts';
import type { Plane, RgbaImage } from './types.ts';

type Samples = Float32Array | Uint8Array | Uint8ClampedArray;

interface Raster<Data extends Samples> extends Size {
  data: Data;
}

/** `bilinear` has half-pixel centres and `aligned` keeps the corners, as in PyTorch; `area` averages when shrinking. */
type Filter = 'bilinear' | 'aligned' | 'area' | 'nearest';

/** The source samples that make one output sample: the first one's index, and a weight for each. */
interface Taps {
  first: number;
  weights: number[];
}

function tapsFor(from: number, to: number, filter: Filter): Taps[] {
  const step = from / to;
  return Array.from({ length: to }, (_, index) => {
    if (filter === 'nearest') return { first: Math.floor(index * step), weights: [1] };
    if (filter === 'area' && step > 1) {
      const [start, end] = [index * step, Math.min(from, (index + 1) * step)];
      const first = Math.floor(start);
      const overlap = (_: unknown, i: number): number =>
        (Math.min(end, first + i + 1) - Math.max(start, first + i)) / step;
      return { first, weights: Array.from({ length: Math.ceil(end) - first }, overlap) };
    }
    const at =
      filter === 'aligned' ? (index * (from - 1)) / Math.max(1, to - 1) : Math.max(0, (index + 0.5) * step - 0.5);
    const first = Math.floor(at);
    return { first, weights: first + 1 < from ? [first + 1 - at, at - first] : [1] };
  });
}

function channelsOf({ width, height, data }: Raster<Samples>): number {
  return data.length / (width * height);
}

function blankLike<Data extends Samples>(raster: Raster<Data>, { width, height }: Size): Raster<Data> {
  const Samples = raster.data.constructor as new (length: number) => Data;
  return { width, height, data: new Samples(width * height * channelsOf(raster)) };
}

/** All outputs' taps in flat arrays: those of output n run from `ends[n - 1]` up to `ends[n]`. */
interface FlatTaps {
  sources: Int32Array;
  weights: Float32Array;
  ends: Int32Array;
}

function flatten(taps: Taps[], channels: number): FlatTaps {
  let end = 0;
  return {
    sources: Int32Array.from(taps.flatMap(({ first, weights }) => weights.map((_, tap) => (first + tap) * channels))),
    weights: Float32Array.from(taps.flatMap(({ weights }) => weights)),
    ends: Int32Array.from(taps, ({ weights }) => (end += weights.length)),
  };
}

function blendRows(input: Samples, { first, weights }: Taps, row: Float32Array): void {
  const { length } = row;
  row.fill(0);
  for (let tap = 0; tap < weights.length; tap += 2) {
    const [a, b] = [weights[tap], weights[tap + 1] ?? 0];
    const upper = (first + tap) * length;
    const lower = b === 0 ? upper : upper + length;
    for (let i = 0; i < length; i++) row[i] += a * input[upper + i] + b * input[lower + i];
  }
}

function blendValues(row: Float32Array, { sources, weights, ends }: FlatTaps, output: Samples, out: number): void {
  for (let x = 0, tap = 0; x < ends.length; x++) {
    let sum = 0;
    for (const end = ends[x]; tap < end; tap++) sum += weights[tap] * row[sources[tap]];
    output[out + x] = sum;
  }
}

function blendPixels(row: Float32Array, { sources, weights, ends }: FlatTaps, output: Samples, out: number): void {
  for (let x = 0, tap = 0; x < ends.length; x++) {
    let red = 0;
    let green = 0;
    let blue = 0;
    let alpha = 0;
    for (const end = ends[x]; tap < end; tap++) {
      const weight = weights[tap];
      const at = sources[tap];
      red += weight * row[at];
      green += weight * row[at + 1];
      blue += weight * row[at + 2];
      alpha += weight * row[at + 3];
    }
    output[out++] = red;
    output[out++] = green;
    output[out++] = blue;
    output[out++] = alpha;
  }
}

/** Blends rows first, so that only one row is ever held at an intermediate size. */
function blend(source: Raster<Samples>, target: Raster<Samples>, across: Taps[], down: Taps[]): void {
  const channels = channelsOf(source);
  const columns = flatten(across, channels);
  const blendColumns = channels === 1 ? blendValues : blendPixels;
  const row = new Float32Array(source.width * channels);
  down.forEach((rows, y) => {
    blendRows(source.data, rows, row);
    blendColumns(row, columns, target.data, y * target.width * channels);
  });
}

function resample(source: Raster<Samples>, target: Raster<Samples>, filter: Filter): void {
  blend(source, target, tapsFor(source.width, target.width, filter), tapsFor(source.height, target.height, filter));
}

export function emptyPlane({ width, height }: Size): Plane {
  return { width, height, data: new Float32Array(width * height) };
}

export function mapPlane({ width, height, data }: Plane, change: (value: number) => number): Plane {
  const changed = new Float32Array(data.length);
  for (let i = 0; i < data.length; i++) changed[i] = change(data[i]);
  return { width, height, data: changed };
}

/** Also takes a matte, whose values it keeps as they are. */
export function resizePlane(plane: Raster<Float32Array | Uint8Array>, size: Size, filter: Filter = 'bilinear'): Plane {
  const resized = emptyPlane(size);
  if (sameSize(plane, size)) resized.data.set(plane.data);
  else resample(plane, resized, filter);
  return resized;
}

function mixRows(out: Float32Array, upper: Float32Array, lower: Float32Array, share: number): void {
  for (let x = 0; x < out.length; x++) out[x] = upper[x] + share * (lower[x] - upper[x]);
}

/** Bilinear samples of a part of a plane. The part need not lie on whole pixels. */
export function samplePlane(plane: Plane, part: Box, size: Size): Plane {
  const taps = (start: number, length: number, from: number, to: number): Taps[] =>
    Array.from({ length: to }, (_, index) => {
      const at = clamp(start + ((index + 0.5) * length) / to - 0.5, 0, from - 1);
      const first = Math.floor(at);
      return { first, weights: first + 1 < from ? [first + 1 - at, at - first] : [1] };
    });
  const sampled = emptyPlane(size);
  const across = flatten(taps(part.x, part.width, plane.width, size.width), 1);
  // It mostly enlarges, so each row that is needed is widened once, and the many rows between cost little.
  const widened: Float32Array[] = [];
  function rowAt(y: number): Float32Array {
    if (!widened[y]) {
      widened[y] = new Float32Array(size.width);
      blendValues(plane.data.subarray(y * plane.width), across, widened[y], 0);
    }
    return widened[y];
  }
  taps(part.y, part.height, plane.height, size.height).forEach(({ first, weights }, y) => {
    const row = sampled.data.subarray(y * size.width, (y + 1) * size.width);
    mixRows(row, rowAt(first), rowAt(first + weights.length - 1), weights[1] ?? 0);
  });
  return sampled;
}

export function resizeImage(image: RgbaImage, size: Size, filter: Filter = 'area'): RgbaImage {
  const resized = blankLike(image, size);
  resample(image, resized, filter);
  return resized;
}

/** `box` has whole numbers, and lies inside the raster. */
function crop<Data extends Samples>(raster: Raster<Data>, box: Box): Raster<Data> {
  const cropped = blankLike(raster, box);
  const channels = channelsOf(raster);
  for (let row = 0; row < box.height; row++) {
    const start = ((box.y + row) * raster.width + box.x) * channels;
    cropped.data.set(raster.data.subarray(start, start + box.width * channels), row * box.width * channels);
  }
  return cropped;
}

/** Left for right. */
function mirror<Data extends Samples>(raster: Raster<Data>): Raster<Data> {
  const mirrored = blankLike(raster, raster);
  const channels = channelsOf(raster);
  const stride = raster.width * channels;
  for (let row = 0; row < raster.data.length; row += stride) {
    for (let x = 0; x < stride; x += channels) {
      for (let c = 0; c < channels; c++) mirrored.data[row + x + c] = raster.data[row + stride - channels - x + c];
    }
  }
  return mirrored;
}

export const cropPlane: (plane: Plane, box: Box) => Plane = crop;
export const cropImage: (image: RgbaImage, box: Box) => RgbaImage = crop;
export const mirrorPlane: (plane: Plane) => Plane = mirror;
export const mirrorImage: (image: RgbaImage) => RgbaImage = mirror;

/** Writes `patch` into `target`, with its top-left corner at `at`, and returns `target`. */
export function pastePlane(target: Plane, patch: Plane, at: { x: number; y: number }): Plane {
  for (let row = 0; row < patch.height; row++) {
    const line = patch.data.subarray(row * patch.width, (row + 1) * patch.width);
    target.data.set(line, (at.y + row) * target.width + at.x);
  }
  return target;
}
