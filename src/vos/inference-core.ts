import type { ObjectId, Plane } from '../masks/types.ts';
import type {
  Decoded,
  EncodedValue,
  FrameFeatures,
  MemorySettings,
  RecurrentState,
  TrackerGraphs,
} from '../networks/contract.ts';
import type { Runtime } from '../runtime/contract.ts';
import { releaseAll, retainAll, type Tensors, TensorScope } from '../runtime/tensor.ts';
import { giveWay, sigmoid, softAggregate } from './aggregate.ts';
import { MemoryManager } from './memory/memory-manager.ts';
import { MemoryOperations } from './memory/operations.ts';
import type { ReferenceFrame } from './memory/reading-group.ts';

/** Probabilities on the tracker's canvas. An empty one says that its object is absent. */
export type CanvasMasks = Map<ObjectId, Plane>;

export interface LabelledFrame {
  features: FrameFeatures;
  masks: CanvasMasks;
}

export interface Segmentation {
  /** With the objects' masks, it sums to 1 at each pixel. */
  background: Plane;
  masks: CanvasMasks;
  /** The expected IoU of each object that was predicted. */
  quality: Map<ObjectId, number | undefined>;
}

function byObject<T>(
  objects: ObjectId[],
  encoded: EncodedValue[],
  pick: (one: EncodedValue) => T,
): Record<ObjectId, T> {
  return Object.fromEntries(objects.map((id, slot) => [id, pick(encoded[slot])]));
}

/** The loop of every tracker but SAM: read memory, decode, aggregate, and every r-th frame encode a new memory. */
export class InferenceCore {
  settings: MemorySettings;
  readonly memory: MemoryManager;
  readonly #graphs: TrackerGraphs;
  readonly #operations: MemoryOperations;
  readonly #states = new Map<ObjectId, RecurrentState>();
  #stepsSinceMemory = 0;

  constructor(runtime: Runtime, graphs: TrackerGraphs, settings: MemorySettings, similarityScale?: number) {
    this.#graphs = graphs;
    this.settings = settings;
    this.#operations = new MemoryOperations(runtime, similarityScale);
    this.memory = new MemoryManager(this.#operations);
  }

  /** Puts a frame, and any altered copies of it, in permanent memory. With no views, it takes the frame out. */
  async setReference(frame: number, views: Iterable<LabelledFrame> | AsyncIterable<LabelledFrame>): Promise<void> {
    using scope = new TensorScope();
    const entries: ReferenceFrame[] = [];
    for await (const { features, masks } of views) {
      const objects = [...masks.keys()];
      const aggregated = softAggregate([...masks.values()]).slice(1);
      const encoded = scope.own(
        await this.#graphs.encodeValue(
          features,
          aggregated,
          objects.map(() => undefined),
          objects.map(() => true),
        ),
      );
      entries.push({
        ...scope.own(retainAll({ key: features.key, shrinkage: features.shrinkage })),
        values: byObject(objects, encoded, ({ value }) => value),
        summaries: byObject(objects, encoded, ({ summary }) => summary),
        states: byObject(objects, encoded, ({ state }) => state),
      });
    }
    await this.memory.setReference(frame, retainAll(entries));
  }

  /** Lets an object that has no state begin as if the previous frame had been this reference of it. */
  prime(object: ObjectId, reference: number): void {
    const state = this.memory.stateAt(reference, object);
    if (state && !this.#states.has(object)) this.#states.set(object, retainAll(state));
  }

  /**
   * Segments the next frame. Objects in `given` take that mask; the others are predicted, and must have had a
   * mask or been primed. An object left out of `objects` is forgotten, but for its references.
   * `lookAgain` may answer a segmentation with better features, which stay its own. The frame is then segmented
   * with those, so the decoder must leave states as they are.
   */
  async step(
    frame: number,
    features: FrameFeatures,
    objects: ObjectId[],
    given: CanvasMasks = new Map(),
    lookAgain?: (first: Segmentation) => Promise<FrameFeatures | undefined>,
  ): Promise<Segmentation> {
    using scope = new TensorScope();
    await this.memory.track(objects);
    for (const id of this.#states.keys()) if (!objects.includes(id)) this.#setState(id, undefined);
    const memoryFrame = given.size > 0 || ++this.#stepsSinceMemory >= this.settings.memoryEvery;

    let segmentation = await this.#segment(features, objects, given, memoryFrame);
    const better = await lookAgain?.(segmentation);
    if (better) [features, segmentation] = [better, await this.#segment(better, objects, given, memoryFrame)];

    const masks = [...segmentation.masks.values()];
    const states = objects.map((id) => this.#states.get(id));
    if (memoryFrame) {
      const isReference = objects.map((id) => this.memory.stateAt(frame, id) !== undefined);
      const encoded = scope.own(await this.#graphs.encodeValue(features, masks, states, isReference));
      objects.forEach((id, slot) => this.#setState(id, encoded[slot].state));
      await this.memory.addMemory(
        frame,
        features,
        byObject(objects, encoded, ({ value }) => value),
        this.settings,
      );
      this.#stepsSinceMemory = 0;
    } else if (this.#graphs.carry) {
      const carried = scope.own(await this.#graphs.carry(features, masks, states as RecurrentState[]));
      objects.forEach((id, slot) => this.#setState(id, carried[slot]));
    }
    return segmentation;
  }

  /** For a jump to a frame that does not follow the last one. Memory stays. */
  clearStates(): void {
    releaseAll([...this.#states.values()]);
    this.#states.clear();
    this.#stepsSinceMemory = 0;
  }

  /** References stay. */
  clearMemory(): void {
    this.clearStates();
    this.memory.clear();
  }

  async dispose(): Promise<void> {
    this.clearStates();
    this.memory.dispose();
    await this.#operations.dispose();
  }

  async #segment(
    features: FrameFeatures,
    objects: ObjectId[],
    given: CanvasMasks,
    memoryFrame: boolean,
  ): Promise<Segmentation> {
    using scope = new TensorScope();
    const predicted = objects.filter((id) => !given.has(id));
    const decoded = scope.own(await this.#decode(features, predicted, memoryFrame));
    predicted.forEach((id, slot) => this.#setState(id, decoded[slot].state));
    const [background, ...planes] = this.#aggregate(decoded, [...given.values()]);
    const order = [...predicted, ...given.keys()];
    return {
      background,
      masks: new Map(objects.map((id) => [id, planes[order.indexOf(id)]])),
      quality: new Map(predicted.map((id, slot) => [id, decoded[slot].quality])),
    };
  }

  async #decode(features: FrameFeatures, objects: ObjectId[], memoryFrame: boolean): Promise<Decoded[]> {
    if (objects.length === 0) return [];
    using scope = new TensorScope();
    const states = objects.map((id) => this.#states.get(id));
    const readouts = new Map<ObjectId, Tensors>();
    if (states.includes(undefined)) throw new Error('An object cannot be tracked before it has a mask.');
    for (const group of await this.memory.groups()) {
      const reading = group.objects.filter((id) => objects.includes(id));
      if (reading.length === 0) continue;
      const own = reading.map((id) => this.#states.get(id)!);
      const topK = Math.min(this.settings.topK, group.bank.keys.shape[0]);
      const read = scope.own(await this.#graphs.readMemory(features, group.bankFor(reading), own, topK));
      reading.forEach((id, slot) => readouts.set(id, read.readouts[slot]));
      await group.record(read.usage);
    }
    return await this.#graphs.decode(
      features,
      objects.map((id) => readouts.get(id)!),
      states as RecurrentState[],
      memoryFrame,
    );
  }

  /** → background, the predicted objects, then the given ones. */
  #aggregate(decoded: Decoded[], given: Plane[]): Plane[] {
    if (decoded.length === 0) return softAggregate(given);
    const logits = decoded.map((one) => one.logits);
    const predicted = this.#graphs.aggregate?.(logits) ?? softAggregate(logits.map(sigmoid));
    if (given.length === 0) return predicted;
    giveWay(predicted, given);
    return softAggregate([...predicted.slice(1), ...given]);
  }

  #setState(object: ObjectId, state: RecurrentState | undefined): void {
    const previous = this.#states.get(object);
    if (state) this.#states.set(object, retainAll(state));
    else this.#states.delete(object);
    releaseAll(previous);
  }
}
