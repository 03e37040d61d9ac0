import type { ProjectJob } from '../open-project.ts';
import type { AttributeApi } from './contract.ts';
import { listAttributes, removeAttribute, setAttribute } from './edits.ts';

export function attributeCalls(projectJob: ProjectJob): AttributeApi {
  return {
    attributes: (job, object) => projectJob(job, async ({ store }) => listAttributes(store.project, object)),
    setAttribute: (job, object, name, value, range) =>
      projectJob(job, (project) => project.inTurn(() => setAttribute(project.store, object, name, value, range))),
    removeAttribute: (job, object, name, range) =>
      projectJob(job, (project) => project.inTurn(() => removeAttribute(project.store, object, name, range))),
  };
}
