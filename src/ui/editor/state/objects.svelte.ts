import { LIMITS } from '../../../base/limits.ts';
import type { ObjectId } from '../../../masks/types.ts';
import type { NewObject, StudioObject } from '../../../studio/contract.ts';
import type { Studio } from '../../state/connection.svelte.ts';
import { withStorage } from '../../state/preferences.svelte.ts';
import type { Project } from '../../state/project.svelte.ts';
import type { Saving } from './saving.svelte.ts';

/** The list of objects, and the one that the tools work on. */
export class Objects {
  #chosen = $state<ObjectId>();
  readonly #key: string;
  readonly #studio: Studio;
  readonly #project: Project;
  readonly #saving: Saving;
  #adding: Promise<ObjectId | undefined> | undefined;

  constructor(studio: Studio, project: Project, saving: Saving) {
    this.#studio = studio;
    this.#project = project;
    this.#saving = saving;
    this.#key = `maskreel.object.${project.id}`;
    this.#chosen = Number(withStorage((storage) => storage.getItem(this.#key), 'tab')) || undefined;
  }

  /** The tab keeps it through a reload. */
  get chosen(): ObjectId | undefined {
    return this.#chosen;
  }

  set chosen(id: ObjectId | undefined) {
    this.#chosen = id;
    withStorage((storage) => storage.setItem(this.#key, String(id)), 'tab');
  }

  get all(): StudioObject[] {
    return this.#project.state.objects;
  }

  get current(): StudioObject | undefined {
    return this.#project.object(this.chosen) ?? this.all[0];
  }

  get full(): boolean {
    return this.all.length >= LIMITS.objects;
  }

  chooseNth(index: number): void {
    this.chosen = this.all[index]?.id ?? this.chosen;
  }

  step(direction: 1 | -1): void {
    if (this.current) this.chooseNth(this.all.indexOf(this.current) + direction);
  }

  add(object?: NewObject): Promise<ObjectId | undefined> {
    const adding = this.#saving.track(this.#studio.addObject(object)).then((id) => {
      this.chosen = id ?? this.chosen;
      if (this.#adding === adding) this.#adding = undefined;
      return id;
    });
    this.#adding = adding;
    return adding;
  }

  /** The object that a mark made now belongs to. The first mark creates one. */
  async forMarking(): Promise<ObjectId | undefined> {
    if (this.#adding) return this.#adding;
    const { current } = this;
    if (!current) return this.add({ forMark: true });
    if (current.hidden) void this.toggle(current, 'hidden');
    return current.id;
  }

  update(id: ObjectId, changes: Partial<Omit<StudioObject, 'id'>>): Promise<void> {
    return this.#saving.track(this.#studio.updateObject(id, changes));
  }

  toggle(object: StudioObject, flag: 'hidden' | 'locked'): Promise<void> {
    return this.update(object.id, { [flag]: !object[flag] });
  }

  /** If it was the current one, the object that takes its place in the list is next. */
  async delete(id: ObjectId): Promise<void> {
    const place = this.all.findIndex((object) => object.id === id);
    const wasCurrent = this.current?.id === id;
    await this.#saving.track(this.#studio.deleteObject(id));
    if (wasCurrent && !this.#project.object(id)) this.chooseNth(Math.min(place, this.all.length - 1));
  }
}
