import { InputError } from '../../base/errors.ts';
import { Job } from '../../base/job.ts';
import { isStale } from '../editing/mask-states.ts';
import { findObject } from '../editing/objects.ts';
import { areKin } from '../editing/stacking.ts';
import type { ProjectJob } from '../open-project.ts';
import { trimOf } from '../selection.ts';
import type { FindingApi } from './contract.ts';
import { detectObjects, foundTracks } from './detection.ts';
import { addBoxedObjects, addLookAlikes } from './new-objects.ts';

export function findingCalls(projectJob: ProjectJob): Omit<FindingApi, 'downloadDetector'> {
  return {
    findObjects: (job, detector, changes) =>
      projectJob(job, async (project, job) => {
        const { tracks } = await detectObjects(job, project, {
          detector,
          range: trimOf(project.store.project),
          changes,
        });
        return tracks;
      }),
    foundTracks: () => projectJob(new Job(), ({ masks }) => foundTracks(masks)),
    addBoxedObjects: (job, objects) =>
      projectJob(job, async (project, job) => {
        await project.useEngine(job, () => Promise.resolve());
        // The masks are made while the project is held, and a run would be waiting for the project.
        await project.propagation.pause();
        return project.changeMasks(() => addBoxedObjects(job, project.masks, project.maskInBox, objects));
      }),
    lookAlikes: (job, object, frame) =>
      projectJob(job, async (project, job) => {
        const { store } = project;
        // After the marks that are on their way.
        const { entries, masks } = await project.changeMasks(() => project.masks.read(frame));
        const { name } = findObject(store.project, object);
        const example = masks.get(object);
        if (!example) throw new InputError(`“${name}” has no mask on frame ${frame} to go by. Mark it there first.`);
        const taken = [...masks].flatMap(([id, mask]) =>
          id === object || areKin(store.project, id, object) || isStale(store.project, id, frame, entries[id])
            ? []
            : mask,
        );
        return project.useEngine(job, (engine) => engine.lookAlikes(job, { frame, example, taken }));
      }),
    addLookAlikes: (object, frame, masks) =>
      projectJob(new Job(), (project) => project.changeMasks(() => addLookAlikes(project.masks, object, frame, masks))),
  };
}
