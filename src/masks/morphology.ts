/** Functions on one object's matte. Each returns a new one. */
import { widenBox } from '../base/geometry.ts';
import { boundsOf, cropLabels, emptyLabels, pasteLabels } from './label-map.ts';
import { fillRegion, regionsOf } from './regions.ts';
import type { EdgeSettings, Matte, Plane } from './types.ts';

/** A piece under this share of the largest piece is a speck. */
const SPECK_SHARE = 0.05;

/** Sets to 255 the background that the object encloses. */
export function fillHoles(matte: Matte): Matte {
  const data = matte.data.slice();
  for (const region of regionsOf(matte, false)) if (!region.touchesEdge) fillRegion(data, region, 255);
  return { width: matte.width, height: matte.height, data };
}

/** Clears pieces of under `smallest` pixels: by default, those under a twentieth of the largest. */
export function removeSpecks(matte: Matte, smallest?: number): Matte {
  const data = matte.data.slice();
  const regions = regionsOf(matte, true);
  const limit = smallest ?? SPECK_SHARE * regions.reduce((largest, { area }) => Math.max(largest, area), 0);
  for (const region of regions) if (region.area < limit) fillRegion(data, region, 0);
  return { width: matte.width, height: matte.height, data };
}

/**
 * The exact Euclidean distance from each pixel to the nearest that is 0 (Felzenszwalb and Huttenlocher).
 * With `padded`, all outside the picture counts as 0; without, a picture with no 0 gives Infinity.
 */
export function distanceTransform({ width, height, data: mask }: Matte, padded = false): Plane {
  const data = new Float32Array(width * height);
  for (let i = 0; i < data.length; i++) if (mask[i]) data[i] = i < width ? Infinity : data[i - width] + 1;
  for (let i = data.length - width - 1; i >= 0; i--) if (data[i] > data[i + width]) data[i] = data[i + width] + 1;

  // Along each row, the lower envelope of one parabola for each column.
  const apexes = new Int32Array(width);
  const heights = new Float64Array(width);
  const starts = new Float64Array(width);
  for (let y = 0; y < height; y++) {
    const row = data.subarray(y * width, (y + 1) * width);
    let top = -1;
    for (let x = 0; x < width; x++) {
      if (row[x] === Infinity) continue;
      const lift = row[x] * row[x];
      let start = -Infinity;
      for (; top >= 0; top--) {
        start = (lift + x * x - heights[top] - apexes[top] * apexes[top]) / (2 * (x - apexes[top]));
        if (start > starts[top]) break;
      }
      apexes[++top] = x;
      heights[top] = lift;
      starts[top] = start;
    }
    for (let x = 0, k = 0; x < width; x++) {
      while (k < top && starts[k + 1] < x) k++;
      if (top >= 0) row[x] = Math.sqrt((x - apexes[k]) * (x - apexes[k]) + heights[k]);
      if (padded) row[x] = Math.min(row[x], x + 1, width - x, y + 1, height - y);
    }
  }
  return { width, height, data };
}

/** The distance from each pixel's centre to the outline: positive on the object, and negative off it. */
export function signedDistances(matte: Matte): Plane {
  const { width, height, data } = distanceTransform(matte);
  const outside = distanceTransform(invert(matte)).data;
  for (let i = 0; i < data.length; i++) data[i] = matte.data[i] ? data[i] - 0.5 : 0.5 - outside[i];
  return { width, height, data };
}

/** Each pixel goes with the majority of those within about `radius`, the nearer counting for more. */
export function smooth(matte: Matte, radius: number): Matte {
  let part = matte;
  for (const own of [Math.ceil(radius / 2), Math.floor(radius / 2)]) {
    if (own > 0) part = blurAndTranspose(blurAndTranspose(part, own), own);
  }
  return { ...part, data: part.data.map((value) => (value >= 128 ? 255 : 0)) };
}

export function hasEdges(edges: EdgeSettings | undefined): edges is EdgeSettings {
  return edges !== undefined && (edges.grow !== 0 || edges.feather > 0);
}

/** The margin around an object that `applyEdges` works in. */
export function edgeReachOf({ grow, feather }: EdgeSettings): number {
  return Math.ceil(Math.max(0, grow) + Math.max(0, feather)) + 1;
}

/** Grows or shrinks by a disc, then fades over `feather` pixels each way. The picture's border is not an edge. */
export function applyEdges(matte: Matte, { grow, feather }: EdgeSettings): Matte {
  const result = emptyLabels(matte);
  const bounds = boundsOf(matte);
  if (!bounds) return result;
  const box = widenBox(bounds, edgeReachOf({ grow, feather }), matte);
  let part = cropLabels(matte, box);
  if (grow > 0) part = invert(erode(invert(part), grow));
  if (grow < 0) part = erode(part, -grow);
  // Three box blurs are close to a Gaussian.
  for (let pass = 0; pass < 3; pass++) {
    const radius = Math.floor((Math.round(feather) + pass) / 3);
    if (radius > 0) part = blurAndTranspose(blurAndTranspose(part, radius), radius);
  }
  pasteLabels(result, part, box);
  return result;
}

function invert({ width, height, data }: Matte): Matte {
  const inverse = new Uint8Array(data.length);
  for (let i = 0; i < data.length; i++) inverse[i] = 255 - data[i];
  return { width, height, data: inverse };
}

/** The least value within `radius` of each pixel. */
function erode(matte: Matte, radius: number): Matte {
  const { data } = matte;
  for (let i = 0; i < data.length; i++) if (data[i] !== 0 && data[i] !== 255) return erodeSoft(matte, radius);
  const distances = distanceTransform(matte).data;
  const eroded = emptyLabels(matte);
  for (let i = 0; i < data.length; i++) if (distances[i] > radius) eroded.data[i] = 255;
  return eroded;
}

/** A disc is a stack of rows. Going from its top to its middle they only widen, so one running minimum serves all. */
function erodeSoft({ width, height, data }: Matte, radius: number): Matte {
  const eroded = data.slice();
  const widened = data.slice();
  for (let dy = Math.floor(radius), reach = 0; dy >= 0; dy--) {
    for (; (reach + 1) ** 2 + dy ** 2 <= radius ** 2; reach++) {
      for (let y = 0; y < height; y++) {
        for (let i = y * width, last = i + width - 1, before = 255; i <= last; i++) {
          const here = widened[i];
          widened[i] = Math.min(before, here, i < last ? widened[i + 1] : 255);
          before = here;
        }
      }
    }
    for (let i = 0, j = dy * width; j < data.length; i++, j++) {
      if (widened[j] < eroded[i]) eroded[i] = widened[j];
      if (widened[i] < eroded[j]) eroded[j] = widened[i];
    }
  }
  return { width, height, data: eroded };
}

function blurAndTranspose({ width, height, data }: Matte, radius: number): Matte {
  const blurred = new Uint8Array(data.length);
  const scale = 1 / (2 * radius + 1);
  for (let y = 0; y < height; y++) {
    const row = y * width;
    let sum = 0;
    for (let x = -radius; x <= radius; x++) sum += data[row + Math.min(width - 1, Math.max(0, x))];
    for (let x = 0; x < width; x++) {
      blurred[x * height + y] = sum * scale + 0.5;
      sum += data[row + Math.min(width - 1, x + radius + 1)] - data[row + Math.max(0, x - radius)];
    }
  }
  return { width: height, height: width, data: blurred };
}
