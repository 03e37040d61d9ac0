import { MaskreelError } from '../../base/errors.ts';
import type { NamedBlob } from '../../base/files.ts';
import { toasts } from '../kit/toasts.svelte.ts';
import type { Studio } from '../state/connection.svelte.ts';
import { describeError, reportError } from '../state/problems.ts';
import { Task } from '../state/task.svelte.ts';

/** Gives the open project its footage. Other files of its size and length are taken only on the user's word. */
export async function supplyFootage(
  studio: Studio,
  files: NamedBlob[],
  task = new Task(),
  isCopy = false,
): Promise<void> {
  function offer(error: unknown): void {
    if (!(error instanceof MaskreelError && error.code === 'other-footage')) return reportError(error);
    const action = { label: 'Use it anyway', run: () => void supplyFootage(studio, files, task, true) };
    toasts.show({ ...describeError(error), advice: 'A copy in another format will do.', action });
  }
  if (files.length > 0) await task.run((job) => studio.supplyFootage(job, files, isCopy), offer);
}
