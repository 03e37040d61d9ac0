import type { ObjectId } from '../../masks/types.ts';
import type { KeyValueBank, RecurrentState } from '../../networks/contract.ts';
import { releaseAll, type Tensor } from '../../runtime/tensor.ts';
import { type Elements, sizeOf } from './elements.ts';
import type { MemoryOperations } from './operations.ts';
import type { TemporaryMemory } from './temporary-memory.ts';

/** A frame of permanent memory. It has values only for the objects that were labelled on it. */
export interface ReferenceFrame extends Elements {
  summaries: Record<ObjectId, Tensor | undefined>;
  /** For an object that must start with no mask to start from. */
  states: Record<ObjectId, RecurrentState>;
}

async function sum(operations: MemoryOperations, [first, ...rest]: Tensor[]): Promise<Tensor> {
  let total = first.retain();
  for (const term of rest) {
    using previous = total;
    total = await operations.add(previous, term);
  }
  return total;
}

/** Objects with values in the same elements. They share one affinity, and a bank that lasts until memory changes. */
export class ReadingGroup {
  readonly objects: ObjectId[];
  readonly bank: KeyValueBank;
  readonly #operations: MemoryOperations;
  readonly #temporary: TemporaryMemory;
  #use?: Tensor;
  #reads = 0;

  private constructor(
    operations: MemoryOperations,
    objects: ObjectId[],
    temporary: TemporaryMemory,
    bank: KeyValueBank,
  ) {
    this.#operations = operations;
    this.objects = objects;
    this.#temporary = temporary;
    this.bank = bank;
  }

  static async open(
    operations: MemoryOperations,
    objects: ObjectId[],
    references: ReferenceFrame[],
    temporary: TemporaryMemory,
  ): Promise<ReadingGroup> {
    const parts: Elements[] = [...references, ...temporary.parts];
    const summaries: Tensor[] = [];
    for (const id of objects) {
      const terms = references.flatMap((reference) => reference.summaries[id] ?? []);
      if (terms.length > 0) summaries.push(await sum(operations, terms));
    }
    return new ReadingGroup(operations, objects, temporary, {
      keys: operations.concat(parts.map((part) => part.key)),
      shrinkage: parts[0].shrinkage && operations.concat(parts.map((part) => part.shrinkage!)),
      values: objects.map((id) => operations.concat(parts.map((part) => part.values[id]))),
      summaries: summaries.length > 0 ? summaries : undefined,
      referenceElements: references.reduce((count, reference) => count + sizeOf(reference), 0),
      longTermElements: temporary.longTerm ? sizeOf(temporary.longTerm) : 0,
    });
  }

  /** The bank with only some of the group's objects. Its tensors stay the group's. */
  bankFor(objects: ObjectId[]): KeyValueBank {
    const pick = (tensors: Tensor[]): Tensor[] => objects.map((id) => tensors[this.objects.indexOf(id)]);
    const { values, summaries } = this.bank;
    return { ...this.bank, values: pick(values), summaries: summaries && pick(summaries) };
  }

  /** Adds up a read's usage on the device. It comes down once, when the group closes. */
  async record(usage: Tensor): Promise<void> {
    const total = this.#use ? await this.#operations.add(this.#use, usage) : usage.retain();
    this.#use?.release();
    this.#use = total;
    this.#reads++;
  }

  /** Call it before the temporary memory changes. */
  async settle(): Promise<void> {
    if (!this.#use || this.#temporary.parts.length === 0) return;
    this.#temporary.count((await this.#use.read()).subarray(this.bank.referenceElements), this.#reads);
  }

  dispose(): void {
    releaseAll([this.bank, this.#use]);
  }
}
