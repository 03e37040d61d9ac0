import { proxy, type Remote, transfer } from '../base/rpc.ts';
import type { StudioApi } from '../studio/contract.ts';
import { jobOf, settingsIn, toNamedBlob } from './arguments.ts';
import type { ScriptCollection, ScriptProject } from './contract.ts';

/** The session's one open project. */
interface Projects {
  open(id: string): Promise<ScriptProject>;
  close(): Promise<void>;
}

export function scriptCollection(
  studio: Remote<StudioApi>,
  projects: Projects,
  id: string,
  notes: string[] = [],
): ScriptCollection {
  return {
    id,
    notes,
    view: () => studio.viewCollection(id),
    async add(files, options) {
      const job = jobOf(options);
      const blobs = Array.from(files, toNamedBlob);
      if ((await studio.sortDrop(id, blobs)).kind === 'masks') {
        const { notes, failed } = await studio.addMasks(job, id, blobs);
        return [...notes, ...failed.map(({ name, problem }) => `${name}: ${problem}`)];
      }
      const notes = await studio.addClips(id, blobs);
      return [...notes, ...(await studio.readClips(job, id))];
    },
    importMasks: async (files, options) => studio.addMasks(jobOf(options), id, Array.from(files, toNamedBlob)),
    undo: async (options) => studio.undoCollection(jobOf(options), id),
    open: (clip) => projects.open(clip),
    updateClip: (clip, changes) => studio.updateClip(id, clip, changes),
    configure: (settings) => studio.configureCollection(id, settings),
    async setClasses(classes, options) {
      if (!Array.isArray(classes)) return studio.setClasses(jobOf(options), id, toNamedBlob(classes));
      const listed = classes.map((one) => (typeof one === 'string' ? { name: one } : one));
      return studio.setClasses(jobOf(options), id, listed);
    },
    updateClass: async (name, changes, options) => studio.updateClass(jobOf(options), id, name, changes),
    deleteClass: async (name, options) => studio.deleteClass(jobOf(options), id, name),
    async propagateAll(options) {
      const job = jobOf(options);
      await projects.close();
      const { finished, ...report } = await studio.propagateAll(job, id);
      if (finished) return report;
      await studio.pausePropagateAll(id);
      throw job.signal.reason;
    },
    export: async (format, sink, options) =>
      studio.exportCollection(jobOf(options), id, format, transfer(sink, [sink]), settingsIn(options)),
    exportFiles: async (format, write, options) =>
      studio.exportCollectionFiles(
        jobOf(options),
        id,
        format,
        proxy(async (file) => write(file)),
        settingsIn(options),
      ),
    async delete(options) {
      await projects.close();
      await studio.deleteCollection(jobOf(options), id);
    },
  };
}
