import { colourChange } from './colours.ts';
import { pictureArea } from './picture-area.ts';
import type { Signature } from './signature.ts';
import { structureChange, UNRELATED } from './structure.ts';

/** How unlike two frames are, by two measures that are misled by different things. Each is 0 for equal frames. */
export interface Distance {
  /** Rises with wild motion, and hardly with light. */
  structure: number;
  /** Rises with coloured light and glare, and hardly with motion. */
  colour: number;
}

export function distanceBetween(a: Signature, b: Signature): Distance {
  const area = pictureArea(a.luma, b.luma);
  const { lost, plain } = structureChange(a, b, area);
  const colour = colourChange(a, b, area);
  // Plain areas, as in drawings and slides, have only their colour to tell them apart.
  return { structure: Math.max(lost, (1 - plain) * lost + plain * colour * UNRELATED), colour };
}
