/** Collections have a database of their own. Their clips are ordinary projects, which they name by id. */
import { type DBSchema, type IDBPDatabase, openDB } from 'idb';
import { InputError, MaskreelError } from '../base/errors.ts';
import type { ObjectId, Rgb } from '../masks/types.ts';
import type { Tick } from './records.ts';

/** The files that a clip came from, so that the same drop adds it only once. */
export interface ClipOrigin {
  name: string;
  /** Of its first few files. */
  bytes: number;
  /** Set if it came from an export of a collection: the id of the project that it first was. */
  source?: string;
}

export interface ClipLink {
  /** The project's. It may have been deleted since, by a script or by a Maskreel that knows no collections. */
  id: string;
  origin: ClipOrigin;
  done?: boolean;
  /** Set if the user chose it. */
  split?: 'train' | 'val' | 'test';
  /** Why its masks could not be imported, or why it could not be tracked. */
  problem?: string;
  /** How its footage and masks were read. They are shown when it is first opened. */
  notes?: string[];
  /** The revision of the collection's settings that the project has. */
  settings?: number;
  /** The objects whose class was deleted. It counts while they have no other. */
  classless?: ObjectId[];
}

/** A clip that was dropped and has no project: not yet, or not at all if it has a `problem`. */
export interface WaitingClip extends ClipOrigin {
  problem?: string;
}

interface StoredClass {
  name: string;
  colour: Rgb;
  key?: string;
  cocoId?: number;
}

/** An object before a change of the classes, and the class that the change gave it. */
export interface ReclassedObject {
  id: ObjectId;
  category?: string;
  colour?: Rgb;
  became?: string;
}

/** One change to the whole collection, with what undoing it needs. */
export interface CollectionStep {
  name: string;
  /** The list as it was, if the step changed it. */
  list?: Pick<CollectionRecord, 'classes' | 'typed'>;
  /** By clip. */
  reclassed?: Record<string, ReclassedObject[]>;
  /** By clip, the undo step that it made there. */
  steps?: Record<string, Tick>;
}

export interface CollectionRecord {
  id: string;
  name: string;
  modified: number;
  classes: StoredClass[];
  /** The folded names of the classes that came from clips. They stay only while an object has them. */
  typed?: string[];
  /** Oldest first. */
  undo?: CollectionStep[];
  clips: ClipLink[];
  waiting: WaitingClip[];
  settings: { revision: number; values: object };
  /** Set from the start of "Propagate all" until it ends or is paused. */
  run?: {
    /** The clips that it has given up on. */
    failed: string[];
    /** The clip in hand, the revision of its newest mask, and how often it was begun from there. */
    attempt?: { clip: string; revision: number; count: number };
  };
}

/** What a pass over a project's frames found. It holds while the project's `stamp` is the same. */
export interface ProgressRecord {
  id: string;
  stamp: string;
  labelled: number;
  untracked: number;
  doubtful: number;
  /** The objects that have a mask, in the trim or not. */
  marked: ObjectId[];
}

interface Schema extends DBSchema {
  collections: { key: string; value: CollectionRecord };
  progress: { key: string; value: ProgressRecord };
}

export class CollectionStore {
  readonly #name: string;
  #opened: Promise<IDBPDatabase<Schema>> | undefined;

  constructor(workspaceName: string) {
    this.#name = `${workspaceName}-collections`;
  }

  async all(): Promise<CollectionRecord[]> {
    return (await this.#open()).getAll('collections');
  }

  async get(id: string): Promise<CollectionRecord> {
    return (await (await this.#open()).get('collections', id)) ?? gone();
  }

  async create(name: string): Promise<string> {
    const id = Array.from(crypto.getRandomValues(new Uint32Array(3)), (part) => part.toString(36)).join('');
    const content = { classes: [], clips: [], waiting: [], settings: { revision: 0, values: {} } };
    await (await this.#open()).put('collections', { id, name, modified: Date.now(), ...content }).catch(explain);
    return id;
  }

  /** Reads, changes and writes in one transaction, so that two tabs lose none of each other's changes. */
  async update(id: string, change: (record: CollectionRecord) => unknown): Promise<CollectionRecord> {
    const transaction = (await this.#open()).transaction('collections', 'readwrite');
    const record = (await transaction.store.get(id)) ?? gone();
    change(record);
    record.modified = Date.now();
    await Promise.all([transaction.store.put(record), transaction.done]).catch(explain);
    return record;
  }

  async delete(id: string): Promise<void> {
    await (await this.#open()).delete('collections', id);
  }

  async progress(): Promise<Map<string, ProgressRecord>> {
    return new Map((await (await this.#open()).getAll('progress')).map((record) => [record.id, record]));
  }

  /** Only a cache, so a failure to write it is none. */
  async keepProgress(records: ProgressRecord[], forgotten: string[]): Promise<void> {
    if (records.length + forgotten.length === 0) return;
    const { store, done } = (await this.#open()).transaction('progress', 'readwrite', { durability: 'relaxed' });
    await Promise.allSettled([
      ...records.map((one) => store.put(one)),
      ...forgotten.map((id) => store.delete(id)),
      done,
    ]);
  }

  #open(): Promise<IDBPDatabase<Schema>> {
    return (this.#opened ??= openDB<Schema>(this.#name, 1, {
      upgrade(database) {
        database.createObjectStore('collections', { keyPath: 'id' });
        database.createObjectStore('progress', { keyPath: 'id' });
      },
      blocking: () => {
        void this.#opened?.then((database) => database.close());
        this.#opened = undefined;
      },
    }));
  }
}

function gone(): never {
  throw new InputError('That collection is no longer in this browser. It may have been deleted in another tab.');
}

function explain(error: unknown): never {
  if (!(error instanceof Error) || error.name !== 'QuotaExceededError') throw error;
  const message = 'The browser’s storage is full, so the change to the collection was not saved. Free some space.';
  throw new MaskreelError('quota', message, { cause: error });
}
