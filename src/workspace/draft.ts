import type { Attributes } from '../base/attributes.ts';
import type { FrameRange } from '../base/geometry.ts';
import type { ObjectId } from '../masks/types.ts';
import { type Database, transact, type Transaction } from './database.ts';
import type {
  CutEdits,
  FrameRecord,
  MaskEntry,
  MaskRecord,
  ObjectRecord,
  ProjectRecord,
  ShotBasis,
  Step,
  Tick,
} from './records.ts';

/** Masks beyond this go to the database ahead of the commit, where nothing points to them until then. */
const HELD_BYTES = 4 * 2 ** 20;

/** By object, the entries of one frame that change. Undefined takes one away. */
export type EntryChanges = Map<ObjectId, MaskEntry | undefined>;

/** A copy whose lists and tables can be changed. What they hold is shared, and is replaced rather than changed. */
export function copyOf(project: ProjectRecord): ProjectRecord {
  const { objects, bases, corrections, shotBases, undo, redo } = project;
  return {
    ...project,
    objects: [...objects],
    bases: { ...bases },
    corrections: { ...corrections },
    shotBases: { ...shotBases },
    undo: [...undo],
    redo: [...redo],
  };
}

/** The place of an id among objects that are in the order of their ids, or where it would go. */
function placeOf(objects: ObjectRecord[], id: ObjectId): number {
  let [low, high] = [0, objects.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (objects[middle].id < id) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function objectOf({ objects }: Pick<ProjectRecord, 'objects'>, id: ObjectId): ObjectRecord | undefined {
  const object = objects[placeOf(objects, id)];
  return object?.id === id ? object : undefined;
}

/** Adds, replaces or deletes an object. → the one that was there. */
export function putObject(project: ProjectRecord, id: ObjectId, object?: ObjectRecord): ObjectRecord | undefined {
  const present = objectOf(project, id);
  project.objects.splice(placeOf(project.objects, id), present ? 1 : 0, ...(object ? [object] : []));
  return present;
}

/** Sets some fields, and takes away those that are undefined. → the new record, and the values that those had. */
export function withFields<T extends object>(record: T, fields: Partial<T>): [changed: T, others: Partial<T>] {
  const kept = Object.entries({ ...record, ...fields }).filter(([, value]) => value !== undefined);
  const others = Object.keys(fields).map((name) => [name, record[name as keyof T]]);
  return [Object.fromEntries(kept) as T, Object.fromEntries(others) as Partial<T>];
}

export function putBasis(project: ProjectRecord, [id, basis, corrections, shots]: Step['bases'][0]): Step['bases'][0] {
  const present: Step['bases'][0] = [id, project.bases[id], project.corrections![id], project.shotBases![id]];
  if (basis === undefined) delete project.bases[id];
  else project.bases[id] = basis;
  if (corrections) project.corrections![id] = corrections;
  else delete project.corrections![id];
  if (shots) project.shotBases![id] = shots;
  else delete project.shotBases![id];
  return present;
}

/** A change that is being put together. None of it counts until ProjectStore commits it. */
export class Draft {
  /** Only what goes through the methods below can be undone. */
  readonly project: ProjectRecord;
  /** The revision of whatever this change writes. */
  readonly tick: Tick;
  readonly frames = new Map<number, EntryChanges>();
  readonly #otherObjects = new Map<ObjectId, ObjectRecord | undefined>();
  readonly #otherFields = new Map<ObjectId, Partial<ObjectRecord>>();
  readonly #otherBases = new Map<ObjectId, Step['bases'][0]>();
  readonly #database: Database;
  readonly #stored: (frame: number) => FrameRecord;
  #otherSettings: object | undefined;
  #otherCutEdits: CutEdits | undefined;
  #otherTags: Step['tags'];
  #held: [Tick, MaskRecord][] = [];
  #heldBytes = 0;

  constructor(database: Database, project: ProjectRecord, stored: (frame: number) => FrameRecord) {
    this.#database = database;
    this.#stored = stored;
    this.project = copyOf(project);
    this.tick = ++this.project.clock;
  }

  get isUndoable(): boolean {
    const changes = [this.frames, this.#otherObjects, this.#otherFields, this.#otherBases];
    const other = this.#otherSettings ?? this.#otherCutEdits ?? this.#otherTags;
    return other !== undefined || changes.some(({ size }) => size > 0);
  }

  /** What an undo step needs, besides the frames. */
  get others(): Pick<Step, 'objects' | 'fields' | 'bases' | 'settings' | 'cutEdits' | 'tags'> {
    return {
      objects: [...this.#otherObjects],
      fields: [...this.#otherFields],
      bases: [...this.#otherBases.values()],
      settings: this.#otherSettings,
      cutEdits: this.#otherCutEdits,
      tags: this.#otherTags,
    };
  }

  /** With this draft's changes. */
  entry(frame: number, id: ObjectId): MaskEntry | undefined {
    const changes = this.frames.get(frame);
    return changes?.has(id) ? changes.get(id) : this.#stored(frame).entries[id];
  }

  setEntry(frame: number, id: ObjectId, entry: MaskEntry | undefined): void {
    this.frames.set(frame, (this.frames.get(frame) ?? new Map()).set(id, entry));
  }

  /** → what one entry of this draft must hold to point to them. */
  async addPixels(mask: MaskRecord): Promise<{ key: Tick; bytes: number }> {
    const key = ++this.project.clock;
    const bytes = mask.png.length + (mask.soft?.packed.length ?? 0);
    this.project.maskBytes += bytes;
    this.#held.push([key, mask]);
    this.#heldBytes += bytes;
    if (this.#heldBytes > HELD_BYTES) await transact(this.#database, ['masks'], (ahead) => this.writeMasks(ahead));
    return { key, bytes };
  }

  /** Adds or deletes an object. */
  setObject(id: ObjectId, object: ObjectRecord | undefined): void {
    const present = putObject(this.project, id, object);
    if (!this.#otherObjects.has(id)) this.#otherObjects.set(id, present);
  }

  changeObject(id: ObjectId, fields: Partial<ObjectRecord>): void {
    const [changed, others] = withFields(objectOf(this.project, id)!, fields);
    putObject(this.project, id, changed);
    if (!this.#otherObjects.has(id)) this.#otherFields.set(id, { ...others, ...this.#otherFields.get(id) });
  }

  changeSettings(changes: object): void {
    const [changed, others] = withFields(this.project.settings, changes);
    this.project.settings = changed;
    this.#otherSettings = { ...others, ...this.#otherSettings };
  }

  editCuts(edits: CutEdits): void {
    const [changed, others] = withFields(this.project.cutEdits ?? {}, edits);
    this.project.cutEdits = changed;
    this.#otherCutEdits = { ...others, ...this.#otherCutEdits };
  }

  setTags(tags: Attributes): void {
    this.#otherTags ??= { list: this.project.tags };
    this.project.tags = tags;
  }

  /** Makes the object's predictions in a shot stale, without touching their frames, unless they have this basis. */
  setBasis(id: ObjectId, shot: ShotBasis): void {
    const { bases, corrections, shotBases, frameCount } = this.project;
    const liesOutside = ({ first, last }: FrameRange): boolean => first < shot.first || last > shot.last;
    const present = putBasis(
      this.project,
      liesOutside({ first: 0, last: frameCount - 1 })
        ? [id, bases[id], corrections![id], [shot, ...(shotBases![id] ?? []).filter(liesOutside)]]
        : [id, shot.basis, shot.corrections],
    );
    if (!this.#otherBases.has(id)) this.#otherBases.set(id, present);
  }

  async writeMasks(transaction: Transaction): Promise<void> {
    const masks = transaction.objectStore('masks');
    this.#heldBytes = 0;
    await Promise.all(this.#held.splice(0).map(async ([key, mask]) => masks.put(mask, [this.project.id, key])));
  }
}
