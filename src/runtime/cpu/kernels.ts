/** The kernels as one WebAssembly module, and the memory that they work in. */
import { assemble, i32, i8x16, Kernel, relaxed, v128 } from './assembler.ts';
import {
  matmulInt8,
  packLeftInt8,
  packRightInt8,
  type Summing,
  SUMS_IN_16_BITS,
  SUMS_IN_32_BITS,
} from './int8-kernels.ts';
import * as matmulKernels from './matmul-kernels.ts';
import * as rowKernels from './row-kernels.ts';

export const PAGE_BYTES = 65_536;
/** Shared memory reserves its maximum at once, and a phone may refuse the larger ones. 2 GB keeps addresses positive. */
const MOST_PAGES = [32_768, 16_384, 8192];

const BUILDERS = { ...matmulKernels, ...rowKernels };
const INT8_BUILDERS = { packLeftInt8, packRightInt8, matmulInt8 };

type Compiled<Builders> = Record<keyof Builders, (...parameters: number[]) => void>;

/** Each takes the parameters that its builder names, in that order. */
export type Kernels = Compiled<typeof BUILDERS> & Partial<Compiled<typeof INT8_BUILDERS>>;

export function hasInt8Kernels(kernels: Kernels): kernels is Required<Kernels> {
  return kernels.matmulInt8 !== undefined;
}

/** Those for a right operand. */
export function productKernels(
  kernels: Kernels,
  { int8 }: { int8: boolean },
): Pick<Kernels, 'packLeft' | 'packRight' | 'matmul'> {
  if (!int8 || !hasInt8Kernels(kernels)) return kernels;
  return { packLeft: kernels.packLeftInt8, packRight: kernels.packRightInt8, matmul: kernels.matmulInt8 };
}

/** If its memory is shared, it can be posted to other threads. */
export interface KernelSpace {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
}

/** int8 with the sums that suit the processor, or with those of a given width; or `none`, as without relaxed SIMD. */
export type Int8Choice = 'auto' | 16 | 32 | 'none';

/** What two saturated 16-bit sums add up to. */
const SATURATED = 2 * 32_767;

/**
 * None without relaxed SIMD. A byte with its top bit set tells how the engine makes the 32-bit dot product: only x86's
 * three instructions, which pass through 16 bits, saturate.
 */
async function fastestSumming(): Promise<Summing | undefined> {
  const probe = new Kernel({});
  probe.emit(v128.store(i32.of(0), 0, relaxed.dotAdd(i8x16.of(127), v128.load(i32.of(0)), i8x16.of(0))));
  const bytes = assemble({ probe }, 1, false);
  if (!WebAssembly.validate(bytes)) return undefined;
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 1 });
  const lanes = new Int32Array(memory.buffer).fill(-1, 0, 4);
  const { instance } = await WebAssembly.instantiate(bytes, { env: { memory } });
  (instance.exports.probe as () => void)();
  return lanes[0] === SATURATED ? SUMS_IN_16_BITS : SUMS_IN_32_BITS;
}

function reserveMemory(shared: boolean, [pages, ...fewer]: number[]): { memory: WebAssembly.Memory; pages: number } {
  try {
    return { memory: new WebAssembly.Memory({ initial: 1, maximum: pages, shared }), pages };
  } catch (error) {
    if (fewer.length === 0) throw error;
    return reserveMemory(shared, fewer);
  }
}

export async function createKernelSpace(shared: boolean, int8: Int8Choice): Promise<KernelSpace> {
  const { memory, pages } = reserveMemory(shared, MOST_PAGES);
  const summing = { auto: await fastestSumming(), 16: SUMS_IN_16_BITS, 32: SUMS_IN_32_BITS, none: undefined }[int8];
  const kernels = Object.entries(BUILDERS).map(([name, build]) => [name, build()]);
  if (summing) kernels.push(...Object.entries(INT8_BUILDERS).map(([name, build]) => [name, build(summing)]));
  return { module: await WebAssembly.compile(assemble(Object.fromEntries(kernels), pages, shared)), memory };
}

export async function kernelsIn({ module, memory }: KernelSpace): Promise<Kernels> {
  return (await WebAssembly.instantiate(module, { env: { memory } })).exports as Kernels;
}
