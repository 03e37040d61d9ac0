import type { ObjectId } from '../../masks/types.ts';
import type { MemorySettings, RecurrentState } from '../../networks/contract.ts';
import { releaseAll, retainAll, type Tensor } from '../../runtime/tensor.ts';
import { type Keyed, keyedPart } from '../similarity.ts';
import { sizeOf } from './elements.ts';
import type { MemoryOperations } from './operations.ts';
import { ReadingGroup, type ReferenceFrame } from './reading-group.ts';
import { TemporaryMemory } from './temporary-memory.ts';

/** XMem++'s memory: permanent references that every frame sees, bounded working memory, and long-term prototypes. */
export class MemoryManager {
  readonly #operations: MemoryOperations;
  /** By frame. After the frame itself come its altered copies. */
  readonly #permanent = new Map<number, ReferenceFrame[]>();
  #temporary: TemporaryMemory[] = [];
  #groups?: ReadingGroup[];

  constructor(operations: MemoryOperations) {
    this.#operations = operations;
  }

  get sizes(): { referenceFrames: number; workingFrames: number; longTermElements: number } {
    return {
      referenceFrames: this.#permanent.size,
      workingFrames: Math.max(0, ...this.#temporary.map(({ working }) => working.length)),
      longTermElements: Math.max(0, ...this.#temporary.map(({ longTerm }) => (longTerm ? sizeOf(longTerm) : 0))),
    };
  }

  /** Takes over the entries, in place of the frame's earlier ones. With none, the reference is removed. */
  async setReference(frame: number, entries: ReferenceFrame[]): Promise<void> {
    await this.#closeGroups();
    releaseAll(this.#permanent.get(frame));
    if (entries.length > 0) this.#permanent.set(frame, entries);
    else this.#permanent.delete(frame);
  }

  /** The object's state on one of its references, which stays the memory's. */
  stateAt(frame: number, object: ObjectId): RecurrentState | undefined {
    return this.#permanent.get(frame)?.[0].states[object];
  }

  /** Makes these the tracked objects. Newcomers get a temporary memory of their own, so the others keep theirs. */
  async track(objects: ObjectId[]): Promise<void> {
    const tracked = this.#temporary.flatMap((memory) => [...memory.objects]);
    const [gone, added] = [
      tracked.filter((id) => !objects.includes(id)),
      objects.filter((id) => !tracked.includes(id)),
    ];
    if (gone.length + added.length === 0) return;
    await this.#closeGroups();
    for (const memory of this.#temporary) {
      for (const id of gone) memory.forget(id);
      if (memory.objects.size === 0) memory.dispose();
    }
    this.#temporary = this.#temporary.filter((memory) => memory.objects.size > 0);
    if (added.length > 0) this.#temporary.push(new TemporaryMemory(added));
  }

  /** Every tracked object that has anything in memory is in one group. */
  async groups(): Promise<ReadingGroup[]> {
    if (this.#groups) return this.#groups;
    const references = [...this.#permanent].sort(([a], [b]) => a - b).flatMap(([, entries]) => entries);
    const groups: ReadingGroup[] = [];
    for (const temporary of this.#temporary) {
      const alike = new Map<string, ObjectId[]>();
      for (const id of temporary.objects) {
        const pattern = references.map(({ values }) => Number(id in values)).join('');
        alike.set(pattern, [...(alike.get(pattern) ?? []), id]);
      }
      for (const objects of alike.values()) {
        const own = references.filter(({ values }) => objects[0] in values);
        if (own.length + temporary.parts.length === 0) continue;
        groups.push(await ReadingGroup.open(this.#operations, objects, own, temporary));
      }
    }
    return (this.#groups = groups);
  }

  /** Adds a frame to working memory, except for objects that have it in permanent memory already. */
  async addMemory(
    frame: number,
    features: Keyed,
    values: Record<ObjectId, Tensor>,
    settings: MemorySettings,
  ): Promise<void> {
    for (const temporary of this.#temporary) {
      const objects = [...temporary.objects];
      if (objects.every((id) => this.stateAt(frame, id))) continue;
      await this.#closeGroups();
      const own = Object.fromEntries(objects.map((id) => [id, values[id]]));
      await temporary.append(this.#operations, retainAll({ ...keyedPart(features), values: own }), settings);
    }
  }

  /** References stay. */
  clear(): void {
    this.#dropGroups();
    for (const memory of this.#temporary.splice(0)) memory.dispose();
  }

  dispose(): void {
    this.clear();
    releaseAll([...this.#permanent.values()]);
    this.#permanent.clear();
  }

  async #closeGroups(): Promise<void> {
    for (const group of this.#groups ?? []) await group.settle();
    this.#dropGroups();
  }

  #dropGroups(): void {
    for (const group of this.#groups ?? []) group.dispose();
    this.#groups = undefined;
  }
}
