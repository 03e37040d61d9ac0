import { InputError } from '../../base/errors.ts';
import { compareNames } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import { type ClassRules, withClasses } from '../../formats/datasets/classes.ts';
import { foldName } from '../../formats/files/names.ts';
import type { ClipLink, CollectionRecord, CollectionStore, ProgressRecord } from '../../workspace/collections.ts';
import { type Database, keysUnder } from '../../workspace/database.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import type { ProjectRecord } from '../../workspace/records.ts';
import type { Library } from '../projects/library.ts';
import { trimOf } from '../selection.ts';
import { changeSettings, readSettings } from '../settings.ts';
import {
  CLIP_STATES,
  type ClipChanges,
  type ClipSummary,
  type CollectionSettings,
  type CollectionSummary,
  type CollectionView,
} from './contract.ts';
import { progressOf, stampOf, stateOf } from './progress.ts';

/** The collections in this browser, and the state of their clips. */
export class Collections {
  readonly store: CollectionStore;
  readonly library: Library;
  readonly #database: Database;

  constructor(store: CollectionStore, database: Database, library: Library) {
    this.store = store;
    this.library = library;
    this.#database = database;
  }

  /** Newest first. */
  async list(): Promise<CollectionSummary[]> {
    const records = await this.store.all();
    const all = await this.#summarise(records);
    const summaries = records.map(({ id, name, modified }, i) => {
      const counts = CLIP_STATES.map((state) => [state, all[i].filter((clip) => clip.state === state).length]);
      const states = Object.fromEntries(counts) as CollectionSummary['states'];
      return { id, name, modified, clips: all[i].length, states, cover: all[i][0]?.id };
    });
    return summaries.sort((a, b) => b.modified - a.modified);
  }

  /** Also brings the list up to date with the classes that objects have, so that their ids stay from then on. */
  async view(id: string): Promise<CollectionView> {
    const record = await this.store.get(id);
    const [clips] = await this.#summarise([record]);
    const used = [...new Set(clips.flatMap(({ classes }) => classes))];
    // With storage full, the collection must still show, and be backed up.
    if (followObjects(record, used)) await this.store.update(id, (own) => followObjects(own, used)).catch(() => {});
    const { name, classes, settings, run } = record;
    const waiting = record.waiting.map(({ name, problem }) => ({ name, problem }));
    const undo = record.undo?.at(-1)?.name;
    return { id, name, classes, clips, waiting, settings: settings.values, propagating: run !== undefined, undo };
  }

  /** For an export of one clip by itself. Undefined for a project that is in no collection. */
  async classRulesOf(project: string): Promise<ClassRules | undefined> {
    const record = await this.containing(project);
    if (!record) return undefined;
    const { classless } = record.clips.find(({ id }) => id === project)!;
    return { listed: (await this.view(record.id)).classes, classless };
  }

  /** The ids of the projects that are clips of any collection. */
  async members(): Promise<Set<string>> {
    return new Set((await this.store.all()).flatMap(({ clips }) => clips.map(({ id }) => id)));
  }

  async containing(project: string): Promise<CollectionRecord | undefined> {
    return (await this.store.all()).find(({ clips }) => clips.some(({ id }) => id === project));
  }

  /** Without the clips whose projects were deleted. */
  async projectsOf({ clips }: CollectionRecord): Promise<ProjectRecord[]> {
    const { store } = this.#database.transaction('projects');
    return (await Promise.all(clips.map(({ id }) => store.get(id)))).flatMap((project) => project ?? []);
  }

  async rename(id: string, name: string): Promise<void> {
    if (!name.trim()) throw new InputError('A collection needs a name.');
    await this.store.update(id, (record) => (record.name = name.trim()));
  }

  async configure(id: string, changes: CollectionSettings): Promise<void> {
    await this.store.update(id, ({ settings }) => {
      settings.values = changeSettings(settings.values, changes);
      settings.revision++;
    });
  }

  /** Gives a clip the collection's settings, once for each change of them. Its own changes stay until the next. */
  async applySettings({ id, clips, settings }: CollectionRecord, store: ProjectStore): Promise<void> {
    const clip = store.project.id;
    if ((clips.find((link) => link.id === clip)?.settings ?? 0) === settings.revision) return;
    await store.update((project) => (project.settings = readSettings({ ...project.settings, ...settings.values })));
    await this.changeClip(id, clip, (link) => (link.settings = settings.revision));
  }

  /** Readies a project that is about to be opened. Returns what is yet to be said of how it was read. */
  async prepare(store: ProjectStore): Promise<string[]> {
    const project = store.project.id;
    const record = await this.containing(project);
    const link = record?.clips.find(({ id }) => id === project);
    if (!record || !link) return [];
    await this.applySettings(record, store);
    if (link.notes?.length) await this.changeClip(record.id, project, (own) => delete own.notes);
    return link.notes ?? [];
  }

  updateClip(id: string, clip: string, { done, split }: ClipChanges): Promise<void> {
    if (split !== undefined && !['train', 'val', 'test', 'auto'].includes(split)) {
      throw new InputError(`A clip’s split is train, val, test or auto, and not ${split}.`);
    }
    return this.changeClip(id, clip, (link) => {
      if (done !== undefined) link.done = Boolean(done);
      if (done) delete link.problem;
      if (split) link.split = split === 'auto' ? undefined : split;
    });
  }

  async changeClip(id: string, clip: string, change: (link: ClipLink) => unknown): Promise<void> {
    await this.store.update(id, ({ clips, name }) => {
      const link = clips.find((other) => other.id === clip);
      if (!link) throw new InputError(`That clip is not in the collection “${name}”.`);
      change(link);
    });
  }

  async release(id: string, clip: string): Promise<void> {
    await this.store.update(id, (record) => (record.clips = record.clips.filter((link) => link.id !== clip)));
    await this.store.keepProgress([], [clip]);
  }

  /** After a project was deleted. */
  async forget(project: string): Promise<void> {
    const record = await this.containing(project);
    if (record) await this.release(record.id, project);
  }

  /** If it is stopped, or a clip is open in another tab, the collection stays with the clips that are left. */
  async delete(job: Job, id: string): Promise<void> {
    const record = await this.store.get(id);
    const projects = await this.projectsOf(record);
    for (const [done, project] of projects.entries()) {
      job.advance('Deleting clips', done, projects.length);
      await this.library.delete(project.id);
    }
    await this.store.delete(id);
    const forgotten = record.clips.map((link) => link.id);
    await this.store.keepProgress([], forgotten);
  }

  /** Reads the frames only of the projects that have changed since they were last summarised. */
  async #summarise(records: CollectionRecord[]): Promise<ClipSummary[][]> {
    if (records.length === 0) return [];
    const known = await this.store.progress();
    const fresh: ProgressRecord[] = [];
    const summaries: ClipSummary[][] = [];
    for (const record of records) {
      const links = new Map(record.clips.map((link) => [link.id, link]));
      const clips: ClipSummary[] = [];
      for (const project of await this.projectsOf(record)) {
        let progress = known.get(project.id);
        if (project.objects.length === 0) progress = progressOf(project, []);
        else if (progress?.stamp !== stampOf(project)) fresh.push((progress = await this.#measure(project)));
        clips.push(summaryOf(project, links.get(project.id)!, progress));
      }
      summaries.push(clips.sort((a, b) => compareNames(a.name, b.name)));
    }
    await this.store.keepProgress(fresh, []);
    return summaries;
  }

  /** The project is read again with its frames, so that the two agree while another tab changes them. */
  async #measure(known: ProjectRecord): Promise<ProgressRecord> {
    const transaction = this.#database.transaction(['projects', 'frames']);
    const [project = known, frames] = await Promise.all([
      transaction.objectStore('projects').get(known.id),
      transaction.objectStore('frames').getAll(keysUnder(known.id)),
    ]);
    return progressOf(project, frames);
  }
}

/** A class that came from a clip joins the list with its first object, and leaves with its last. → whether any did. */
function followObjects(record: CollectionRecord, used: string[]): boolean {
  const inUse = new Set(used.map(foldName));
  const gone = new Set(record.typed?.filter((name) => !inUse.has(name)));
  const kept = record.classes.filter(({ name }) => !gone.has(foldName(name)));
  record.classes = withClasses(
    kept,
    used.map((name) => ({ name })),
  );
  const joined = record.classes.slice(kept.length).map(({ name }) => foldName(name));
  record.typed = [...(record.typed ?? []).filter((name) => !gone.has(name)), ...joined];
  return gone.size + joined.length > 0;
}

function summaryOf(project: ProjectRecord, link: ClipLink, progress: ProgressRecord): ClipSummary {
  const { done, split, problem, classless = [] } = link;
  const marked = new Set(progress.marked);
  const objects = project.objects.filter(({ id }) => marked.has(id));
  const { first, last } = trimOf(project);
  const state = stateOf(progress, done);
  return {
    id: project.id,
    name: project.name,
    state,
    frames: last - first + 1,
    labelledFrames: progress.labelled,
    doubtfulFrames: progress.doubtful,
    classes: objects.map(({ category }) => category?.trim() ?? ''),
    classless: objects.filter(({ id, category }) => classless.includes(id) && !category?.trim()).length,
    split,
    problem: state === 'untouched' || state === 'marked' ? problem : undefined,
  };
}
