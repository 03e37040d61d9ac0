/** Changes the classes of objects in all the clips of a collection. */
import type { Job } from '../../base/job.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { ReclassedObject } from '../../workspace/collections.ts';
import type { ObjectRecord, ProjectRecord } from '../../workspace/records.ts';
import type { Collections } from './collections.ts';
import { CLASSES_CHANNEL } from './contract.ts';

type Fields = Partial<ObjectRecord>;
/** Undefined for an object that stays as it is. The result is given the clip's other objects. */
type FateOf = (clip: string, id: ObjectId, object: Fields) => ((others: ObjectRecord[]) => Fields) | undefined;

/** → by clip, its objects as they were. */
export async function reclassObjects(
  job: Job,
  collections: Collections,
  id: string,
  fateOf: FateOf,
): Promise<Record<string, ReclassedObject[]>> {
  const projects = await collections.projectsOf(await collections.store.get(id));
  const affected = projects.filter((project) => rememberedObjects(project).some((one) => fateOf(project.id, ...one)));
  await checkClipsClosed(job, collections, affected);

  const before: Record<string, ReclassedObject[]> = {};
  function rewrite(project: ProjectRecord): void {
    before[project.id] = rememberedObjects(project).flatMap(([id, object]) => {
      const fields = fateOf(project.id, id, object)?.(project.objects.filter((other) => other.id !== id));
      const { category, colour } = object;
      Object.assign(object, fields);
      return fields ? { id, category, colour, became: fields.category } : [];
    });
  }
  // From here on a stop would leave the clips at odds with the list.
  for (const [done, project] of affected.entries()) {
    job.report({ stage: 'Changing the objects', done, total: affected.length });
    await collections.library.holding(project.id, (store) => store.update(rewrite));
  }
  return before;
}

/** Every clip is tried first, so that one that is open in another tab stops a change before it begins. */
export async function checkClipsClosed(job: Job, { library }: Collections, clips: { id: string }[]): Promise<void> {
  for (const [done, { id }] of clips.entries()) {
    job.advance('Checking the clips', done, clips.length);
    await library.holding(id, () => Promise.resolve());
  }
}

/** With those that undo or redo could bring back. */
function rememberedObjects({ objects, undo, redo }: ProjectRecord): [ObjectId, Fields][] {
  const others = [...undo, ...redo].flatMap((step) => [...step.objects, ...(step.fields ?? [])]);
  const all = [...objects.map((object) => [object.id, object] as const), ...others];
  return all.flatMap(([id, object]): [ObjectId, Fields][] =>
    object && ('id' in object || 'category' in object) ? [[id, object]] : [],
  );
}

/** Another tab would otherwise go on offering the old classes, and so bring them back. */
export function announceClasses(id: string): void {
  const channel = new BroadcastChannel(CLASSES_CHANNEL);
  channel.postMessage(id);
  channel.close();
}
