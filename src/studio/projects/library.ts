import { InputError, MaskreelError, messageOf } from '../../base/errors.ts';
import type { NamedBlob } from '../../base/files.ts';
import { fitWithin } from '../../base/geometry.ts';
import { Job } from '../../base/job.ts';
import { SerialQueue } from '../../base/serial-queue.ts';
import { createContext } from '../../media/canvas.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { doubtOf, fingerprintOf, misfitOf } from './fingerprint.ts';
import { StudioFootage } from './footage.ts';
import type { BackupReport, OpenedProject, ProjectSummary, SourceState, StudioOptions } from '../contract.ts';
import type { EngineLink } from '../tracking/engine-link.ts';
import { Events } from '../events.ts';
import { FootageCopies } from './footage-copies.ts';
import { summariseFrame } from '../editing/mask-states.ts';
import { MaskStore } from '../editing/mask-store.ts';
import type { StoredModels } from '../tracking/stored-models.ts';
import { OpenProject } from '../open-project.ts';
import { openClip, type Origin, originOfFiles } from './origins.ts';
import { backUp } from '../project-file/back-up.ts';
import { settingsOf } from '../settings.ts';

const THUMBNAIL_SIDE = 480;

export interface Services {
  options: StudioOptions;
  workspace: Workspace;
  events: Events;
  models: StoredModels;
  engine: EngineLink;
}

/** The list of projects, and which one is open. A project closes only once the next has opened. */
export class Library {
  current: OpenProject | undefined;
  readonly #services: Services;
  readonly #workspace: Workspace;
  readonly #copies: FootageCopies;
  readonly #queue = new SerialQueue();

  constructor(services: Services) {
    const { workspace, events, options } = services;
    this.#services = services;
    this.#workspace = workspace;
    this.#copies = new FootageCopies(workspace.database, events, options.keepFootage ?? true, (id) => {
      if (this.current?.id === id) events.emit({ kind: 'source', state: this.#sourceOf(this.current) });
    });
  }

  async list(except = new Set<string>()): Promise<ProjectSummary[]> {
    const listed = (await this.#workspace.list()).filter(({ project }) => !except.has(project.id));
    return listed.map(({ project, footage: { files, saved, thumbnail } }) => {
      const { id, name, width, height, frameCount, modified, objects, maskBytes, layer } = project;
      const bytes = (saved ? files : []).reduce((sum, { size }) => sum + size, maskBytes + (layer?.bytes ?? 0));
      return { id, name, width, height, frameCount, objectCount: objects.length, modified, bytes, thumbnail };
    });
  }

  create(job: Job, find: () => Promise<Origin>): Promise<OpenedProject> {
    return this.#queue.run(async () =>
      this.#make(job, await find(), (masks, clip, notices) => this.#enter(masks, clip, notices)),
    );
  }

  /** Makes a project and leaves it closed, whatever is open meanwhile. `copied` resolves when its footage is stored. */
  add(job: Job, origin: Origin): Promise<{ id: string; notices: string[]; copied: Promise<void> }> {
    return this.#make(job, origin, async ({ store }, clip, notices) => {
      await store.close();
      clip.close();
      return { id: store.project.id, notices, copied: this.#copies.finished(store.project.id) };
    });
  }

  /** Lends a project to a long task, without making it the open one. The page hears only that it was stored. */
  async borrow<T>(id: string, task: (project: OpenProject) => Promise<T>): Promise<T> {
    if (this.current?.id === id) return task(this.current);
    const store = await this.#queue.run(() => this.#workspace.open(id));
    let project: OpenProject | undefined;
    try {
      const { clip } = await this.#storedClip(id);
      project = new OpenProject(new MaskStore(store), clip, { ...this.#services, events: new Events(() => {}) });
      store.onCommit = () => this.#services.events.emit({ kind: 'stored', id, modified: store.project.modified });
      return await task(project);
    } finally {
      await (project ?? store).close();
    }
  }

  /** `prepare` may change the project first, and returns notices. */
  open(id: string, prepare?: (store: ProjectStore) => Promise<string[]>): Promise<OpenedProject> {
    return this.#queue.run(async () => {
      if (this.current?.id === id) return this.describe(this.current);
      const store = await this.#workspace.open(id);
      try {
        const prepared = (await prepare?.(store)) ?? [];
        const { clip, notices } = await this.#storedClip(id);
        return await this.#enter(new MaskStore(store), clip, [...prepared, ...notices]);
      } catch (error) {
        await store.close();
        throw error;
      }
    });
  }

  describe(project: OpenProject, notices: string[] = []): OpenedProject {
    const { id, clip, state, store } = project;
    const frames: OpenedProject['frames'] = store
      .frames()
      .map((one) => [one.frame, summariseFrame(store.project, one)]);
    const { modified } = store.project;
    return { id, footage: clip.info, state, frames, source: this.#sourceOf(project), modified, notices };
  }

  /** With `isCopy`, the user vouches for footage that is not the same files, such as a copy in another format. */
  supplyFootage(job: Job, project: OpenProject, files: NamedBlob[], isCopy = false): Promise<void> {
    return this.#queue.run(async () => {
      const { clip: wanted } = await this.#workspace.footage(project.id);
      const { clip } = await originOfFiles(job, files, this.#services.models, wanted.frameCount);
      const { path } = files[0];
      const misfit = clip.isMissing ? `${path} has no footage.` : misfitOf(path, clip.record, wanted);
      const doubt = misfit || isCopy ? undefined : await doubtOf(clip.files, wanted);
      if (misfit || doubt) clip.close();
      if (misfit) throw new InputError(misfit);
      if (doubt) throw new MaskreelError('other-footage', doubt);
      await project.replaceClip(clip);
      await this.#copies.begin(project.id, clip.files);
      this.#services.events.emit({ kind: 'source', state: this.#sourceOf(project) });
    });
  }

  close(): Promise<void> {
    return this.#queue.run(() => this.#leave());
  }

  rename(id: string, name: string): Promise<void> {
    if (!name.trim()) throw new InputError('A project needs a name.');
    return this.holding(id, (store) => store.update((project) => (project.name = name.trim())));
  }

  async duplicate(job: Job, id: string): Promise<void> {
    await this.#copies.finished(id);
    await this.holding(id, (store) => this.#workspace.duplicate(job, store));
  }

  async delete(id: string): Promise<void> {
    await this.#queue.run(() => (this.current?.id === id ? this.#leave() : undefined));
    await this.holding(id, async () => {
      await this.#copies.forget(id);
      await this.#workspace.erase(id);
    });
  }

  /** A project from before fingerprints gets its own here, if its footage is stored. */
  async fingerprintOf(id: string): Promise<string | undefined> {
    const { clip } = await this.#workspace.footage(id);
    if (clip.fingerprint !== undefined) return clip.fingerprint;
    const fingerprint = await fingerprintOf((await this.#copies.filesOf(id)) ?? []);
    const { store, done } = this.#workspace.database.transaction('footage', 'readwrite');
    const record = await store.get(id);
    // With storage full it is worked out again the next time.
    await Promise.allSettled([record && store.put({ ...record, clip: { ...record.clip, fingerprint } }, id), done]);
    return fingerprint;
  }

  async backUp(job: Job, id: string, sink: WritableStream<Uint8Array>, whole: boolean): Promise<BackupReport> {
    // The backup itself says so if the project is gone.
    await this.fingerprintOf(id).catch(() => {});
    const large = { footage: () => this.#copies.filesOf(id), models: this.#services.models };
    return backUp(job, this.#workspace.database, id, sink, whole ? large : undefined);
  }

  /** Runs a task on a project that no other tab has open. */
  holding(id: string, task: (store: ProjectStore) => Promise<void>): Promise<void> {
    return this.#queue.run(async () => {
      if (this.current?.id === id) return task(this.current.store);
      const store = await this.#workspace.open(id);
      await task(store).finally(() => store.close());
    });
  }

  /** If anything fails, `use` included, no project is left. */
  async #make<T>(
    job: Job,
    { clip, fill, fingerprint: known }: Origin,
    use: (masks: MaskStore, clip: StudioFootage, notices: string[]) => Promise<T>,
  ): Promise<T> {
    let store: ProjectStore | undefined;
    try {
      const [thumbnail, fingerprint] = await Promise.all([thumbnailOf(clip), known ?? fingerprintOf(clip.files)]);
      store = await this.#workspace.create({
        clip: { ...clip.record, fingerprint },
        files: [],
        saved: false,
        thumbnail,
      });
      const masks = new MaskStore(store);
      const notices = (await fill?.(masks)) ?? [];
      job.signal.throwIfAborted();
      await store.update((project) => (project.complete = true));
      await this.#copies.begin(store.project.id, clip.files);
      return await use(masks, clip, notices);
    } catch (error) {
      clip.close();
      if (store) await this.#workspace.erase(store.project.id).finally(() => store?.close());
      throw error;
    }
  }

  async #storedClip(id: string): Promise<{ clip: StudioFootage; notices: string[] }> {
    const files = await this.#copies.filesOf(id);
    const { clip: missing } = await this.#workspace.footage(id);
    let cause = 'was not fully copied into this browser';
    try {
      if (files) return { clip: await openClip(new Job(), files, missing.frameCount), notices: [] };
    } catch (error) {
      if (error instanceof MaskreelError && error.code === 'download') throw error;
      cause = `can no longer be read (${messageOf(error)})`;
    }
    const notice = `The footage “${missing.name}” ${cause}. Your masks are all here: choose it again to carry on.`;
    return { clip: new StudioFootage({ missing }), notices: [notice] };
  }

  async #enter(masks: MaskStore, clip: StudioFootage, notices: string[]): Promise<OpenedProject> {
    const { events, models } = this.#services;
    await this.#leave();
    const project = new OpenProject(masks, clip, this.#services);
    const announce = masks.store.onCommit;
    masks.store.onCommit = (before, changes) => {
      announce(before, changes);
      events.emit({ kind: 'stored', id: project.id, modified: masks.store.project.modified });
    };
    const interrupted = await project.propagation.recover();
    const lost = await models.missing(settingsOf(masks.store.project));
    const replaced = lost.map((role) => `This project’s ${role} model was deleted, so the built-in one is used.`);
    this.current = project;
    return this.describe(project, [...notices, ...interrupted, ...replaced]);
  }

  async #leave(): Promise<void> {
    const project = this.current;
    this.current = undefined;
    await project?.close();
  }

  #sourceOf({ id, clip }: OpenProject): SourceState {
    return clip.isMissing ? 'missing' : this.#copies.stateOf(id);
  }
}

/** From the reader that the first picture will use, which then has the frame ready. */
async function thumbnailOf(clip: StudioFootage): Promise<Blob | undefined> {
  if (clip.isMissing) return undefined;
  const bitmap = await clip.reader('view').bitmap(0, { size: fitWithin(clip.info, THUMBNAIL_SIDE) });
  const context = createContext(bitmap);
  context.drawImage(bitmap, 0, 0);
  bitmap.close();
  return context.canvas.convertToBlob({ type: 'image/jpeg', quality: 0.8 });
}
