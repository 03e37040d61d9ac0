/** The kernels' memory, with the weights and constants that stay in it between runs. */
import type { Layer } from '../program.ts';
import { Heap } from './heap.ts';
import { hasInt8Kernels, type Kernels, PAGE_BYTES, productKernels } from './kernels.ts';
import { bytesOf, FLOAT, isInt8, partsOf, roundUp } from './round.ts';

/** Kernels may read, and ignore, up to a row past the end of a matrix. */
const SLACK = PAGE_BYTES;

export type Resident = Layer | Float32Array | Int32Array;

export class Store {
  readonly heap = new Heap();
  readonly #memory: WebAssembly.Memory;
  readonly #kernels: Kernels;
  readonly #residents = new Map<Resident, { address: number; users: number }>();

  constructor(memory: WebAssembly.Memory, kernels: Kernels) {
    this.#memory = memory;
    this.#kernels = kernels;
  }

  get hasInt8(): boolean {
    return hasInt8Kernels(this.#kernels);
  }

  /** All that the heap has handed out. It is good until the next allocation. */
  get buffer(): ArrayBufferLike {
    const missing = this.heap.peak + SLACK - this.#memory.buffer.byteLength;
    try {
      if (missing > 0) this.#memory.grow(Math.ceil(missing / PAGE_BYTES));
    } catch (cause) {
      const megabytes = Math.round(this.heap.peak / 1e6);
      this.heap.forgetPeak();
      throw new Error(`The browser refused the ${megabytes} MB that the model needs. Choose a lower quality.`, {
        cause,
      });
    }
    return this.#memory.buffer;
  }

  write(address: number, data: Float32Array | Int32Array): void {
    new Int32Array(this.buffer, address).set(new Int32Array(data.buffer, data.byteOffset, data.length));
  }

  read(address: number, count: number): Float32Array {
    return new Float32Array(this.buffer, address, count).slice();
  }

  /** → its address. */
  retain(resident: Resident): number {
    const entry = this.#residents.get(resident) ?? { address: this.#put(resident), users: 0 };
    this.#residents.set(resident, entry);
    entry.users++;
    return entry.address;
  }

  release(resident: Resident): void {
    const entry = this.#residents.get(resident)!;
    if (--entry.users > 0) return;
    this.#residents.delete(resident);
    this.heap.free(entry.address);
  }

  #put(resident: Resident): number {
    if (!ArrayBuffer.isView(resident)) return this.#putLayer(resident);
    const address = this.heap.allocate(resident.byteLength);
    this.write(address, resident);
    return address;
  }

  #putLayer(layer: Layer): number {
    const { inputs, outputs } = layer;
    const { weight, bias } = layer.load();
    const depth = roundUp(inputs, 8);
    const shape = { columns: outputs, depth, int8: isInt8(layer.int8, inputs, this.hasInt8) };
    const address = this.heap.allocate(bytesOf(shape));
    const staging = this.heap.allocate(outputs * depth * FLOAT);
    const rows = new Float32Array(this.buffer, staging, outputs * depth);
    if (depth === inputs) rows.set(weight);
    else {
      rows.fill(0);
      for (let row = 0; row < outputs; row++) rows.set(weight.subarray(row * inputs, (row + 1) * inputs), row * depth);
    }
    const parts = partsOf({ ...shape, address });
    productKernels(this.#kernels, shape).packRight(staging, depth * FLOAT, outputs, depth, address, parts.scales, 1);
    this.write(parts.bias, bias ?? new Float32Array(outputs));
    this.heap.free(staging);
    return address;
  }
}
