import { InputError, isAbort, MaskreelError, messageOf } from '../../base/errors.ts';
import { baseName, extensionOf, type InputFile, type NamedBlob } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import { SerialQueue } from '../../base/serial-queue.ts';
import { findClass, freeShade, type ObjectClass, withClasses } from '../../formats/datasets/classes.ts';
import { type ClipFacts, readDescription } from '../../formats/datasets/description.ts';
import { commonFolder, findClips, type FoundClip } from '../../formats/datasets/find-clips.ts';
import { groupBy } from '../../formats/files/names.ts';
import { listSome } from '../../formats/reading/wording.ts';
import { expandZips } from '../../formats/files/zip.ts';
import type { ClipOrigin } from '../../workspace/collections.ts';
import type { ProjectRecord } from '../../workspace/records.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import type { StoredModels } from '../tracking/stored-models.ts';
import { begin, originOfInputs } from '../projects/origins.ts';
import { readClipMasks } from '../editing/pending-import.ts';
import { PROJECT_EXTENSION } from '../project-file/manifest.ts';
import type { Collections } from './collections.ts';
import { shareOf } from './job-share.ts';

type Pending = FoundClip<InputFile> & ClipFacts & ClipOrigin;
type Found = { clips: FoundClip<InputFile>[]; others: InputFile[] };

/** The browser asks the disk for each file's size, and a data set may have a hundred thousand files. */
const MEASURED_FILES = 4;

const keyOf = ({ name, bytes }: ClipOrigin): string => `${bytes}/${name}`;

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
    const found = await find(dropped);
    if (found.clips.length < least) return undefined;
    const folder = baseName(commonFolder(found.clips.flatMap(({ files }) => files)).split('/')[0]);
    const id = await this.#collections.store.create(folder || 'Collection');
    return { id, notes: await this.#list(id, found, true) };
  }

  async add(id: string, dropped: NamedBlob[]): Promise<string[]> {
    const found = await find(dropped);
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
        const [{ name }, notes] = [queue[0], await this.#readClip(share, id, queue[0])];
        said.push(...notes.map((note) => ({ name, note })));
        queue.shift();
      }
      return [...groupBy(said, ({ note }) => note)].map(
        ([note, own]) => `${listSome(own.map(({ name }) => name))}: ${note}`,
      );
    });
  }

  async dismiss(id: string): Promise<void> {
    this.#pending.delete(id);
    await this.#collections.store.update(id, (record) => (record.waiting = []));
  }

  async #list(id: string, { clips, others }: Found, isNew: boolean): Promise<string[]> {
    const { store } = this.#collections;
    const description = await readDescription(others);
    const record = await store.get(id);
    const alive = new Set((await this.#collections.projectsOf(record)).map((project) => project.id));
    const queue = this.#pending.get(id) ?? [];
    const known = new Set(record.clips.filter((link) => alive.has(link.id)).map(({ origin }) => keyOf(origin)));
    const queued = new Set(queue.map(keyOf));
    const all = clips.map((clip): Pending => {
      const bytes = clip.files.slice(0, MEASURED_FILES).reduce((sum, { size }) => sum + size, 0);
      return { ...clip, ...description.clips.get(clip.name), bytes };
    });
    const added = all.filter((clip) => !known.has(keyOf(clip)) && !queued.has(keyOf(clip)));
    const names = new Set(added.map(({ name }) => name));
    await store.update(id, (own) => {
      if (isNew) own.name = description.name ?? own.name;
      own.classes = withClasses(
        own.classes,
        own.classes.length > 0 ? namesOf(description.classes) : description.classes,
      );
      own.waiting = own.waiting.filter(({ name }) => !names.has(name));
      own.waiting.push(...added.map(({ name, bytes }) => ({ name, bytes })));
    });
    queue.push(...added);
    this.#pending.set(id, queue);

    const again = all.filter((clip) => known.has(keyOf(clip))).map(({ name }) => name);
    const unused = others.filter((file) => !description.read.includes(file)).map(({ path }) => path);
    return [
      ...(again.length > 0 ? [`Already in the collection: ${listSome(again)}.`] : []),
      ...description.notes,
      ...(unused.length > 0 ? [`Left out, as they belong to no clip: ${listSome(unused)}.`] : []),
    ];
  }

  async #readClip(job: Job, id: string, pending: Pending): Promise<string[]> {
    const { store, library } = this.#collections;
    const { name, bytes, done, split } = pending;
    const isThis = (other: ClipOrigin) => keyOf(other) === keyOf(pending);
    const { classes } = await store.get(id);
    let problem: string | undefined;
    try {
      const origin = await originOfInputs(job, pending.files, this.#models);
      const fill = async (masks: MaskStore) => {
        const notes = [...origin.clip.info.notes, ...((await origin.fill?.(masks)) ?? [])];
        try {
          if (pending.masks.length > 0) {
            const found = await readClipMasks(job, pending.masks, origin.clip, { defaultFrame: 0 });
            notes.push(...(await begin(job, masks, found).finally(() => found.close())));
          }
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          problem = `Its masks were not imported. ${error.message}`;
        }
        await masks.store.update((project) => describe(project, pending, classes));
        return notes;
      };
      const { id: project, notices: notes, copied } = await library.add(job, { clip: origin.clip, fill });
      await store.update(id, (record) => {
        record.waiting = record.waiting.filter((other) => !isThis(other));
        record.clips.push({ id: project, origin: { name, bytes }, done, split, problem, notes });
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

/** Zips are opened only if nothing else is footage, so that a zip beside a video stays that video's masks. */
async function find(dropped: NamedBlob[]): Promise<Found> {
  const files = dropped.map(measuredOnNeed);
  const found = findClips(files);
  const hasZips = found.others.some(({ path }) => extensionOf(path) === 'zip');
  return hasZips && found.clips.length < 2 ? findClips(await expandZips(files)) : found;
}

function measuredOnNeed({ path, blob }: NamedBlob): InputFile {
  return {
    path,
    get size() {
      return blob.size;
    },
    blob: () => Promise.resolve(blob),
  };
}

/** A list that is there keeps its ids and keys. */
function namesOf(classes: { name: string }[]): { name: string }[] {
  return classes.map(({ name }) => ({ name }));
}

/** A project file has a name of its own, and colours that someone chose. */
function describe(project: ProjectRecord, { name, files, categories }: Pending, classes: ObjectClass[]): void {
  if (extensionOf(files[0].path) === PROJECT_EXTENSION) return;
  project.name = name;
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
