/** Tells whether tracking again has changed a mask by more than noise, looking hardest where the correction was. */
import { type Box, mapBox, sideOf, unionOf } from '../../base/geometry.ts';
import { areaOf, sharedArea, uncrop } from '../../masks/cropped.ts';
import { emptyLabels } from '../../masks/label-map.ts';
import { removeSpecks } from '../../masks/morphology.ts';
import type { CroppedMask, Matte } from '../../masks/types.ts';
import type { Correction } from '../../workspace/records.ts';

/** Two runs differ by noise alone in this share of an object's pixels, and so many more for each pixel of its side. */
const NOISE = { ofArea: 0.01, ofSide: 1 };
/** An outline wavers by up to this share of √area, and at least a pixel. */
const WAVER = 0.01;
/** Beyond that, no one piece may come or go that has this share of the area and these pixels, or half of a correction's. */
const PIECE = { ofArea: 0.005, pixels: 8, ofCorrection: 0.5 };
/** At a correction's place, widened by a share of the mask's side, this share of as many pixels as it changed may differ. */
const AT_CORRECTION = { widening: 0.15, share: 0.05 };

export function agree(a: CroppedMask, b: CroppedMask, corrections: readonly Correction[]): boolean {
  const shared = sharedArea(a, b);
  const area = areaOf(a) + areaOf(b) - shared;
  if (area - shared > NOISE.ofArea * area + NOISE.ofSide * Math.sqrt(area)) return false;

  const box = unionOf([a.box, b.box]);
  const mends = corrections.flatMap(({ place, pixels }) =>
    place ? { pixels, place: mapBox(place, { width: 1, height: 1 }, { ...box, x: 0, y: 0 }) } : [],
  );
  // A correction that is itself a thin strip along the outline must not pass for a waver.
  const thinnest = Math.min(...mends.map(({ place, pixels }) => pixels / Math.max(place.width, place.height)));
  const waver = Math.min(Math.max(1, Math.round(WAVER * Math.sqrt(area))), Math.floor(thinnest / 2));
  const changed = beyondWaver(uncrop(a, box), uncrop(b, box), waver);
  const piece = Math.min(PIECE.ofArea * area + PIECE.pixels, ...mends.map(({ pixels }) => PIECE.ofCorrection * pixels));
  if (removeSpecks(changed, piece).data.includes(255)) return false;
  const margin = AT_CORRECTION.widening * sideOf(box);
  return mends.every(({ place, pixels }) => countNear(changed, place, margin) <= AT_CORRECTION.share * pixels);
}

/** The pixels that differ, but for those that lie within `waver` of both the shared inside and the shared outside. */
function beyondWaver({ width, height, data: a }: Matte, { data: b }: Matte, waver: number): Matte {
  const changed = emptyLabels({ width, height });
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++, i++) {
      if (a[i] === b[i]) continue;
      let inside = false;
      let outside = x < waver || y < waver || x >= width - waver || y >= height - waver;
      for (let row = Math.max(0, y - waver); row <= Math.min(height - 1, y + waver); row++) {
        for (let column = Math.max(0, x - waver); column <= Math.min(width - 1, x + waver); column++) {
          const j = row * width + column;
          inside ||= (a[j] & b[j]) > 0;
          outside ||= (a[j] | b[j]) === 0;
        }
      }
      if (!inside || !outside) changed.data[i] = 255;
    }
  }
  return changed;
}

function countNear({ width, data }: Matte, place: Box, margin: number): number {
  let count = 0;
  for (let i = data.indexOf(255); i >= 0; i = data.indexOf(255, i + 1)) {
    const [x, y] = [(i % width) - place.x, Math.floor(i / width) - place.y];
    if (x >= -margin && x < place.width + margin && y >= -margin && y < place.height + margin) count++;
  }
  return count;
}
