/** One thread's way of doing the tasks of a round. */
import { countOf } from '../program.ts';
import { type Kernels, productKernels } from './kernels.ts';
import {
  type Call,
  columnBytes,
  FLOAT,
  nth,
  PACK_TASK,
  type Packed,
  type PackRound,
  packTasks,
  partsOf,
  type Place,
  queriesAtOnce,
  roundUp,
  type RowRound,
  type Round,
} from './round.ts';

/** The score of a key that is only padding. */
const HIDDEN = -1e30;

export class Executor {
  readonly #kernels: Kernels;
  readonly #memory: WebAssembly.Memory;
  readonly #slot: number;

  /** `slot` numbers the thread, from 0. */
  constructor(kernels: Kernels, memory: WebAssembly.Memory, slot: number) {
    this.#kernels = kernels;
    this.#memory = memory;
    this.#slot = slot;
  }

  do(round: Round, task: number): void {
    if (round.kind === 'pack') return this.#pack(round, task);
    const tile = new Tile(this.#kernels, round, task, this.#slot);
    for (const call of round.calls) tile.run(call);
  }

  #pack(round: PackRound, task: number): void {
    const tasks = packTasks(round);
    const unit = Math.floor(task / (tasks.keys + tasks.values));
    const part = task % (tasks.keys + tasks.values);
    const group = Math.floor(unit / round.heads);
    const head = unit % round.heads;
    const ofKeys = part < tasks.keys;
    const { source, packed: firstUnit } = ofKeys ? round.keys : round.values!;
    const packed = nth(firstUnit, unit);
    const first = ofKeys ? part * PACK_TASK.keys : (part - tasks.keys) * PACK_TASK.values;
    const columns = Math.min(packed.columns - first, ofKeys ? PACK_TASK.keys : PACK_TASK.values);
    const stride = source.columns * FLOAT;
    const corner = source.address + group * round.keys.packed.columns * stride + (head * stride) / round.heads;
    const parts = partsOf(packed);
    const scales = parts.scales + first * FLOAT;
    const bias = parts.bias + first * FLOAT;
    const target = packed.address + first * columnBytes(packed);
    const { buffer } = this.#memory;
    new Float32Array(buffer, scales, roundUp(columns, 8)).fill(0, columns);
    new Float32Array(buffer, bias, roundUp(columns, 8)).fill(0).fill(HIDDEN, columns);
    const start = corner + first * (ofKeys ? stride : FLOAT);
    const { packRight } = productKernels(this.#kernels, packed);
    if (ofKeys) packRight(start, stride, columns, packed.depth, target, scales, round.keys.factor);
    else this.#kernels.packColumns(start, stride, columns, packed.depth, target, scales);
  }
}

/** Some neighbouring rows, on their way through a round's calls. */
class Tile {
  readonly #kernels: Kernels;
  readonly #first: number;
  readonly #rows: number;
  readonly #base: number;
  readonly #left: number;
  readonly #leftScales: number;
  readonly #scores: number;

  constructor(kernels: Kernels, { rows, tile, scratch }: RowRound, task: number, slot: number) {
    this.#kernels = kernels;
    this.#first = task * tile;
    this.#rows = Math.min(tile, rows - this.#first);
    this.#base = scratch.address + slot * scratch.bytes;
    this.#left = this.#base + scratch.left;
    this.#leftScales = this.#base + scratch.leftScales;
    this.#scores = this.#base + scratch.scores;
  }

  run(call: Call): void {
    const kernels = this.#kernels;
    const rows = this.#rows;
    const out = this.#at(call.out);
    const [x, y, z] = call.inputs;
    const source = this.#at(x);
    const bytes = x.columns * FLOAT;
    switch (call.op) {
      case 'linear':
      case 'product':
        if (!call.alreadyPacked) this.#packLeft(source, bytes, rows, call.packed[0]);
        return this.#multiply(rows, call.packed[0], call.out.columns, out, call.out.columns * FLOAT);
      case 'attention':
        return this.#attend(call);
      case 'norm':
        return kernels.normalise(out, source, rows, bytes, y.address, z.address, 1 / x.columns, call.epsilon);
      case 'gelu':
      case 'relu':
        return kernels[call.op](out, source, rows, bytes);
      case 'add':
        if (y.rows !== x.rows) return kernels.add(out, source, rows, bytes, y.address, 0);
        return kernels.add(out, source, rows, bytes, this.#at(y), bytes);
      case 'rotate':
        return kernels.rotate(out, source, rows, bytes, this.#at(y), this.#at(z));
      case 'gather':
        return kernels.gather(out, x.address, rows * y.columns, bytes, this.#at(y));
      case 'depthwise':
        return kernels.depthwise(out, x.address, rows, bytes, this.#at(y), y.columns, z.address);
      case 'pool':
        return kernels[`${call.by}Pool`](out, x.address + 4 * this.#first * bytes, rows, bytes);
      case 'stack':
        return this.#stack(call.inputs, out, bytes);
      case 'join':
        return this.#join(call.inputs, out, call.out.columns * FLOAT);
    }
  }

  /** Where the tile's first row is. */
  #at({ address, columns, local }: Place): number {
    return local ? this.#base + address : address + this.#first * columns * FLOAT;
  }

  #packLeft(source: number, stride: number, rows: number, right: Packed): void {
    productKernels(this.#kernels, right).packLeft(source, stride, rows, right.depth, this.#left, this.#leftScales);
  }

  #multiply(rows: number, right: Packed, columns: number, out: number, stride: number): void {
    const { scales, bias } = partsOf(right);
    const { address, depth } = right;
    const { matmul } = productKernels(this.#kernels, right);
    matmul(this.#left, this.#leftScales, rows, depth, address, scales, bias, columns, out, stride);
  }

  #attend({ heads, groups, inputs: [query], out, packed: [keys, values] }: Call & { op: 'attention' }): void {
    const perGroup = query.rows / countOf(groups, query.rows);
    const scoreColumns = roundUp(keys.columns, 8);
    const queryBytes = query.columns * FLOAT;
    const outBytes = out.columns * FLOAT;
    const scoreBytes = scoreColumns * FLOAT;
    for (let done = 0, rows; done < this.#rows; done += rows) {
      const group = Math.floor((this.#first + done) / perGroup);
      rows = Math.min(this.#rows - done, (group + 1) * perGroup - this.#first - done, queriesAtOnce(keys.columns));
      for (let head = 0; head < heads; head++) {
        const source = this.#at(query) + done * queryBytes + head * keys.depth * FLOAT;
        const target = this.#at(out) + done * outBytes + head * values.columns * FLOAT;
        this.#packLeft(source, queryBytes, rows, keys);
        this.#multiply(rows, nth(keys, group * heads + head), scoreColumns, this.#scores, scoreBytes);
        this.#kernels.packSoftmax(this.#scores, scoreBytes, rows, scoreColumns, this.#left, this.#leftScales);
        this.#multiply(rows, nth(values, group * heads + head), values.columns, target, outBytes);
      }
    }
  }

  #stack(parts: Place[], out: number, bytes: number): void {
    let top = -this.#first;
    for (const { address, rows } of parts) {
      const [from, to] = [Math.max(0, top), Math.min(this.#rows, top + rows)];
      if (from < to) this.#kernels.copy(out + from * bytes, address + (from - top) * bytes, to - from, bytes, bytes);
      top += rows;
    }
  }

  #join(parts: Place[], out: number, stride: number): void {
    for (const part of parts) {
      this.#kernels.copy(out, this.#at(part), this.#rows, part.columns * FLOAT, stride);
      out += part.columns * FLOAT;
    }
  }
}
