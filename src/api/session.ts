import { InputError } from '../base/errors.ts';
import type { BackendChoice } from '../engine/contract.ts';
import { connectStudio } from '../workers/connect.ts';
import { jobOf, toNamedBlob } from './arguments.ts';
import { scriptCollection } from './collection.ts';
import type { ScriptApi, ScriptProject } from './contract.ts';
import { scriptProject } from './project.ts';

export type ScriptSession = Omit<ScriptApi, 'useBackend'>;

/** Starts a studio worker for scripts alone, so that they never change what the interface has open. */
export async function connectSession(backend: BackendChoice, keepFootage: boolean): Promise<ScriptSession> {
  const studio = await connectStudio({ backend, prefetch: false, keepFootage }, (event) => {
    if (event.kind === 'problem') console.warn(event.message);
  });
  let project: ScriptProject | undefined;
  const projects = {
    close: async () => project?.close(),
    async open(id: string) {
      await project?.close();
      return (project = scriptProject(studio, await studio.openProject(id)));
    },
  };

  return {
    async open(files, options) {
      const blobs = Array.from(files, toNamedBlob);
      await project?.close();
      project = scriptProject(studio, await studio.createProject(jobOf(options), blobs));
      return project;
    },
    async createCollection(files, options) {
      const job = jobOf(options);
      const made = await studio.createCollection(Array.from(files, toNamedBlob), 1);
      if (!made) throw new InputError('There is no clip in these files. Give videos, folders of frames or projects.');
      const notes = [...made.notes, ...(await studio.readClips(job, made.id))];
      return scriptCollection(studio, projects, made.id, notes);
    },
    listCollections: () => studio.listCollections(),
    openCollection: async (id) => scriptCollection(studio, projects, (await studio.viewCollection(id)).id),
    listFormats: () => studio.listFormats(),
    addModel: (file, options) => studio.addModel(jobOf(options), toNamedBlob(file)),
  };
}
