/** Tells the middle of a dissolve, in which no two neighbouring frames differ much. */
import type { Signature } from './signature.ts';

/** Unrelated edges cancel to half their energy when averaged (0.29 to 0.58 in dissolves). Edges that move keep theirs. */
const MOST_ENERGY = 0.65;
/** The middle's squared distance from the mean of the ends, over theirs. Things go on moving during a dissolve. */
const MOST_RESIDUAL = 0.4;

/** If `middle` is a blend of the two others, how far its weights are from a half. */
export function unevennessOf(from: Signature, middle: Signature, to: Signature): number | undefined {
  if (middle.energy >= (MOST_ENERGY * (from.energy + to.energy)) / 2) return undefined;
  let residual = 0;
  let spread = 0;
  let lean = 0;
  for (let i = 0; i < middle.rgb.length; i++) {
    const half = (to.rgb[i] - from.rgb[i]) / 2;
    const off = middle.rgb[i] - from.rgb[i] - half;
    residual += off * off;
    spread += half * half;
    lean += off * half;
  }
  return residual < MOST_RESIDUAL * spread ? Math.abs(lean / spread) / 2 : undefined;
}
