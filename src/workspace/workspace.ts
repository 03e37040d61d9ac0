import { InputError } from '../base/errors.ts';
import type { Job } from '../base/job.ts';
import { type Database, keysUnder, transact } from './database.ts';
import { lock, tryLock } from './locks.ts';
import { ProjectStore } from './project-store.ts';
import type { FootageRecord, ProjectRecord } from './records.ts';
import { fromStored, toStored } from './stored-blobs.ts';

const WHOLE = ['projects', 'footage', 'layers', 'tracks'] as const;
const KEYED = ['pieces', 'frames', 'masks', 'history', 'detections'] as const;
const COPIED_AT_ONCE = { pieces: 4, frames: 1000, masks: 100 };

export interface ListedProject {
  project: ProjectRecord;
  footage: FootageRecord<Blob>;
}

/** The projects in this browser. */
export class Workspace {
  readonly database: Database;

  constructor(database: Database) {
    this.database = database;
  }

  /** Newest first. Also removes projects that a killed tab left half made. */
  async list(): Promise<ListedProject[]> {
    const listed: ListedProject[] = [];
    for (const project of await this.database.getAll('projects')) {
      const footage = await this.database.get('footage', project.id);
      if (!project.complete) await this.#removeIfAbandoned(project.id);
      else if (footage) listed.push({ project, footage: revived(footage) });
    }
    return listed.sort((a, b) => b.project.modified - a.project.modified);
  }

  /** The project stays out of the list until its `complete` is set. */
  async create(footage: FootageRecord<Blob>): Promise<ProjectStore> {
    const { name, width, height, frameCount } = footage.clip;
    const content = { objects: [], bases: {}, settings: {}, suggestions: [], clock: 0, maskBytes: 0 };
    const project = { name, width, height, frameCount, ...content, labelMapsUntil: 0, ...freshIdentity() };
    const release = await lock(project.id, name);
    try {
      await this.#insert(project, footage);
      return await ProjectStore.load(this.database, project, release);
    } catch (error) {
      await release();
      throw error;
    }
  }

  async open(id: string): Promise<ProjectStore> {
    const release = await lock(id, (await this.#find(id)).name);
    try {
      return await ProjectStore.load(this.database, await this.#find(id), release);
    } catch (error) {
      await release();
      throw error;
    }
  }

  async footage(id: string): Promise<FootageRecord<Blob>> {
    return revived((await this.database.get('footage', id)) ?? gone());
  }

  /** Copies everything but the undo history, and what the detector saw. */
  duplicate(job: Job, original: ProjectStore): Promise<void> {
    return original.exclusively(async () => {
      const from = original.project.id;
      const frames = original.frames();
      const entries = frames.flatMap((record) => Object.values(record.entries));
      const masks = new Map(entries.flatMap(({ key, bytes }) => (key === undefined ? [] : [[key, bytes!]])));
      const maskBytes = [...masks.values()].reduce((sum, bytes) => sum + bytes, 0);
      const name = `${original.project.name} copy`;
      const project = { ...original.project, ...freshIdentity(), name, maskBytes, run: undefined };
      const pieces = await this.database.getAllKeys('pieces', keysUnder(from));
      const keys = {
        pieces: pieces.map(([, piece]) => piece),
        frames: frames.map(({ frame }) => frame),
        masks: [...masks.keys()],
      };
      const release = await lock(project.id, name);
      try {
        await this.#insert(project, await this.footage(from), await original.layer());
        await this.#copy(job, from, project.id, keys);
        await transact(this.database, ['projects'], (transaction) =>
          transaction.objectStore('projects').put({ ...project, complete: true }, project.id),
        );
      } catch (error) {
        await this.erase(project.id);
        throw error;
      } finally {
        await release();
      }
    });
  }

  /** The caller holds the project's lock. */
  async erase(id: string): Promise<void> {
    await transact(this.database, [...WHOLE, ...KEYED], (transaction) =>
      Promise.all([
        ...WHOLE.map((name) => transaction.objectStore(name).delete(id)),
        ...KEYED.map((name) => transaction.objectStore(name).delete(keysUnder(id))),
      ]),
    );
  }

  async #find(id: string): Promise<ProjectRecord> {
    return (await this.database.get('projects', id)) ?? gone();
  }

  async #insert(project: ProjectRecord, footage: FootageRecord<Blob>, picture?: Blob): Promise<void> {
    const thumbnail = footage.thumbnail && (await toStored(this.database, footage.thumbnail));
    const layer = picture && (await toStored(this.database, picture));
    await transact(this.database, [...WHOLE], (transaction) =>
      Promise.all([
        transaction.objectStore('projects').put(project, project.id),
        transaction.objectStore('footage').put({ ...footage, thumbnail }, project.id),
        layer && transaction.objectStore('layers').put(layer, project.id),
      ]),
    );
  }

  async #copy(job: Job, from: string, to: string, keys: Record<keyof typeof COPIED_AT_ONCE, number[]>): Promise<void> {
    const total = Object.values(keys).flat().length;
    let done = 0;
    for (const name of ['pieces', 'frames', 'masks'] as const) {
      for (let start = 0; start < keys[name].length; start += COPIED_AT_ONCE[name]) {
        job.advance('Duplicating', done, total);
        const batch = keys[name].slice(start, start + COPIED_AT_ONCE[name]);
        await transact(this.database, [name], (transaction) => {
          const store = transaction.objectStore(name);
          return Promise.all(batch.map(async (key) => store.put((await store.get([from, key]))!, [to, key])));
        });
        done += batch.length;
      }
    }
  }

  async #removeIfAbandoned(id: string): Promise<void> {
    const release = await tryLock(id);
    if (!release) return;
    try {
      if (!(await this.database.get('projects', id))?.complete) await this.erase(id);
    } finally {
      await release();
    }
  }
}

function revived(footage: FootageRecord): FootageRecord<Blob> {
  return { ...footage, thumbnail: footage.thumbnail && fromStored(footage.thumbnail) };
}

function freshIdentity() {
  const id = Array.from(crypto.getRandomValues(new Uint32Array(3)), (part) => part.toString(36)).join('');
  return { id, modified: Date.now(), complete: false, undo: [], redo: [] };
}

function gone(): never {
  throw new InputError('That project is no longer in this browser. It may have been deleted in another tab.');
}
