import { hasSharedMemory } from '../../base/device.ts';
import { SerialQueue } from '../../base/serial-queue.ts';
import type { Feeds, ProgramRunner, Runtime, Session } from '../contract.ts';
import { type Program, type ProgramNode, VARYING, withRows } from '../program.ts';
import { type HostTensor, Tensor } from '../tensor.ts';
import { createKernelSpace, type Int8Choice, kernelsIn } from './kernels.ts';
import { planRun } from './planner.ts';
import { type Pool, startPool } from './pool.ts';
import { type Resident, Store } from './store.ts';

type Fed = Float32Array | Int32Array;

function residentOf(node: ProgramNode): Resident | undefined {
  if (node.op === 'convolution') throw new Error('Only onnxruntime runs a batch of objects.');
  if (node.op === 'linear') return node.layer;
  return node.op === 'constant' ? node.data : undefined;
}

/** The numbers of each input node. They are taken at once, so that the caller may release its tensors. */
function readFeeds({ name, nodes }: Program, feeds: Feeds): Promise<(Fed | undefined)[]> {
  return Promise.all(
    nodes.map(async (node) => {
      if (node.op !== 'input') return undefined;
      const feed = feeds[node.name];
      if (!feed) throw new Error(`The input "${node.name}" of "${name}" is missing.`);
      const data = feed instanceof Tensor ? await feed.read() : (feed as HostTensor<Fed>).data;
      const rows = data.length / node.columns;
      if (node.rows === VARYING ? Number.isInteger(rows) && rows > 0 : rows === node.rows) return data;
      throw new Error(`The input "${node.name}" of "${name}" cannot have ${data.length} numbers.`);
    }),
  );
}

/** Runs programs on our own kernels, one at a time. It takes no memory and no threads until the first is loaded. */
export class CpuBackend implements ProgramRunner {
  readonly #runtime: Pick<Runtime, 'tensor' | 'counts'>;
  readonly #threads: number;
  readonly #int8: Int8Choice;
  readonly #queue = new SerialQueue();
  #started?: { store: Store; pool: Pool };

  /** Without shared memory, it computes on the caller's thread. */
  constructor(runtime: Pick<Runtime, 'tensor' | 'counts'>, threads: number, int8: Int8Choice = 'auto') {
    this.#int8 = int8;
    this.#runtime = runtime;
    this.#threads = hasSharedMemory() ? threads : 0;
  }

  load<Output extends string>(program: Program<Output>): Promise<Session<Output>> {
    return this.#queue.run(async () => {
      const { store } = (this.#started ??= await this.#start());
      const residents = program.nodes.map(residentOf);
      const addresses = residents.map((resident) => resident && store.retain(resident));
      this.#runtime.counts.sessionsCreated++;
      return {
        run: async (feeds) => {
          const fed = await readFeeds(program, feeds);
          return this.#queue.run(() => this.#run(program, addresses, fed));
        },
        dispose: () =>
          this.#queue.run(() => residents.splice(0).forEach((resident) => resident && store.release(resident))),
      };
    });
  }

  async #start(): Promise<{ store: Store; pool: Pool }> {
    const space = await createKernelSpace(this.#threads > 0, this.#int8);
    const kernels = await kernelsIn(space);
    return { store: new Store(space.memory, kernels), pool: await startPool(space, kernels, this.#threads) };
  }

  async #run<Output extends string>(
    { nodes, outputs }: Program<Output>,
    residents: (number | undefined)[],
    fed: (Fed | undefined)[],
  ): Promise<Record<Output, Tensor>> {
    const { store, pool } = this.#started!;
    const options = { residents, heap: store.heap, threads: pool.slots, hasInt8: store.hasInt8 };
    const sized = withRows(nodes, (_, id) => fed[id]!.length / nodes[id].columns);
    const { rounds, places } = planRun(sized, Object.values(outputs), options);
    fed.forEach((data, id) => data && store.write(places[id].address, data));
    await pool.run(rounds);
    this.#runtime.counts.runs++;
    const results = Object.entries<number>(outputs).map(([name, id]) => {
      const { address, rows, columns } = places[id];
      return [name, this.#runtime.tensor(store.read(address, rows * columns), [rows, columns])];
    });
    return Object.fromEntries(results) as Record<Output, Tensor>;
  }
}
