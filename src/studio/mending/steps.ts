/** What all mends have in common: the walk over their frames, and the seams that they leave. */
import { type FrameRange, framesIn, isWithin } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { Draft } from '../../workspace/draft.ts';
import { isStale, showsObject } from '../editing/mask-states.ts';
import { knownShotAt } from '../shots/cuts.ts';

/** Masks that are cached need no waiting, and a worker that never waits does not hear that its job was stopped. */
const LONGEST_SPELL_MS = 50;

export async function* framesWithProgress(job: Job, stage: string, range: FrameRange): AsyncGenerator<number> {
  const frames = framesIn(range);
  let since = performance.now();
  job.advance(stage, 0, frames.length);
  for (const [done, frame] of frames.entries()) {
    if (performance.now() - since > LONGEST_SPELL_MS) {
      await new Promise((resolve) => setTimeout(resolve));
      since = performance.now();
      job.advance(stage, done, frames.length);
    }
    yield frame;
  }
  job.advance(stage, frames.length, frames.length);
}

/**
 * A forward pass that ends just before a reference or a backward pass is one that the planner has yet to meet. Where
 * only a mend has brought the two together, there is nothing to track, so the pass is brought to rest.
 */
export function closeSeams(draft: Draft, id: ObjectId, range: FrameRange): void {
  const first = knownShotAt(draft.project, range.first).first;
  const last = knownShotAt(draft.project, range.last).last;
  let before: number | undefined;
  for (const frame of framesIn({ first, last })) {
    const entry = draft.entry(frame, id);
    if (entry?.state === 'touched' && !entry.approved) continue;
    const isSeam = before !== undefined && before <= range.last && frame >= range.first;
    if (isSeam && !(before === frame - 1 && isWithin(range, frame) && isWithin(range, frame - 1))) {
      const earlier = draft.entry(before!, id);
      const isMet = showsObject(entry) || (entry?.heading === -1 && !isStale(draft.project, id, frame, entry));
      if (isMet && earlier?.heading === 1) draft.setEntry(before!, id, { ...earlier, heading: undefined });
    }
    before = frame;
  }
}
