/** The studio's calls about shots. Each first searches as much of the footage as its answer depends on. */
import { isWithin } from '../../base/geometry.ts';
import { shotsIn } from '../../shots/shots.ts';
import type { ShotApi } from '../contract.ts';
import type { ProjectJob } from '../open-project.ts';
import { trimOf } from '../selection.ts';
import { markAbsentFromShots } from './absence.ts';
import { checkCut, setCuts } from './cut-edits.ts';
import { cutsOf } from './cuts.ts';

export function shotCalls(projectJob: ProjectJob): ShotApi {
  return {
    shots: (job) =>
      projectJob(job, async ({ store, cutSearch }, job) => {
        const all = { first: 0, last: store.project.frameCount - 1 };
        await cutSearch.within(job, all);
        return shotsIn(all, cutsOf(store.project));
      }),
    setCuts: (job, frames, areCuts) =>
      projectJob(job, async (project, job) => {
        const { store, cutSearch, clip } = project;
        for (const frame of frames) checkCut(frame, store.project.frameCount);
        for (const frame of clip.isMissing ? [] : frames) await cutSearch.within(job, { first: frame, last: frame });
        await project.changeMasks(async () => {
          // A run keeps to the shots that it began with.
          await project.propagation.pause();
          await setCuts(store, frames, areCuts);
        });
      }),
    propose: (job, object, frame, { wholeShot } = {}) =>
      projectJob(job, async ({ masks, cutSearch, proposals }, job) => {
        masks.checkFrame(frame);
        const trim = trimOf(masks.store.project);
        const bounds = isWithin(trim, frame) ? trim : undefined;
        const range = wholeShot ? await cutSearch.shotAt(job, frame, bounds) : { first: frame, last: frame };
        return proposals.propose(job, object, range);
      }),
    acceptProposal: (job, object, frame) =>
      projectJob(job, (project) => project.changeMasks(() => project.proposals.accept(object, frame))),
    markAbsentFromShots: (job, object, frames) =>
      projectJob(job, async (project, job) => {
        for (const frame of frames) project.masks.checkFrame(frame);
        for (const frame of frames) {
          // With no footage, the answer holds only as far as the footage was searched.
          await project.cutSearch.shotAt(
            job,
            frame,
            project.clip.isMissing ? { first: frame, last: frame } : undefined,
          );
        }
        await project.changeMasks(() => markAbsentFromShots(project.store, object, frames));
      }),
  };
}
