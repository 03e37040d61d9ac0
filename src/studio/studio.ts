import { InputError, MaskreelError } from '../base/errors.ts';
import { baseName } from '../base/files.ts';
import { Job } from '../base/job.ts';
import { transfer } from '../base/rpc.ts';
import { uncrop } from '../masks/cropped.ts';
import { CollectionStore } from '../workspace/collections.ts';
import { localSolver } from '../matting/solver.ts';
import { openDatabase } from '../workspace/database.ts';
import { Workspace } from '../workspace/workspace.ts';
import { attributeCalls } from './attributes/calls.ts';
import { collectionCalls } from './collections/calls.ts';
import { Collections } from './collections/collections.ts';
import type { StudioApi } from './contract.ts';
import { setApproval } from './editing/approval.ts';
import { type EngineFactory, EngineLink } from './tracking/engine-link.ts';
import { Events } from './events.ts';
import { exportFiles, exportTo, listFormats } from './exporting/exports.ts';
import { findingCalls } from './finding/calls.ts';
import { downloadDetector } from './finding/detector.ts';
import { IdleWork } from './idle-work.ts';
import { Library, type Services } from './projects/library.ts';
import { modelId, StoredModels } from './tracking/stored-models.ts';
import { addObject, deleteObject, findObject, updateObject } from './editing/objects.ts';
import { handOver, type OpenProject } from './open-project.ts';
import { originOfFiles, originOfSample } from './projects/origins.ts';
import { removeReference, saveReference } from './editing/references.ts';
import { mendingCalls } from './mending/calls.ts';
import { reviewCalls } from './review/calls.ts';
import { checkRange, trimOf } from './selection.ts';
import { shotCalls } from './shots/calls.ts';
import { suggestFrames } from './tracking/suggestions.ts';
import { unfinishedIn } from './tracking/unfinished.ts';
import { objectsIn, outlinesIn } from './viewing/outlines.ts';

/** The studio's front door: it finds the owner of each call, and holds back idle work during the long ones. */
export function createStudio(startEngine: EngineFactory, databaseName = 'maskreel', solver = localSolver): StudioApi {
  let services: Services;
  let library: Library;
  let collections: Collections;
  let superseded: MaskreelError | undefined;

  const idle = new IdleWork(async (job) => {
    const project = library.current;
    if (!services.options.prefetch || !project || project.clip.isMissing) return;
    await Promise.all([
      project.useEngine(job, (engine) => engine.prefetch(job, project.renderer.viewed)),
      project.cutSearch.within(project.within(job), trimOf(project.store.project)),
    ]);
  });

  function current(): OpenProject {
    if (!library.current) throw new InputError('No project is open.');
    return library.current;
  }

  /** A call's events reach the page before its reply. */
  async function call<T>(task: () => T | Promise<T>): Promise<T> {
    if (superseded) throw superseded;
    try {
      return await task();
    } finally {
      library.current?.announce();
      await services.events.delivered();
    }
  }

  const longCall = <T>(task: () => Promise<T>) => idle.yieldTo(() => call(task));
  const onProject = <T>(task: (project: OpenProject) => T | Promise<T>) => call(() => task(current()));
  const projectJob = <T>(job: Job, task: (project: OpenProject, job: Job) => Promise<T>) =>
    longCall(() => task(current(), current().within(job)));
  const context = ({ id, masks, clip }: OpenProject) => {
    return { masks, clip, models: services.models, solver, classRules: () => collections.classRulesOf(id) };
  };

  return {
    async start(options, listener) {
      const events = new Events(listener);
      const database = await openDatabase(databaseName, (error) => events.problem((superseded = error), error.code));
      const models = new StoredModels(database);
      const engine = new EngineLink(startEngine, options, events, models);
      services = { options, events, models, engine, workspace: new Workspace(database) };
      library = new Library(services);
      collections = new Collections(new CollectionStore(databaseName), database, library);
    },

    ...collectionCalls({ parts: () => ({ collections, services }), context, call, longCall, projectJob }),
    ...shotCalls(projectJob),
    ...reviewCalls(projectJob),
    ...mendingCalls(projectJob),
    ...attributeCalls(projectJob),
    ...findingCalls(projectJob),

    listProjects: () => call(async () => library.list(await collections.members())),
    createProject: (job, files) =>
      longCall(() => library.create(job, () => originOfFiles(job, files, services.models))),
    createSample: (job) => longCall(() => library.create(job, () => originOfSample(job))),
    openProject: (id) => longCall(() => library.open(id, (store) => collections.prepare(store))),
    supplyFootage: (job, files, isCopy) =>
      projectJob(job, (project, job) => library.supplyFootage(job, project, files, isCopy)),
    snapshot: () => onProject((project) => library.describe(project)),
    closeProject: () => longCall(() => library.close()),
    renameProject: (id, name) => call(() => library.rename(id, name)),
    duplicateProject: (job, id) => longCall(() => library.duplicate(job, id)),
    deleteProject: (id) => longCall(() => library.delete(id).then(() => collections.forget(id))),
    backUpProject: (job, id, sink, whole) => library.backUp(job, id, sink, whole),

    async render(request) {
      const bitmap = await current().renderer.render(request, solver);
      return transfer(bitmap, [bitmap]);
    },
    objectAt: async (frame, at) => current().objectAt(frame, at),
    objectsIn: async (frame, part) => objectsIn(current().masks, frame, part),
    outlines: async (frame, part, only) => outlinesIn(current().masks, frame, part, only),
    labels: async (frame) => handOver(await current().masks.labels(frame)),
    async mask(frame, object) {
      const { masks, store } = current();
      const { width, height } = store.project;
      const { id } = findObject(store.project, object);
      return handOver(uncrop((await masks.read(frame, [id])).masks.get(id), { width, height }));
    },
    async unfinished(range) {
      const { store } = current();
      if (range) checkRange(range, store.project.frameCount);
      return unfinishedIn(store.project, store.frames(), range ?? trimOf(store.project));
    },
    setLayer: (picture) => onProject(({ renderer }) => renderer.setLayer(picture)),

    addObject: (object) => onProject((project) => project.inTurn(() => addObject(project.store, object))),
    updateObject: (id, changes) =>
      onProject((project) => project.inTurn(() => updateObject(project.store, id, changes))),
    deleteObject: (id) => onProject((project) => project.changeMasks(() => deleteObject(project.store, id))),

    edit: (frame, object, edit, options) => onProject((project) => project.edit(frame, object, edit, options)),
    moveEdge: (frame, object, loop, options) => onProject((project) => project.moveEdge(frame, object, loop, options)),
    prompt: (frame, object, prompt, options, job = new Job()) =>
      longCall(() => current().prompt(job, frame, object, prompt, options)),
    answerAgain: (job, options) => longCall(() => current().answerAgain(job, options)),
    previewClick: (frame, at) =>
      projectJob(new Job(), (project, job) => project.useEngine(job, (engine) => engine.preview(frame, at))),
    endInteraction: () => call(() => library.current?.changeMasks(() => {})),
    saveReference: (frame, objects) =>
      onProject((project) => project.changeMasks(() => saveReference(project.store, frame, objects))),
    removeReference: (frame, objects) =>
      onProject((project) => project.changeMasks(() => removeReference(project.store, frame, objects))),
    setApproval: (object, range, approved) =>
      onProject((project) => project.changeMasks(() => setApproval(project.store, [{ ...range, object }], approved))),
    undo: () => onProject((project) => project.travel('undo')),
    redo: () => onProject((project) => project.travel('redo')),

    loadEngine: (job) => projectJob(job, (project, job) => project.useEngine(job, async (_, status) => status)),
    stopEngine: () => call(() => services.engine.stop()),
    updateSettings: (changes) => longCall(() => current().updateSettings(changes)),
    propagate: (job, options) => projectJob(job, (project, job) => project.propagate(job, options)),
    clearMemory: () =>
      projectJob(new Job(), async (project, job) => {
        if (!services.engine.isStarted) return;
        await project.propagation.pause();
        const gauges = await project.useEngine(job, (engine) => engine.clearMemory());
        services.events.emit({ kind: 'memory', gauges });
      }),
    timeStages: (on) => call(() => services.engine.useBare((engine) => engine.timeStages(on))),
    suggest: (job, settings) =>
      projectJob(job, ({ store, useEngine }, job) => suggestFrames(job, store, useEngine, settings)),

    previewImport: (job, files, frame, choices) =>
      projectJob(job, (project, job) => project.previewImport(job, files, frame, choices)),
    async renderImport(frame, size) {
      const bitmap = await current().renderImport(frame, size);
      return transfer(bitmap, [bitmap]);
    },
    cancelImport: async () => library.current?.cancelImport(),
    importEffect: (scope) => onProject((project) => project.importEffect(scope)),
    applyImport: (job, choice) => projectJob(job, (project, job) => project.applyImport(job, choice)),
    listFormats: async () => listFormats(),
    exportTo: (job, format, sink, request) =>
      projectJob(job, (project, job) => exportTo(job, context(project), format, sink, request)).catch(
        async (error: unknown) => {
          await sink.abort(error).catch(() => {});
          throw error;
        },
      ),
    exportFiles: (job, format, write, request) =>
      projectJob(job, (project, job) => exportFiles(job, context(project), format, write, request)),

    downloadDetector: (job) => call(() => downloadDetector(job, services.options.baseUrl, services.models)),

    listModels: () => call(() => services.models.list()),
    addModel: (job, { path, blob }) =>
      longCall(async () => {
        const file = { id: await modelId(job, blob), name: baseName(path), blob };
        const { network, role } = await services.engine.useBare((engine) => engine.describeModel(file));
        job.signal.throwIfAborted();
        return services.models.put({ ...file, network, role });
      }),
    deleteModel: (id) =>
      longCall(async () => {
        await services.models.delete(id);
        const project = library.current;
        const roles = project ? await services.models.missing(project.state.settings) : [];
        if (roles.length > 0) await project?.updateSettings(Object.fromEntries(roles.map((role) => [role, undefined])));
      }),
  };
}
