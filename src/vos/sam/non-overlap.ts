/** The rules between objects that are tracked together. */
import { boxInRaster, clipBox, overlapOf, wholeBox } from '../../base/geometry.ts';
import { samplePlane } from '../../masks/resample.ts';
import type { Plane } from '../../masks/types.ts';
import type { Prediction } from './prediction.ts';

/** An object with this share of its mask inside another's has landed on that one, if it has the weaker claim. */
const SAME_THING = 0.6;

type Claim = Pick<Prediction, 'logits' | 'seen' | 'mask'>;

/** Visits those of its logits that both claim, with the rival's. */
function eachContested({ logits, seen, mask }: Claim, rival: Claim, visit: (at: number, theirs: number) => void): void {
  if (!mask || !rival.mask || !overlapOf(mask.box, rival.mask.box)) return;
  const theirs = samplePlane(rival.logits, boxInRaster(seen, rival.seen, rival.logits), logits).data;
  const { x, y, width, height } = clipBox(boxInRaster(rival.mask.box, seen, logits), wholeBox(logits));
  for (let row = y; row < y + height; row++) {
    for (let i = row * logits.width + x, end = i + width; i < end; i++) {
      if (theirs[i] > 0 && logits.data[i] > 0) visit(i, theirs[i]);
    }
  }
}

/** SAM 2's non-overlap constraint, for memory: an object's logits without the pixels that another claims more strongly. */
export function nonOverlapping(own: Claim, all: Iterable<Claim>): Plane {
  const data = own.logits.data.slice();
  for (const rival of all) {
    if (rival === own) continue;
    eachContested(own, rival, (at, theirs) => {
      if (theirs > own.logits.data[at]) data[at] = Math.min(data[at], -theirs);
    });
  }
  return { ...own.logits, data };
}

export interface Claimant extends Claim {
  /** Higher for an object that is likelier to be where it claims. */
  strength: number;
  /** Whether it has just come back, on little evidence. */
  isUnproven?: boolean;
}

/** Those that have landed on others, each with these. */
export function trespassers<Key>(claims: Map<Key, Claimant>): Map<Key, Key[]> {
  const settled = new Map<Key, Claimant>();
  const found = new Map<Key, Key[]>();
  for (const [key, own] of [...claims].sort(([, a], [, b]) => b.strength - a.strength)) {
    if (!own.mask) continue;
    const contested = new Set<number>();
    const owners = new Set<Key>();
    for (const [other, rival] of settled) {
      // A much smaller object may be worn or held by the other, whose mask has closed over it. They compete by pixel.
      // One that is unproven is more likely a part of the other: a hand, for a hidden face.
      if (!own.isUnproven && own.mask.area < SAME_THING * rival.mask!.area) continue;
      eachContested(own, rival, (at) => contested.add(at) && owners.add(other));
    }
    const claimed = contested.size && own.logits.data.reduce((count, logit) => count + Number(logit > 0), 0);
    if (contested.size > SAME_THING * claimed) found.set(key, [...owners]);
    else settled.set(key, own);
  }
  return found;
}
