/** Tracks a collection's marked clips one after another. What is left follows from the stored masks alone. */
import { type ErrorCode, InputError, isAbort, MaskreelError, messageOf } from '../../base/errors.ts';
import type { Job } from '../../base/job.ts';
import { tryLock } from '../../workspace/locks.ts';
import { findObject } from '../editing/objects.ts';
import type { OpenProject } from '../open-project.ts';
import { trimOf } from '../selection.ts';
import { unfinishedIn } from '../tracking/unfinished.ts';
import type { Collections } from './collections.ts';
import type { ClipSummary, PropagationReport } from './contract.ts';
import { shareOf } from './job-share.ts';

/** These would meet every clip alike. */
const ENDS_THE_RUN: ErrorCode[] = ['quota', 'download', 'newer-version'];
/** A clip that takes the tab down with it must not be resumed for ever. */
const MOST_ATTEMPTS = 3;

export async function propagateAll(job: Job, collections: Collections, id: string): Promise<PropagationReport> {
  const release = await tryLock(id, true);
  if (!release) throw new MaskreelError('locked', 'Another tab is propagating this collection.');
  try {
    await collections.store.update(id, (record) => (record.run ??= { failed: [] }));
    return await trackClips(job, collections, id);
  } finally {
    await release();
  }
}

async function trackClips(job: Job, collections: Collections, id: string): Promise<PropagationReport> {
  const { store } = collections;
  const tracked: ClipSummary[] = [];
  for (;;) {
    const { clips } = await collections.view(id);
    const { failed = [] } = (await store.get(id)).run ?? {};
    const passed = new Set([...failed, ...tracked.map((clip) => clip.id)]);
    const left = clips.filter((clip) => clip.state === 'marked' && !passed.has(clip.id));
    if (left.length === 0 || job.signal.aborted) {
      await store.update(id, (record) => (left.length === 0 ? delete record.run : delete record.run?.attempt));
      return {
        finished: left.length === 0,
        tracked: tracked.map(({ name }) => name),
        failed: clips.flatMap(({ id, name, problem }) => (problem && failed.includes(id) ? { name, problem } : [])),
      };
    }
    const [clip] = left;
    try {
      if (await trackClip(partOf(job, tracked, left), collections, id, clip.id)) tracked.push(clip);
    } catch (error) {
      if (isAbort(error) && job.signal.aborted) continue;
      if (error instanceof MaskreelError && ENDS_THE_RUN.includes(error.code)) {
        await store.update(id, (record) => delete record.run).catch(() => {});
        throw error;
      }
      await store.update(id, ({ run, clips }) => {
        run?.failed.push(clip.id);
        for (const link of clips) if (link.id === clip.id) link.problem = `It was not tracked. ${messageOf(error)}`;
      });
      // Another tab has paused the run, and so nothing would remember the failure.
      if (!(await store.get(id)).run) throw error;
    }
  }
}

/** Reports the first of the clips that are `left` as its share of all their frames. */
function partOf(job: Job, tracked: ClipSummary[], left: ClipSummary[]): Job {
  const framesOf = (clips: ClipSummary[]) => clips.reduce((sum, { frames }) => sum + frames, 0);
  const whole = { stage: 'Propagating', done: framesOf(tracked), total: framesOf([...tracked, ...left]) };
  return shareOf(job, whole, left[0].frames, whole.stage);
}

/** False if it was stopped. */
function trackClip(job: Job, collections: Collections, id: string, clip: string): Promise<boolean> {
  return collections.library.borrow(clip, async (project) => {
    await collections.applySettings(await collections.store.get(id), project.store);
    await countAttempt(collections, id, project);
    if (!(await project.propagate(job, { direction: 'full', resume: true })).finished) return false;
    checkFinished(project);
    await collections.changeClip(id, clip, (link) => delete link.problem);
    return true;
  });
}

/** Names an object that the run had to pass over, so that the clip is not left Marked with no reason. */
function checkFinished({ store }: OpenProject): void {
  const left = unfinishedIn(store.project, store.frames(), trimOf(store.project)).find(
    ({ obstacle, untracked, stale }) => obstacle && untracked.length + stale.length > 0,
  );
  if (!left) return;
  const cause = left.obstacle === 'locked' ? 'is locked' : 'has no reference';
  throw new InputError(`“${findObject(store.project, left.object).name}” ${cause}.`);
}

async function countAttempt(collections: Collections, id: string, { id: clip, store }: OpenProject): Promise<void> {
  const revisions = store.frames().flatMap(({ entries }) => Object.values(entries).map(({ revision }) => revision));
  const revision = revisions.reduce((latest, next) => Math.max(latest, next), 0);
  const { run } = await collections.store.update(id, ({ run }) => {
    const before = run?.attempt?.clip === clip && run.attempt.revision === revision ? run.attempt.count : 0;
    if (run) run.attempt = { clip, revision, count: before + 1 };
  });
  if ((run?.attempt?.count ?? 0) > MOST_ATTEMPTS) {
    throw new InputError(`The page closed ${MOST_ATTEMPTS} times before it gained a frame. Try a lower quality.`);
  }
}
