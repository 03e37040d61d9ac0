/** Several objects in one run of a graph. Each is padded to the largest, and a bias hides the padding from attention. */
import type { HostTensor } from '../../runtime/tensor.ts';

/** The bias of a key that is only padding. Added to a score, it still fits fp16. */
const HIDDEN = -30_000;
/** Padding may multiply a batch's work by so much. */
const MOST_WASTE = 2;

/** What an object costs is the product of its sides, such as its queries and its keys. */
export type Sides = [number, number];

interface Batching<Request, Result> {
  sidesOf(request: Request): Sides;
  canShare(a: Request, b: Request): boolean;
  /** The `most` that a batch may cost. Below `small`, dispatches take longer than the work, and padding does no harm. */
  limits: { most: number; small: number };
  run(batch: Request[]): Promise<Result[]>;
}

const costOf = ([first, second]: Sides): number => first * second;

export function paddedSides(all: Sides[]): Sides {
  return [Math.max(...all.map(([first]) => first)), Math.max(...all.map(([, second]) => second))];
}

/** → [objects, 1, queries, keys], which hides all but the first `counts` keys of each object. */
export function paddingBias(counts: number[], queries: number, keys: number): HostTensor {
  const data = new Float32Array(counts.length * queries * keys);
  for (let row = 0; row < counts.length * queries; row++) {
    data.fill(HIDDEN, row * keys + counts[Math.floor(row / queries)], (row + 1) * keys);
  }
  return { data, shape: [counts.length, 1, queries, keys] };
}

interface Waiting<Request, Result> {
  request: Request;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/** Collects the requests that are made before the caller next waits, and runs those of about one size together. */
export class Batcher<Request, Result> {
  readonly #batching: Batching<Request, Result>;
  readonly #waiting: Waiting<Request, Result>[] = [];

  constructor(batching: Batching<Request, Result>) {
    this.#batching = batching;
  }

  ask(request: Request): Promise<Result> {
    if (this.#waiting.length === 0) queueMicrotask(() => this.#flush());
    return new Promise((resolve, reject) => this.#waiting.push({ request, resolve, reject }));
  }

  #flush(): void {
    const { sidesOf, run } = this.#batching;
    const cost = ({ request }: Waiting<Request, Result>): number => costOf(sidesOf(request));
    const batches: Waiting<Request, Result>[][] = [];
    for (const waiting of this.#waiting.splice(0).sort((a, b) => cost(b) - cost(a))) {
      const batch = batches.find((members) => this.#fits([...members, waiting].map(({ request }) => request)));
      if (batch) batch.push(waiting);
      else batches.push([waiting]);
    }
    for (const batch of batches) {
      run(batch.map(({ request }) => request)).then(
        (results) => batch.forEach(({ resolve }, index) => resolve(results[index])),
        (error: unknown) => batch.forEach(({ reject }) => reject(error)),
      );
    }
  }

  #fits(batch: Request[]): boolean {
    const { sidesOf, canShare, limits } = this.#batching;
    if (!canShare(batch[0], batch.at(-1)!)) return false;
    const sides = batch.map(sidesOf);
    const padded = batch.length * costOf(paddedSides(sides));
    const useful = sides.reduce((sum, own) => sum + costOf(own), 0);
    return padded <= limits.most && padded <= Math.max(limits.small, MOST_WASTE * useful);
  }
}
