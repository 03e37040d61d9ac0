import { Attributes } from '../attributes/attributes.svelte.ts';
import { Mending } from '../mend/mending.svelte.ts';
import { Review } from '../review/review.svelte.ts';
import { createParts } from './parts.ts';

/** The shared state, and that of the tasks which build on it. Call it while a component starts. */
export function createEditor(...sources: Parameters<typeof createParts>) {
  const parts = createParts(...sources);
  return { ...parts, review: new Review(parts), mending: new Mending(parts), attributes: new Attributes(parts) };
}

export type EditorParts = ReturnType<typeof createEditor>;
