/** Gives each value of one run of a program its place in memory, and each operator its call. */
import { countOf, type ProgramNode } from '../program.ts';
import { Heap } from './heap.ts';
import { lastReaders, ownerOf, schedule } from './schedule.ts';
import {
  bytesOf,
  type Call,
  FLOAT,
  isInt8,
  type Packed,
  packTasks,
  type Place,
  queriesAtOnce,
  roundUp,
  type Round,
} from './round.ts';

/** Rows in a tile: enough to pay for streaming the weights, and few enough to stay in the cache. */
const TILE = { wide: 64, narrow: 512 };
const NARROW_COLUMNS = 128;

export interface Plan {
  rounds: Round[];
  /** For each node. Those of inputs and outputs are good for the whole run. */
  places: Place[];
}

/** Equal tiles, as many for each thread. */
function tileFor(rows: number, widest: number, threads: number): number {
  const most = widest <= NARROW_COLUMNS ? TILE.narrow : TILE.wide;
  return roundUp(rows / roundUp(rows / most, threads), 4);
}

class Planner {
  readonly plan: Plan = { rounds: [], places: [] };
  readonly #nodes: ProgramNode[];
  readonly #residents: (number | undefined)[];
  readonly #heap: Heap;
  readonly #threads: number;
  readonly #hasInt8: boolean;
  readonly #lastReaders: number[];
  /** What is allocated, and the node after which it is free. */
  #held: { address: number; until: number }[] = [];

  constructor(nodes: ProgramNode[], outputs: number[], { residents, heap, threads, hasInt8 }: PlanOptions) {
    this.#nodes = nodes;
    this.#residents = residents;
    this.#heap = heap;
    this.#threads = threads;
    this.#hasInt8 = hasInt8;
    this.#lastReaders = lastReaders(nodes, outputs);
    nodes.forEach(({ op, rows, columns }, id) => {
      if (op === 'input') this.#placeWhole(id);
      if (op === 'constant') this.plan.places[id] = { address: residents[id]!, rows, columns, local: false };
    });
    for (const run of schedule(nodes)) {
      this.#planRun(run);
      this.#freeUntil(run.at(-1)!);
    }
    for (const id of outputs) this.plan.places[id] = this.#placeOf(id);
    this.#freeUntil(Infinity);
  }

  #planRun(run: number[]): void {
    const nodes = this.#nodes;
    const { places } = this.plan;
    const end = run.at(-1)!;
    const { rows } = nodes[run[0]];
    const tile = tileFor(rows, Math.max(...run.map((id) => nodes[id].columns)), this.#threads);
    const locals = new Heap();
    let lastPacked = '';
    let leftNumbers = 0;
    let scoreNumbers = 0;
    const calls = run.map((id): Call => {
      const node = nodes[id];
      const inputs = node.inputs.map((input) => this.#placeOf(input));
      const dying = new Set(node.inputs.filter((input) => places[input]?.local && this.#lastReaders[input] === id));
      if (this.#lastReaders[id] > end) this.#placeWhole(id);
      else if ((node.op === 'gelu' || node.op === 'relu') && dying.delete(node.inputs[0])) places[id] = inputs[0];
      else {
        const address = locals.allocate(tile * node.columns * FLOAT);
        places[id] = { address, rows, columns: node.columns, local: true };
      }
      for (const input of dying) locals.free(places[input].address);

      const packed = this.#operandsOf(id, inputs, end);
      const wanted = `${node.inputs[0]} ${packed[0]?.int8}`;
      const alreadyPacked = node.op !== 'attention' && lastPacked === wanted;
      if (packed.length > 0) lastPacked = node.op === 'attention' ? '' : wanted;
      if (packed.length > 0) leftNumbers = Math.max(leftNumbers, tile * roundUp(packed[0].depth, 8));
      if (node.op === 'attention') {
        scoreNumbers = Math.max(scoreNumbers, queriesAtOnce(packed[0].columns) * roundUp(packed[0].columns, 8));
      }
      const operator = node.op === 'linear' ? { op: node.op } : node;
      return { ...operator, inputs, out: places[id], packed, alreadyPacked } as Call;
    });
    const left = locals.peak;
    const leftScales = left + roundUp(2 * Math.max(leftNumbers, scoreNumbers), 64);
    const scores = leftScales + roundUp(FLOAT * tile, 64);
    const bytes = scores + roundUp(FLOAT * scoreNumbers, 64);
    const scratch = { address: this.#allocate(bytes * this.#threads, end), bytes, left, leftScales, scores };
    this.plan.rounds.push({ kind: 'rows', tasks: Math.ceil(rows / tile), rows, tile, calls, scratch });
  }

  /** A node's right operands. Those made of activations get a round of their own, before the node's. */
  #operandsOf(id: number, [query, key, value]: Place[], until: number): Packed[] {
    const node = this.#nodes[id];
    if (node.op === 'linear') {
      const int8 = isInt8(node.layer.int8, query.columns, this.#hasInt8);
      return [{ address: this.#residents[id]!, columns: node.columns, depth: query.columns, int8 }];
    }
    if (node.op !== 'attention' && node.op !== 'product') return [];
    const { heads, int8, ...form } = node.op === 'attention' ? node : { ...node, heads: 1, int8: false };
    const groups = countOf(form.groups, node.rows);
    const operand = (columns: number, depth: number, toleratesInt8: boolean): Packed => {
      const shape = { columns, depth, int8: isInt8(toleratesInt8, depth, this.#hasInt8) };
      return { ...shape, address: this.#allocate(heads * groups * bytesOf(shape), until) };
    };
    const count = key.rows / groups;
    const keys = { source: key, packed: operand(count, key.columns / heads, int8), factor: value ? Math.LOG2E : 1 };
    const values = value && { source: value, packed: operand(value.columns / heads, count, false) };
    const tasks = packTasks({ keys, values });
    this.plan.rounds.push({ kind: 'pack', tasks: heads * groups * (tasks.keys + tasks.values), heads, keys, values });
    return values ? [keys.packed, values.packed] : [keys.packed];
  }

  #placeOf(id: number): Place {
    const { rows, columns } = this.#nodes[id];
    return { ...this.plan.places[ownerOf(this.#nodes, id)], rows, columns };
  }

  #placeWhole(id: number): void {
    const { rows, columns } = this.#nodes[id];
    const address = this.#allocate(rows * columns * FLOAT, this.#lastReaders[id]);
    this.plan.places[id] = { address, rows, columns, local: false };
  }

  #allocate(bytes: number, until: number): number {
    const address = this.#heap.allocate(bytes);
    this.#held.push({ address, until });
    return address;
  }

  #freeUntil(id: number): void {
    for (const { address, until } of this.#held) if (until <= id) this.#heap.free(address);
    this.#held = this.#held.filter(({ until }) => until > id);
  }
}

export interface PlanOptions {
  /** For each node, the address of its weights or its constant. */
  residents: (number | undefined)[];
  /** It is left as it was found, so nothing may be allocated in it until the run has ended. */
  heap: Heap;
  threads: number;
  /** Whether there are 8-bit kernels. */
  hasInt8: boolean;
}

/** `nodes` have their rows for this run. */
export function planRun(nodes: ProgramNode[], outputs: number[], options: PlanOptions): Plan {
  return new Planner(nodes, outputs, options).plan;
}
