import { findClass, freeShade, type ListedClass, withClasses } from '../../../formats/datasets/classes.ts';
import type { ObjectId } from '../../../masks/types.ts';
import type { Collection } from '../../collection/collection.svelte.ts';
import type { Objects } from './objects.svelte.ts';

/** The classes that objects can be given: the collection's, or else those that the project's objects have. */
export class Classes {
  readonly #collection: Collection | undefined;
  readonly #objects: Objects;

  constructor(collection: Collection | undefined, objects: Objects) {
    this.#collection = collection;
    this.#objects = objects;
  }

  get all(): ListedClass[] {
    return this.#withUsed();
  }

  #withUsed(...more: string[]): ListedClass[] {
    const names = [...this.#objects.all.flatMap(({ category }) => category || []), ...more];
    const used = names.filter((name, index) => names.indexOf(name) === index).map((name) => ({ name }));
    return this.#collection ? withClasses(this.#collection.view.classes, used) : used;
  }

  /** An empty name takes the class away, and a new one is in the collection's list while an object has it. */
  async assign(id: ObjectId, name: string): Promise<void> {
    if (!name) return this.#objects.update(id, { category: undefined });
    const { name: category, colour } = findClass(this.#withUsed(name), name) ?? { name };
    const others = this.#objects.all.filter((other) => other.id !== id);
    await this.#objects.update(id, { category, ...(colour && { colour: freeShade(colour, others) }) });
  }

  /** For the current object. If there is none, it makes the one that the next mark goes to. */
  async choose(name: string): Promise<void> {
    const id = await this.#objects.forMarking();
    if (id !== undefined) await this.assign(id, name);
  }

  /** By the key's place on the top row, as what Shift makes of a digit depends on the layout. */
  forKey({ code, ctrlKey, metaKey, altKey }: KeyboardEvent): ListedClass | undefined {
    return ctrlKey || metaKey || altKey ? undefined : this.all.find(({ key }) => code === `Digit${key}`);
  }
}
