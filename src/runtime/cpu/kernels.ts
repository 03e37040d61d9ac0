/** The kernels as one WebAssembly module, and the memory that they work in. */
import { assemble, i8x16, Kernel, relaxed } from './assembler.ts';
import * as byteKernels from './byte-kernels.ts';
import * as matmulKernels from './matmul-kernels.ts';
import * as rowKernels from './row-kernels.ts';

export const PAGE_BYTES = 65_536;
/** Shared memory reserves its maximum at once, and a phone may refuse the larger ones. 2 GB keeps addresses positive. */
const MOST_PAGES = [32_768, 16_384, 8192];

const BUILDERS = { ...matmulKernels, ...rowKernels };

type Compiled<Builders> = Record<keyof Builders, (...parameters: number[]) => void>;

/** Each takes the parameters that its builder names, in that order. */
export type Kernels = Compiled<typeof BUILDERS> & Partial<Compiled<typeof byteKernels>>;

export function hasByteKernels(kernels: Kernels): kernels is Required<Kernels> {
  return kernels.matmulBytes !== undefined;
}

/** Those for a right operand. */
export function productKernels(
  kernels: Kernels,
  { rough }: { rough: boolean },
): Pick<Kernels, 'packLeft' | 'packRight' | 'matmul'> {
  if (!rough || !hasByteKernels(kernels)) return kernels;
  return { packLeft: kernels.packLeftBytes, packRight: kernels.packRightBytes, matmul: kernels.matmulBytes };
}

/** If its memory is shared, it can be posted to other threads. */
export interface KernelSpace {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
}

function relaxedProbe(): Kernel {
  const kernel = new Kernel({});
  kernel.variable(relaxed.dot(i8x16.of(1), i8x16.of(1)));
  return kernel;
}

function reserveMemory(shared: boolean, [pages, ...fewer]: number[]): { memory: WebAssembly.Memory; pages: number } {
  try {
    return { memory: new WebAssembly.Memory({ initial: 1, maximum: pages, shared }), pages };
  } catch (error) {
    if (fewer.length === 0) throw error;
    return reserveMemory(shared, fewer);
  }
}

/** The 8-bit kernels are left out where the browser has no relaxed SIMD, or with `plainSimd`. */
export async function createKernelSpace(shared: boolean, plainSimd = false): Promise<KernelSpace> {
  const { memory, pages } = reserveMemory(shared, MOST_PAGES);
  const moduleOf = (builders: Record<string, () => Kernel>): Uint8Array<ArrayBuffer> =>
    assemble(Object.fromEntries(Object.entries(builders).map(([name, build]) => [name, build()])), pages, shared);
  const hasBytes = !plainSimd && WebAssembly.validate(moduleOf({ probe: relaxedProbe }));
  return { module: await WebAssembly.compile(moduleOf({ ...BUILDERS, ...(hasBytes && byteKernels) })), memory };
}

export async function kernelsIn({ module, memory }: KernelSpace): Promise<Kernels> {
  return (await WebAssembly.instantiate(module, { env: { memory } })).exports as Kernels;
}
