/** Undo for the changes that reach into many clips. Each clip's own history is for the work inside it. */
import type { Job } from '../../base/job.ts';
import { listSome } from '../../formats/reading/wording.ts';
import type { CollectionRecord, CollectionStep } from '../../workspace/collections.ts';
import type { Collections } from './collections.ts';
import { announceClasses, checkClipsClosed, reclassObjects } from './reclass.ts';

/** A step may hold a whole list of classes, and every change to the collection writes them all. */
const MOST_STEPS = 10;

export function addUndoStep(record: CollectionRecord, step: CollectionStep): void {
  record.undo = [...(record.undo ?? []), step].slice(-MOST_STEPS);
}

/** What was changed by hand since the step stays as it is. */
export async function undoCollection(job: Job, collections: Collections, id: string): Promise<string[]> {
  const record = await collections.store.get(id);
  const step = record.undo?.at(-1);
  if (!step) return [];
  const { list, reclassed = {}, steps = {} } = step;

  const imported = (await collections.projectsOf(record)).filter((project) => project.id in steps);
  const latest = imported.filter((project) => project.undo.at(-1)?.id === steps[project.id]);
  const edited = imported.filter((project) => project.undo.slice(0, -1).some(({ id }) => id === steps[project.id]));
  await checkClipsClosed(job, collections, latest);
  for (const [done, project] of latest.entries()) {
    job.report({ stage: 'Undoing', done, total: latest.length });
    await collections.library.borrow(project.id, (opened) => opened.travel('undo'));
  }

  await reclassObjects(job, collections, id, (clip, object, { category }) => {
    const was = reclassed[clip]?.find(({ id, became }) => id === object && became === category);
    return was && (() => ({ category: was.category, ...(was.colour && { colour: was.colour }) }));
  });
  await collections.store.update(id, (own) => {
    own.undo?.pop();
    Object.assign(own, list);
    for (const link of own.clips) {
      link.classless &&= link.classless.filter((object) => !reclassed[link.id]?.some(({ id }) => id === object));
    }
  });
  announceClasses(id);
  const names = listSome(edited.map(({ name }) => name));
  return edited.length > 0 ? [`Changed since the import, so undo it in the clip itself: ${names}.`] : [];
}
