/** Removes the pieces and holes that are noise, and keeps those that the thing has. */
import { fillRegion, type Region, regionsOf } from '../../masks/regions.ts';
import type { Plane } from '../../masks/types.ts';

/** A piece or hole stays if SAM's own logits reach this strength somewhere in it. At 2, spokes go, and 1 J&F with them. */
const SURE_LOGIT = 0.5;
/** Or if it covers so many of SAM's logits. */
const LARGE = 1;
/** What a removed one is set to, with the sign of its surroundings. */
const FILLED = 4;

/** Changes `fitted`. `own` are the logits before edges were fitted, and `cell` is the side of one of SAM's, in pixels. */
export function removeNoise(fitted: Plane, own: Plane, cell: number): void {
  const isReal = ({ runs, area }: Region, sign: number): boolean => {
    if (area >= LARGE * cell ** 2) return true;
    for (let run = 0; run < runs.length; run += 2) {
      for (let i = runs[run]; i < runs[run + 1]; i++) if (sign * own.data[i] > SURE_LOGIT) return true;
    }
    return false;
  };
  const [, ...pieces] = regionsOf(fitted, true).sort((a, b) => b.area - a.area);
  for (const piece of pieces) if (!isReal(piece, 1)) fillRegion(fitted.data, piece, -FILLED);
  for (const hole of regionsOf(fitted, false)) {
    if (!hole.touchesEdge && !isReal(hole, -1)) fillRegion(fitted.data, hole, FILLED);
  }
}
