import { SerialQueue } from '../base/serial-queue.ts';
import { type Database, keysUnder, type StoreName, transact, type Transaction } from './database.ts';
import { Draft } from './draft.ts';
import { exchange, isBlank, replaceFrame, stepFor, trimHistory } from './history.ts';
import type { Release } from './locks.ts';
import type { FrameRecord, MaskRecord, ProjectRecord, Step, Tick } from './records.ts';
import { fromStored, toStored } from './stored-blobs.ts';

const STORES: StoreName[] = ['projects', 'frames', 'masks', 'history', 'layers'];

export interface StepRequest {
  name: string;
  frame?: number;
  /** Makes the change part of the unfinished run's step. */
  ofRun?: boolean;
}

/** Told of each commit: the project as it was before, and the frames that were written. */
export type CommitListener = (before: ProjectRecord, frames: number[]) => void;

/** The open project. Changes run one at a time, each as one transaction; what it holds in memory is committed. */
export class ProjectStore {
  onCommit: CommitListener = () => {};
  readonly #database: Database;
  readonly #release: Release;
  readonly #queue = new SerialQueue();
  readonly #frames: Map<number, FrameRecord>;
  #project: ProjectRecord;
  #closed = false;

  private constructor(database: Database, release: Release, project: ProjectRecord, frames: FrameRecord[]) {
    this.#database = database;
    this.#release = release;
    this.#project = project;
    this.#frames = new Map(frames.map((record) => [record.frame, record]));
  }

  /** The caller holds the project's lock, and hands it over. */
  static async load(database: Database, project: ProjectRecord, release: Release): Promise<ProjectStore> {
    const store = new ProjectStore(database, release, project, await database.getAll('frames', keysUnder(project.id)));
    await store.#sweep();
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

  /** A frame with its mask, from one transaction, so that they agree even while the frame is being replaced. */
  async read(frame: number): Promise<{ record: FrameRecord; mask?: MaskRecord }> {
    const { id } = this.#project;
    const transaction = this.#database.transaction(['frames', 'masks']);
    const record = (await transaction.objectStore('frames').get([id, frame])) ?? { frame, entries: {} };
    return { record, mask: record.mask && (await transaction.objectStore('masks').get([id, record.mask.key])) };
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
        const step = request && openStep(draft, request);
        // Predictions arrive many times a second and can be made again, so they do not wait for the disk.
        const durability = request?.ofRun ? 'relaxed' : 'strict';
        await this.#commit(draft.project, (transaction) => this.#writeDraft(transaction, draft, step), durability);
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
      return this.#commit(project, () => Promise.resolve([]));
    });
  }

  setLayer(layer: { name: string; blob: Blob } | undefined): Promise<void> {
    return this.exclusively(async () => {
      const stored = layer && (await toStored(this.#database, layer.blob));
      const project = { ...this.#project, layer: layer && { name: layer.name, bytes: layer.blob.size } };
      return this.#commit(project, async (transaction) => {
        const layers = transaction.objectStore('layers');
        await (stored ? layers.put(stored, project.id) : layers.delete(project.id));
        return [];
      });
    });
  }

  /** Returns the step that was taken, if there was one. */
  travel(way: 'undo' | 'redo'): Promise<Step | undefined> {
    return this.exclusively(async () => {
      const project = structuredClone(this.#project);
      const step = project[way].pop();
      if (!step) return undefined;
      project[way === 'undo' ? 'redo' : 'undo'].push(step);
      if (project.run?.step === step.id) project.run = undefined;
      await this.#commit(project, (transaction) => exchange(transaction, project, step, this.frame));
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

  async #writeDraft(transaction: Transaction, draft: Draft, step: Step | undefined): Promise<FrameRecord[]> {
    const { project } = draft;
    const frames = [...draft.frames.values()];
    await draft.writeMasks(transaction);
    await Promise.all(
      frames.map(async (after) => {
        const holder = step && (await stepFor(transaction, project, step, after.frame));
        await replaceFrame(transaction, project, holder, this.frame(after.frame), after);
      }),
    );
    await trimHistory(transaction, project);
    return frames;
  }

  async #commit(
    project: ProjectRecord,
    work: (transaction: Transaction) => Promise<FrameRecord[]>,
    durability?: IDBTransactionDurability,
  ): Promise<void> {
    project.modified = Date.now();
    const write = async (transaction: Transaction) => {
      const frames = await work(transaction);
      await transaction.objectStore('projects').put(project, project.id);
      return frames;
    };
    const written = await transact(this.#database, STORES, write, durability);
    const before = this.#project;
    this.#project = project;
    for (const record of written) {
      if (isBlank(record)) this.#frames.delete(record.frame);
      else this.#frames.set(record.frame, record);
    }
    this.onCommit(
      before,
      written.map(({ frame }) => frame),
    );
  }

  /** Deletes masks that were written ahead of a commit that never came. If this fails, they only take up room. */
  async #sweep(): Promise<void> {
    const { id, clock } = this.#project;
    await this.#database.delete('masks', IDBKeyRange.bound([id, clock + 1], [id, []])).catch(() => {});
  }
}

function openStep({ project, tick, otherObjects, otherBases }: Draft, { name, frame, ofRun }: StepRequest): Step {
  const run = ofRun ? project.run : undefined;
  const begun = run && project.undo.find(({ id }) => id === run.step);
  if (begun) return begun;
  const step = { id: tick, name, frame, objects: otherObjects, bases: otherBases, bytes: 0 };
  project.undo.push(step);
  if (run) run.step = step.id;
  return step;
}
