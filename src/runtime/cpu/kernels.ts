/** The kernels as one WebAssembly module, and the memory that they work in. */
import { assemble } from './assembler.ts';
import * as matmulKernels from './matmul-kernels.ts';
import * as rowKernels from './row-kernels.ts';

export const PAGE_BYTES = 65_536;
/** Shared memory reserves its maximum at once, and a phone may refuse the larger ones. 2 GB keeps addresses positive. */
const MOST_PAGES = [32_768, 16_384, 8192];

const BUILDERS = { ...matmulKernels, ...rowKernels };

/** Each takes the parameters that its builder names, in that order. */
export type Kernels = Record<keyof typeof BUILDERS, (...parameters: number[]) => void>;

/** If its memory is shared, it can be posted to other threads. */
export interface KernelSpace {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
}

export async function createKernelSpace(shared: boolean, limits = MOST_PAGES): Promise<KernelSpace> {
  let memory: WebAssembly.Memory;
  try {
    memory = new WebAssembly.Memory({ initial: 1, maximum: limits[0], shared });
  } catch (error) {
    if (limits.length === 1) throw error;
    return createKernelSpace(shared, limits.slice(1));
  }
  const kernels = Object.fromEntries(Object.entries(BUILDERS).map(([name, build]) => [name, build()]));
  return { module: await WebAssembly.compile(assemble(kernels, limits[0], shared)), memory };
}

export async function kernelsIn({ module, memory }: KernelSpace): Promise<Kernels> {
  return (await WebAssembly.instantiate(module, { env: { memory } })).exports as Kernels;
}
