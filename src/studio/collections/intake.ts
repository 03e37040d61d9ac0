import { InputError, isAbort, MaskreelError, messageOf } from '../../base/errors.ts';
import { baseName, type NamedBlob } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import { SerialQueue } from '../../base/serial-queue.ts';
import { findClass, freeShade, type ObjectClass, withClasses } from '../../formats/datasets/classes.ts';
import {
  describedClasses,
  type ClipFacts,
  type Description,
  readDescription,
} from '../../formats/datasets/description.ts';
import { commonFolder } from '../../formats/datasets/find-clips.ts';
import type { WrittenClip } from '../../formats/datasets/manifest.ts';
import { uniqueNames } from '../../formats/files/names.ts';
import { listSome } from '../../formats/reading/wording.ts';
import type { CollectionRecord } from '../../workspace/collections.ts';
import type { ProjectRecord } from '../../workspace/records.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import type { StoredModels } from '../tracking/stored-models.ts';
import { begin, originOfInputs } from '../projects/origins.ts';
import { readClipMasks } from '../editing/pending-import.ts';
import { isProjectFile } from '../project-file/read.ts';
import { readSettings } from '../settings.ts';
import type { Collections } from './collections.ts';
import { type Dropped, findDropped } from './find-dropped.ts';
import { shareOf } from './job-share.ts';
import { type Arrival, knownAmong } from './known-clips.ts';
import { groupNotes } from './notes.ts';

interface Pending extends Arrival, ClipFacts {
  /** What the collection calls it: its name, unless another clip has that. */
  title: string;
  /** What an export of a collection says of it. */
  listed?: WrittenClip;
  /** The revision of the collection's settings that it has already. */
  settings?: number;
}

/** The browser asks the disk for each file's size, and a data set may have a hundred thousand files. */
const MEASURED_FILES = 4;
const FIRST_REVISION = 1;

/** Turns dropped files into clips. Listing them is quick, so the collection shows while they are read. */
export class Intake {
  readonly #collections: Collections;
  readonly #models: StoredModels;
  /** By collection. The files are the user's own, so a reload loses them. */
  readonly #pending = new Map<string, Pending[]>();
  readonly #reading = new SerialQueue();

  constructor(collections: Collections, models: StoredModels) {
    this.#collections = collections;
    this.#models = models;
  }

  async create(dropped: NamedBlob[], least: number): Promise<{ id: string; notes: string[] } | undefined> {
    const found = await findDropped(dropped);
    if (found.clips.length < least && !found.isCollection) return undefined;
    const folder = baseName(commonFolder(found.clips.flatMap(({ files }) => files)).split('/')[0]);
    const { store } = this.#collections;
    const id = await store.create(folder || 'Collection');
    try {
      return { id, notes: await this.#list(id, found, true) };
    } catch (error) {
      await store.delete(id);
      throw error;
    }
  }

  async add(id: string, dropped: NamedBlob[]): Promise<string[]> {
    const found = await findDropped(dropped);
    if (found.clips.length > 0) return this.#list(id, found, false);
    const given = listSome(dropped.map(({ path }) => path)) || 'no files';
    throw new InputError(`There is no clip in ${given}. Give videos, folders of frames or project files.`);
  }

  /** Returns how the footage and masks were read, as a run may follow with no clip ever opened. */
  read(job: Job, id: string): Promise<string[]> {
    return this.#reading.run(async () => {
      const queue = this.#pending.get(id) ?? [];
      const said: { name: string; note: string }[] = [];
      for (let done = 0; queue.length > 0; done++) {
        job.signal.throwIfAborted();
        const share = shareOf(job, { stage: 'Adding clips', done, total: done + queue.length }, 0);
        const [clip] = queue;
        said.push(...(await this.#readClip(share, id, clip)).map((note) => ({ name: clip.title, note })));
        queue.shift();
      }
      return groupNotes(said);
    });
  }

  async dismiss(id: string): Promise<void> {
    this.#pending.delete(id);
    await this.#collections.store.update(id, (record) => (record.waiting = []));
  }

  async #list(id: string, { clips, others }: Dropped, isNew: boolean): Promise<string[]> {
    const { store } = this.#collections;
    const description = await readDescription(others);
    const listed = new Map(description.dataset?.clips.map((clip) => [clip.name, clip]));
    const record = await store.get(id);
    const projects = await this.#collections.projectsOf(record);
    const queue = this.#pending.get(id) ?? [];
    const all = clips.map((clip): Pending => {
      const bytes = clip.files.slice(0, MEASURED_FILES).reduce((sum, { size }) => sum + size, 0);
      const own = listed.get(clip.name);
      const settings = isNew && own?.hasSettings ? FIRST_REVISION : undefined;
      const name = own?.title ?? clip.name;
      return {
        ...clip,
        ...description.clips.get(clip.name),
        name,
        title: name,
        bytes,
        source: own?.source,
        listed: own,
        settings,
      };
    });
    const known = await knownAmong(all, this.#collections.library, record.clips, projects, queue);
    const added = all.filter((clip) => !known.has(clip));
    const taken = [...projects.map(({ name }) => name), ...queue.map(({ title }) => title)];
    const titles = uniqueNames([...taken, ...added.map(({ name }) => name)]).slice(taken.length);
    for (const [i, clip] of added.entries()) clip.title = titles[i];
    await store.update(id, (own) => {
      adopt(own, description, isNew);
      own.waiting = own.waiting.filter(({ name }) => !titles.includes(name));
      own.waiting.push(...added.map(({ title, bytes }) => ({ name: title, bytes })));
    });
    queue.push(...added);
    this.#pending.set(id, queue);

    const again = [...known].map(({ name }) => name);
    const unused = others.filter((file) => !description.read.includes(file)).map(({ path }) => path);
    return [
      ...(again.length > 0 ? [`Already in the collection: ${listSome(again)}.`] : []),
      ...description.notes,
      ...(unused.length > 0 ? [`Left out, as they belong to no clip: ${listSome(unused)}.`] : []),
    ];
  }

  async #readClip(job: Job, id: string, pending: Pending): Promise<string[]> {
    const { store, library } = this.#collections;
    const { name, bytes, source, split, settings, listed: { done, classless } = {} } = pending;
    const isThis = (other: { name: string }) => other.name === pending.title;
    const { classes } = await store.get(id);
    let problem: string | undefined;
    try {
      const origin = await originOfInputs(job, pending.files, this.#models);
      const fill = async (masks: MaskStore) => {
        const notes = [...origin.clip.info.notes, ...((await origin.fill?.(masks)) ?? [])];
        try {
          if (pending.masks.length > 0) {
            const found = await readClipMasks(job, pending.masks, origin.clip, { defaultFrame: 0 });
            notes.push(...(await begin(job, masks, { ...found, classes: undefined }).finally(() => found.close())));
          }
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          problem = `Its masks were not imported. ${error.message}`;
        }
        await masks.store.update((project) => describe(project, pending, classes));
        return notes;
      };
      const { id: project, notices: notes, copied } = await library.add(job, { ...origin, fill });
      await store.update(id, (record) => {
        record.waiting = record.waiting.filter((other) => !isThis(other));
        record.clips.push({
          id: project,
          origin: { name, bytes, source },
          done,
          split,
          problem,
          notes,
          settings,
          classless,
        });
      });
      // One copy at a time. A stop does not wait for it: the clip is usable, and the copy carries on.
      await Promise.race([copied, stopped(job.signal)]);
      return notes;
    } catch (error) {
      if (isAbort(error) || (error instanceof MaskreelError && ['quota', 'download'].includes(error.code))) throw error;
      await store.update(id, ({ waiting }) =>
        waiting.filter(isThis).forEach((one) => (one.problem = messageOf(error))),
      );
      return [];
    }
  }
}

/** A new collection takes all that an export of one says. A list that is there keeps its ids and keys. */
function adopt(record: CollectionRecord, description: Description, isNew: boolean): void {
  const { dataset, classes } = description;
  if (record.classes.length > 0) {
    const names = classes.map(({ name }) => ({ name }));
    record.classes = withClasses(record.classes, names);
  } else {
    record.classes = describedClasses(description);
  }
  if (!isNew || !dataset) return;
  record.name = dataset.name;
  record.settings = { revision: FIRST_REVISION, values: readSettings(dataset.settings ?? {}) };
}

/** A project file has a name of its own. It and an export of a collection have colours that someone chose. */
function describe(
  project: ProjectRecord,
  { name, title, files, categories, listed: own }: Pending,
  classes: ObjectClass[],
): void {
  if (!isProjectFile(files[0]) || title !== name) project.name = title;
  if (isProjectFile(files[0]) || own?.details) return;
  for (const object of project.objects) {
    const category = object.category ?? categories?.[object.id];
    const listed = findClass(classes, category);
    const others = project.objects.filter((other) => other !== object);
    if (listed) Object.assign(object, { category: listed.name, colour: freeShade(listed.colour, others) });
    else if (category) object.category = category;
  }
}

function stopped(signal: AbortSignal): Promise<unknown> {
  return new Promise((resolve) => (signal.aborted ? resolve(undefined) : signal.addEventListener('abort', resolve)));
}
