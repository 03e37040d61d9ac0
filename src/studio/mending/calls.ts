import type { Job } from '../../base/job.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import type { ProjectJob } from '../open-project.ts';
import type { MendingApi } from './contract.ts';
import { merge, split, swap } from './identities.ts';
import { nearestObjects } from './nearest.ts';
import { clear, copyMask, interpolate, markAbsent, reshape } from './ranges.ts';

type Mend<Given extends unknown[], Result> = (job: Job, masks: MaskStore, ...given: Given) => Promise<Result>;

export function mendingCalls(projectJob: ProjectJob): MendingApi {
  function call<Given extends unknown[], Result>(mend: Mend<Given, Result>, { pausesRun = false } = {}) {
    return (job: Job, ...given: Given): Promise<Result> =>
      projectJob(job, (project, job) =>
        project.changeMasks(async () => {
          if (pausesRun) await project.propagation.pause();
          return mend(job, project.masks, ...given);
        }),
      );
  }

  return {
    // A run keeps to the references that it began with, and these three give them to other objects.
    swap: call(swap, { pausesRun: true }),
    merge: call(merge, { pausesRun: true }),
    split: call(split, { pausesRun: true }),
    markAbsent: call(markAbsent),
    clear: call(clear),
    reshape: call(reshape),
    copyMask: call(copyMask),
    interpolate: call(interpolate),
    nearestObjects: (job, object, frame) => projectJob(job, ({ masks }) => nearestObjects(masks, object, frame)),
  };
}
