import { SerialQueue } from '../base/serial-queue.ts';
import type { ObjectId } from '../masks/types.ts';
import { type Database, keysUnder, type StoreName, transact, type Transaction } from './database.ts';
import { Detections } from './detections.ts';
import { copyOf, Draft, type EntryChanges } from './draft.ts';
import {
  bytesOfLabelMap,
  type LabelMapRecord,
  labelMapsInUse,
  upgradeFrame,
  upgradeHistory,
  upgradeProject,
} from './format-1.ts';
import { deletePixels, exchange, openStep, remember, type StepRequest, trimHistory } from './history.ts';
import type { Release } from './locks.ts';
import type {
  FoundCuts,
  FrameRecord,
  HistoryRecord,
  MaskEntry,
  MaskRecord,
  ProjectRecord,
  Step,
  Tick,
} from './records.ts';
import { type Snapshot, takeSnapshot } from './snapshot.ts';
import { fromStored, toStored } from './stored-blobs.ts';

const STORES: StoreName[] = ['projects', 'frames', 'masks', 'history', 'layers'];

export type FrameChanges = Map<number, EntryChanges>;

/** Told of each commit: the project as it was before, and the entries that were written. */
export type CommitListener = (before: ProjectRecord, changes: FrameChanges) => void;

/** The open project. Changes run one at a time, each as one transaction; what it holds in memory is committed. */
export class ProjectStore {
  onCommit: CommitListener = () => {};
  readonly detections: Detections;
  readonly #database: Database;
  readonly #release: Release;
  readonly #queue = new SerialQueue();
  readonly #frames: Map<number, FrameRecord>;
  #project: ProjectRecord;
  #closed = false;

  private constructor(database: Database, release: Release, project: ProjectRecord, frames: FrameRecord[]) {
    this.detections = new Detections(database, project.id);
    this.#database = database;
    this.#release = release;
    this.#project = project;
    this.#frames = new Map(frames.map((record) => [record.frame, record]));
  }

  /** The caller holds the project's lock, and hands it over. */
  static async load(database: Database, project: ProjectRecord, release: Release): Promise<ProjectStore> {
    const frames = (await database.getAll('frames', keysUnder(project.id))).map(upgradeFrame);
    const store = new ProjectStore(database, release, upgradeProject(project), frames);
    await store.#sweep();
    // If this fails, they only take up room.
    await store.#sweepLabelMaps().catch(() => {});
    return store;
  }

  get project(): Readonly<ProjectRecord> {
    return this.#project;
  }

  /** Those that hold anything, ascending. */
  frames(): FrameRecord[] {
    return [...this.#frames.values()].sort((a, b) => a.frame - b.frame);
  }

  readonly frame = (frame: number): FrameRecord => this.#frames.get(frame) ?? { frame, entries: {} };

  readonly entry = (frame: number, id: ObjectId): MaskEntry | undefined => this.#frames.get(frame)?.entries[id];

  /** Whether any of an object's entries passes a test. */
  some(id: ObjectId, test: (entry: MaskEntry) => boolean): boolean {
    for (const { entries } of this.#frames.values()) if (entries[id] && test(entries[id])) return true;
    return false;
  }

  /** Visits an object's entries, in no order. */
  each(id: ObjectId, visit: (entry: MaskEntry, frame: number) => void): void {
    for (const { frame, entries } of this.#frames.values()) if (entries[id]) visit(entries[id], frame);
  }

  /** From one transaction. Pixels that were replaced stay for as long as an undo step holds them. */
  pixels(keys: Tick[]): Promise<(MaskRecord | LabelMapRecord | undefined)[]> {
    const { store } = this.#database.transaction('masks');
    return Promise.all(keys.map((key) => store.get([this.#project.id, key])));
  }

  /** The entries that a step on the undo list replaced. */
  async replacedBy({ id }: Step): Promise<HistoryRecord[]> {
    const stored = await this.#database.getAll('history', keysUnder(this.#project.id, id));
    return stored.map((record) => upgradeHistory(record, this.frame));
  }

  /** The project as it is now, to be read while it goes on changing. */
  snapshot(): Promise<Snapshot> {
    return takeSnapshot(this.#database, this.#project.id);
  }

  async layer(): Promise<Blob | undefined> {
    const stored = await this.#database.get('layers', this.#project.id);
    return stored && fromStored(stored);
  }

  /**
   * Commits what `write` puts in the draft as one undo step, and returns the step; nothing if the draft stays empty.
   * Without a `request` there is no step, which is only for filling a new project.
   */
  change(request: StepRequest | undefined, write: (draft: Draft) => Promise<void> | void): Promise<Tick | undefined> {
    return this.exclusively(async () => {
      const draft = new Draft(this.#database, this.#project, this.frame);
      try {
        await write(draft);
        if (request && !draft.isUndoable) return undefined;
        const index = request && openStep(draft, request);
        const step = index === undefined ? undefined : draft.project.undo[index];
        // Predictions arrive many times a second and can be made again, so they do not wait for the disk.
        const durability = request?.ofRun ? 'relaxed' : 'strict';
        await this.#commit(draft.project, (transaction) => this.#writeDraft(transaction, draft, index), durability);
        return step?.id;
      } catch (error) {
        await this.#sweep();
        throw error;
      }
    });
  }

  /** Commits a change that is no undo step, such as a name or a setting. */
  update(write: (project: ProjectRecord) => void): Promise<void> {
    return this.exclusively(() => {
      const project = structuredClone(this.#project);
      write(project);
      return this.#commit(project, () => Promise.resolve(new Map()));
    });
  }

  /** They follow from the footage, so this is no undo step, and the project does not count as changed. */
  setFoundCuts(foundCuts: FoundCuts): Promise<void> {
    return this.exclusively(async () => {
      const before = this.#project;
      const project = { ...before, foundCuts };
      const write = (transaction: Transaction) => transaction.objectStore('projects').put(project, project.id);
      await transact(this.#database, ['projects'], write, 'relaxed');
      this.#project = project;
      this.onCommit(before, new Map());
    });
  }

  setLayer(layer: { name: string; blob: Blob } | undefined): Promise<void> {
    return this.exclusively(async () => {
      const stored = layer && (await toStored(this.#database, layer.blob));
      const project = { ...this.#project, layer: layer && { name: layer.name, bytes: layer.blob.size } };
      return this.#commit(project, async (transaction) => {
        const layers = transaction.objectStore('layers');
        await (stored ? layers.put(stored, project.id) : layers.delete(project.id));
        return new Map();
      });
    });
  }

  /** Returns the step that was taken, if there was one. */
  travel(way: 'undo' | 'redo'): Promise<Step | undefined> {
    return this.exclusively(async () => {
      const project = copyOf(this.#project);
      const step = project[way].pop();
      if (!step) return undefined;
      if (project.run?.step === step.id) project.run = undefined;
      await this.#commit(project, async (transaction) => {
        const { reverse, frames } = await exchange(transaction, project, step, this.frame);
        project[way === 'undo' ? 'redo' : 'undo'].push(reverse);
        return frames;
      });
      return step;
    });
  }

  /** Runs a task while nothing changes. */
  exclusively<T>(task: () => Promise<T>): Promise<T> {
    return this.#queue.run(() => {
      if (this.#closed) throw new DOMException('The project was closed.', 'AbortError');
      return task();
    });
  }

  /** Lets the changes that were asked for finish. */
  close(): Promise<void> {
    return this.#queue.run(() => {
      this.#closed = true;
      return this.#release();
    });
  }

  /** `index` is that of the step in the undo list. */
  async #writeDraft(transaction: Transaction, draft: Draft, index: number | undefined): Promise<FrameChanges> {
    const { project, frames } = draft;
    const writes = [...frames].map(async ([frame, changes]) => {
      if (index !== undefined) return remember(transaction, project, index, this.frame(frame), changes);
      for (const [id, after] of changes) {
        if (this.entry(frame, id)?.key !== after?.key) deletePixels(transaction, project, this.entry(frame, id));
      }
    });
    await Promise.all([draft.writeMasks(transaction), ...writes]);
    await trimHistory(transaction, project);
    return frames;
  }

  async #commit(
    project: ProjectRecord,
    work: (transaction: Transaction) => Promise<FrameChanges>,
    durability?: IDBTransactionDurability,
  ): Promise<void> {
    project.modified = Date.now();
    const write = async (transaction: Transaction) => {
      const changes = await work(transaction);
      const records = [...changes].map(([frame, entries]) => withChanges(this.frame(frame), entries));
      const frames = transaction.objectStore('frames');
      const writes = records.map(async (record) =>
        isBlank(record) ? frames.delete([project.id, record.frame]) : frames.put(record, [project.id, record.frame]),
      );
      const last = async () => transaction.objectStore('projects').put(project, project.id);
      await Promise.all([...writes, last()]);
      return { changes, records };
    };
    const { changes, records } = await transact(this.#database, STORES, write, durability);
    const before = this.#project;
    this.#project = project;
    for (const record of records) {
      if (isBlank(record)) this.#frames.delete(record.frame);
      else this.#frames.set(record.frame, record);
    }
    this.onCommit(before, changes);
  }

  /** Deletes the label maps of format 1 that no mask and no undo step points to any more. */
  async #sweepLabelMaps(): Promise<void> {
    const { id, labelMapsUntil } = this.#project;
    const keys = await this.#database.getAllKeys('masks', IDBKeyRange.bound([id], [id, labelMapsUntil]));
    if (keys.length === 0) return;
    const used = labelMapsInUse(this.frames(), await this.#database.getAll('history', keysUnder(id)));
    const unused = keys.filter(([, key]) => !used.has(key));
    if (unused.length === 0) return;
    const project = { ...this.#project };
    await transact(this.#database, ['masks', 'projects'], async (transaction) => {
      const masks = transaction.objectStore('masks');
      for (const key of unused) {
        project.maskBytes -= bytesOfLabelMap((await masks.get(key)) as LabelMapRecord);
        await masks.delete(key);
      }
      await transaction.objectStore('projects').put(project, id);
    });
    this.#project = project;
  }

  /** Deletes masks that were written ahead of a commit that never came. If this fails, they only take up room. */
  async #sweep(): Promise<void> {
    const { id, clock } = this.#project;
    await this.#database.delete('masks', IDBKeyRange.bound([id, clock + 1], [id, []])).catch(() => {});
  }
}

function withChanges({ frame, entries: before }: FrameRecord, changes: EntryChanges): FrameRecord {
  const entries = { ...before };
  for (const [id, entry] of changes) {
    if (entry) entries[id] = entry;
    else delete entries[id];
  }
  return { frame, entries };
}

function isBlank({ entries }: FrameRecord): boolean {
  return Object.keys(entries).length === 0;
}
