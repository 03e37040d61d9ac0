import { InputError } from '../../src/base/errors.ts';
import type { FootageInfo } from '../../src/media/contract.ts';
import type { InputClip, Input } from '../input/clips.ts';
import type { Destination } from './destination.ts';
import { type Shard, takeShard } from '../flags/shard.ts';
import { counted, warn } from '../terminal.ts';
import type { Workbench } from '../workbench.ts';

export interface Batch<T> {
  /** One for each clip that this run wrote. */
  results: T[];
  /** The names of the clips that an earlier run had finished. */
  skipped: string[];
}

interface BatchPlan {
  bench: Workbench;
  input: Input;
  destination: Omit<Destination<unknown>, 'write'>;
  shard?: Shard;
}

/**
 * Opens each unfinished clip of the shard for `work`, which writes it to the destination. Bad input in one sequence
 * does not hold up the others, and is thrown at the end.
 */
export async function runBatch<T>(
  { bench, input, destination, shard }: BatchPlan,
  work: (clip: InputClip, footage: FootageInfo) => Promise<T>,
): Promise<Batch<T>> {
  const batch: Batch<T> = { results: [], skipped: [] };
  const failed: string[] = [];

  const clips = takeShard(input.clips, shard);
  for (const clip of clips) {
    if (destination.finished.has(clip.name)) {
      warn(`${clip.name}: skipped, as it is already finished.`);
      batch.skipped.push(clip.name);
      continue;
    }
    try {
      await destination.begin?.(clip);
      batch.results.push(await bench.withClip(clip, (footage) => work(clip, footage)));
    } catch (error) {
      if (!(error instanceof InputError) || clips.length === 1) throw error;
      warn(`${clip.name}: ${error.message}`);
      failed.push(clip.name);
    }
  }
  if (failed.length > 0) {
    throw new InputError(
      `${counted(failed.length, 'sequence')} had bad input and got no result: ${failed.join(', ')}.`,
    );
  }
  await destination.finish();
  return batch;
}
