import { Job } from '../../base/job.ts';
import { setApproval } from '../editing/approval.ts';
import { findObject } from '../editing/objects.ts';
import type { ProjectJob } from '../open-project.ts';
import { checkRange, trimOf } from '../selection.ts';
import { framesWithBoxes, nearestBoxes } from './boxes.ts';
import type { ReviewApi } from './contract.ts';
import { problemsIn } from './problems.ts';
import { changesOf, earlierMask, takeBack } from './run-changes.ts';

export function reviewCalls(projectJob: ProjectJob): ReviewApi {
  return {
    problems: (job, { cutsFirst } = {}) =>
      projectJob(job, async ({ masks, store, clip, cutSearch }, job) => {
        if (cutsFirst && !clip.isMissing) await cutSearch.within(job, trimOf(store.project));
        const frames = await framesWithBoxes(job, masks);
        return problemsIn(store.project, frames, trimOf(store.project));
      }),
    boxesOf: (object, frames) =>
      projectJob(new Job(), async ({ masks }, job) => nearestBoxes(await framesWithBoxes(job, masks), object, frames)),
    approveAll: (ranges) =>
      projectJob(new Job(), (project) => project.changeMasks(() => setApproval(project.store, ranges, true))),
    changes: (job) => projectJob(job, ({ masks }, job) => changesOf(job, masks)),
    earlierMask: (object, frame) => projectJob(new Job(), ({ masks }) => earlierMask(masks, object, frame)),
    takeBack: (job, object, range) =>
      projectJob(job, (project, job) => {
        checkRange(range, project.store.project.frameCount);
        findObject(project.store.project, object);
        return project.changeMasks(async () => {
          // A run under way is still adding to the step that is read.
          await project.propagation.pause();
          await takeBack(job, project.masks, object, range);
        });
      }),
  };
}
