/** Masks in between two others. */
import type { Box } from '../base/geometry.ts';
import { areaOf, cropMask, uncrop } from './cropped.ts';
import { emptyLabels } from './label-map.ts';
import { signedDistances } from './morphology.ts';
import { samplePlane } from './resample.ts';
import type { CroppedMask, Plane } from './types.ts';

/** Padding in pixels, so that the outline has background beyond it on every side. */
const MARGIN = 2;

/**
 * → the mask at a share of the way from one to the other. The box moves and changes size steadily, and within it the
 * signed distance fields are blended. The blend is cut where it has the area that is due, since at zero a limb that
 * moves would vanish halfway.
 */
export function morphing(from: CroppedMask, to: CroppedMask): (share: number) => CroppedMask {
  const ends = [from, to].map((mask) => {
    const { x, y, width, height } = mask.box;
    const around = { x: x - MARGIN, y: y - MARGIN, width: width + 2 * MARGIN, height: height + 2 * MARGIN };
    const inside = { x: MARGIN, y: MARGIN, width, height };
    return { inside, field: signedDistances(uncrop(mask, around)), fullness: areaOf(mask) / (width * height) };
  });
  return (share) => {
    const box = boxBetween(from.box, to.box, share);
    const [blend, other] = ends.map(({ field, inside }) => samplePlane(field, inside, box));
    for (let i = 0, { data } = blend; i < data.length; i++) data[i] = mix(data[i], other.data[i], share);
    const area = Math.round(mix(ends[0].fullness, ends[1].fullness, share) * box.width * box.height);
    return highest(blend, Math.max(1, area), box);
  };
}

function mix(from: number, to: number, share: number): number {
  return from + (to - from) * share;
}

/** In whole pixels. */
function boxBetween(from: Box, to: Box, share: number): Box {
  const at = (side: keyof Box): number => mix(from[side], to[side], share);
  // Halves of a place go down, as those of a size go up, so that the box stays inside the frame.
  const rounded = (side: keyof Box): number => Math.ceil(at(side) - 0.5);
  return { x: rounded('x'), y: rounded('y'), width: Math.round(at('width')), height: Math.round(at('height')) };
}

/** The `area` highest pixels of a plane that covers `box`, and any that tie with the lowest of them. */
function highest({ data }: Plane, area: number, box: Box): CroppedMask {
  const level = data.toSorted()[data.length - area];
  const matte = emptyLabels(box);
  for (let i = 0; i < data.length; i++) if (data[i] >= level) matte.data[i] = 255;
  return cropMask(matte, box)!;
}
