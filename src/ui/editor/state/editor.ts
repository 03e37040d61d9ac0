import { PageFinding } from '../../find/finding.svelte.ts';
import { LookAlikes } from '../../find/look-alikes.svelte.ts';
import { PageAttributes } from '../attributes/attributes.svelte.ts';
import { Mending } from '../mend/mending.svelte.ts';
import { Review } from '../review/review.svelte.ts';
import { createParts } from './parts.ts';

/** The shared state, and that of the tasks which build on it. Call it while a component starts. */
export function createEditor(...sources: Parameters<typeof createParts>) {
  const parts = createParts(...sources);
  const mending = new Mending(parts);
  return {
    ...parts,
    mending,
    review: new Review({ ...parts, mending }),
    attributes: new PageAttributes(parts),
    finding: new PageFinding(parts),
    lookAlikes: new LookAlikes(parts),
  };
}

export type EditorParts = ReturnType<typeof createEditor>;
