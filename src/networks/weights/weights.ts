import { InputError } from '../../base/errors.ts';
import type { HostTensor } from '../../runtime/tensor.ts';

export type Weight = HostTensor<Float32Array>;

/** A tensor in a file. It is converted to 32-bit floats only when a network asks for it. */
export interface StoredTensor {
  shape: readonly number[];
  load(): Float32Array;
}

/** Named tensors, seen from some place in a network: `weights.at('layer1', 0).get('conv1.weight')`. */
export class Weights {
  /** The file's name, for errors. */
  readonly source: string;
  readonly #tensors: ReadonlyMap<string, StoredTensor>;
  readonly #prefix: string;

  constructor(source: string, tensors: ReadonlyMap<string, StoredTensor>, prefix = '') {
    this.source = source;
    this.#tensors = tensors;
    this.#prefix = prefix;
  }

  at(...path: (string | number)[]): Weights {
    return new Weights(this.source, this.#tensors, `${this.#prefix}${path.join('.')}.`);
  }

  /** The names below this place, relative to it. */
  names(): string[] {
    const below = [...this.#tensors.keys()].filter((name) => name.startsWith(this.#prefix));
    return below.map((name) => name.slice(this.#prefix.length));
  }

  /** As the file spells it. */
  fullName(name: string): string {
    return this.#prefix + name;
  }

  has(name: string): boolean {
    return this.#tensors.has(this.#prefix + name);
  }

  shapeOf(name: string): readonly number[] {
    return this.stored(name).shape;
  }

  /** Do not write to the result. */
  get(name: string): Weight {
    const tensor = this.stored(name);
    return { data: tensor.load(), shape: tensor.shape };
  }

  optional(name: string): Weight | undefined {
    return this.has(name) ? this.get(name) : undefined;
  }

  /** A layer's weight and bias, to spread into `conv`, `linear` or `layerNorm`. */
  layer(name: string): [weight: Weight, bias: Weight | undefined] {
    return [this.get(`${name}.weight`), this.optional(`${name}.bias`)];
  }

  /** The same object for the same tensor, from whatever place. */
  stored(name: string): StoredTensor {
    const tensor = this.#tensors.get(this.#prefix + name);
    if (!tensor) throw new InputError(`${this.source} is incomplete: it has no tensor "${this.#prefix}${name}".`);
    return tensor;
  }
}
