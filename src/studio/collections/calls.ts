import type { Job } from '../../base/job.ts';
import { DATASET_EXPORTERS } from '../../formats/datasets/formats.ts';
import { type ExportContext, listFormats } from '../exporting/exports.ts';
import type { Services } from '../projects/library.ts';
import type { OpenProject } from '../open-project.ts';
import { addMasks } from './add-masks.ts';
import { addClass, deleteClass, setClasses, updateClass } from './class-edits.ts';
import type { Collections } from './collections.ts';
import type { CollectionApi } from './contract.ts';
import { exportCollection } from './export-collection.ts';
import { exportPart } from './export-part.ts';
import { Intake } from './intake.ts';
import { propagateAll } from './propagate-all.ts';
import { sortDrop } from './share-masks.ts';
import { undoCollection } from './undo.ts';
import { zipInto } from './zip-into.ts';

/** The studio's ways to run a call, and the parts that it has once it has started. */
interface Host {
  parts(): { collections: Collections; services: Services };
  context(project: OpenProject): ExportContext;
  call<T>(task: () => T | Promise<T>): Promise<T>;
  longCall<T>(task: () => Promise<T>): Promise<T>;
  projectJob<T>(job: Job, task: (project: OpenProject, job: Job) => Promise<T>): Promise<T>;
}

/** The studio's calls about collections. */
export function collectionCalls({ parts, context, call, longCall, projectJob }: Host): CollectionApi {
  let made: Intake | undefined;
  const collections = () => parts().collections;
  const intake = () => (made ??= new Intake(collections(), parts().services.models));
  const exporter = () => ({ collections: collections(), context });

  return {
    listCollections: () => call(() => collections().list()),
    createCollection: (files, least) => call(() => intake().create(files, least)),
    addClips: (id, files) => call(() => intake().add(id, files)),
    readClips: (job, id) => call(() => intake().read(job, id)),
    sortDrop: (id, files) => call(() => sortDrop(collections(), id, files)),
    addMasks: (job, id, files) => longCall(() => addMasks(job, collections(), id, files)),
    undoCollection: (job, id) => longCall(() => undoCollection(job, collections(), id)),
    dismissWaiting: (id) => call(() => intake().dismiss(id)),
    viewCollection: (id) => call(() => collections().view(id)),
    collectionOf: (project) => call(async () => (await collections().containing(project))?.id),
    clipThumbnail: (project) =>
      parts()
        .services.workspace.footage(project)
        .then(({ thumbnail }) => thumbnail),
    renameCollection: (id, name) => call(() => collections().rename(id, name)),
    configureCollection: (id, changes) => call(() => collections().configure(id, changes)),
    updateClip: (id, clip, changes) => call(() => collections().updateClip(id, clip, changes)),
    releaseClip: (id, clip) => call(() => collections().release(id, clip)),
    deleteCollection: (job, id) => longCall(() => collections().delete(job, id)),

    setClasses: (job, id, classes) => call(() => setClasses(job, collections(), id, classes)),
    addClass: (id, name) => call(() => addClass(collections(), id, name)),
    updateClass: (job, id, name, changes) => call(() => updateClass(job, collections(), id, name, changes)),
    deleteClass: (job, id, name) => call(() => deleteClass(job, collections(), id, name)),

    propagateAll: (job, id) => longCall(() => propagateAll(job, collections(), id)),
    pausePropagateAll: (id) => call(async () => void (await collections().store.update(id, (one) => delete one.run))),

    listCollectionFormats: async () => [...listFormats(), ...listFormats([...DATASET_EXPORTERS])],
    exportCollection: (job, id, format, sink, request) =>
      longCall(() => zipInto(job, sink, (write) => exportCollection(job, exporter(), id, format, write, request))),
    exportCollectionFiles: (job, id, format, write, request) =>
      longCall(() => exportCollection(job, exporter(), id, format, write, request)),
    exportPart: (job, format, write, request) =>
      projectJob(job, (project, job) => exportPart(job, context(project), format, write, request)),
  };
}
