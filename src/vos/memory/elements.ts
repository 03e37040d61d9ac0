import type { ObjectId } from '../../masks/types.ts';
import { releaseAll, type Tensor } from '../../runtime/tensor.ts';
import { type Keyed, keyedPart } from '../similarity.ts';
import type { MemoryOperations } from './operations.ts';

/** A run of memory elements, such as one frame. It owns its tensors. */
export interface Elements extends Keyed {
  /** For each object, [n, V]. */
  values: Record<ObjectId, Tensor>;
}

/** Elements that can be forgotten, with the counts that decide which. */
export interface CountedElements extends Elements {
  /** The affinity that each has received. */
  use: Float32Array;
  /** The reads that each has been through. */
  age: Float32Array;
}

export function sizeOf(elements: Keyed): number {
  return elements.key.shape[0];
}

export function withFreshCounts(elements: Elements): CountedElements {
  return { ...elements, use: new Float32Array(sizeOf(elements)), age: new Float32Array(sizeOf(elements)).fill(1e-7) };
}

export function usageOf({ use, age }: CountedElements): Float32Array {
  return use.map((received, i) => received / age[i]);
}

export function forgetObject(elements: Elements, object: ObjectId): void {
  releaseAll(elements.values[object]);
  delete elements.values[object];
}

/** Concatenates runs of elements that hold the same objects. The parts stay the caller's. */
export function join(operations: MemoryOperations, parts: CountedElements[]): CountedElements {
  const joined = (pick: (part: Elements) => Tensor | undefined): Tensor | undefined =>
    pick(parts[0]) && operations.concat(parts.map((part) => pick(part)!));
  const values = Object.keys(parts[0].values).map((id) => [id, joined((part) => part.values[Number(id)])]);
  return {
    key: joined((part) => part.key)!,
    shrinkage: joined((part) => part.shrinkage),
    selection: joined((part) => part.selection),
    values: Object.fromEntries(values),
    use: Float32Array.from(parts.flatMap((part) => [...part.use])),
    age: Float32Array.from(parts.flatMap((part) => [...part.age])),
  };
}

/** Applies `change` to each tensor of a record, in turn. */
export async function mapTensors<T extends object>(
  tensors: T,
  change: (tensor: Tensor) => Promise<Tensor>,
): Promise<T> {
  const changed: [string, Tensor][] = [];
  for (const [name, tensor] of Object.entries(tensors)) if (tensor) changed.push([name, await change(tensor)]);
  return Object.fromEntries(changed) as T;
}

export async function select(
  operations: MemoryOperations,
  from: CountedElements,
  indices: number[],
): Promise<CountedElements> {
  const rows = (tensor: Tensor): Promise<Tensor> => operations.rows(tensor, indices);
  return {
    ...(await mapTensors(keyedPart(from), rows)),
    values: await mapTensors(from.values, rows),
    use: Float32Array.from(indices, (i) => from.use[i]),
    age: Float32Array.from(indices, (i) => from.age[i]),
  };
}
