/** Transformer kernels on relaxed SIMD, whose 8-bit dot products and multiply-adds onnxruntime's build lacks. */
import { hasSharedMemory } from '../../base/device.ts';
import { assemble, type Kernel } from './assembler.ts';
import { addFloatProduct, byteProduct, probeDot, type ProductShape, SATURATED_DOT } from './products.ts';
import { geluRow, normaliseRow, quantiseColumn, quantiseRow, reluRow, softmaxRow } from './rows.ts';

export { PANEL } from './products.ts';

export const PAGE_BYTES = 65_536;
const MOST_PAGES = 16_384;

type ByteProduct = (...shape: [...ProductShape, ranges: number, steps: number, totals: number, bias: number]) => void;

/** Each is described where it is built. */
export interface Kernels {
  addFloatProduct(...shape: [...ProductShape, leftStride: number]): void;
  byteProduct: ByteProduct;
  addByteProduct: ByteProduct;
  normaliseRow(row: number, bytes: number, out: number, share: number, epsilon: number): void;
  softmaxRow(row: number, bytes: number, scale: number, out: number, range: number, share: number): void;
  reluRow(row: number, bytes: number): void;
  geluRow(row: number, bytes: number): void;
  quantiseRow(row: number, bytes: number, out: number, range: number): void;
  quantiseColumn(row: number, bytes: number, out: number, stepOut: number, totalOut: number): void;
}

/** It can be posted to other threads, which then work in the same memory. */
export interface KernelSpace {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
}

/** Undefined where there is no relaxed SIMD or no shared memory. */
export async function createKernelSpace(): Promise<KernelSpace | undefined> {
  const probe = assemble({ probe: probeDot() }, MOST_PAGES);
  if (!hasSharedMemory() || !WebAssembly.validate(probe)) return undefined;
  const memory = new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
  const { instance } = await WebAssembly.instantiate(probe, { env: { memory } });
  (instance.exports.probe as () => void)();
  const dot = new Int32Array(memory.buffer)[0] === SATURATED_DOT ? 'stepwise' : 'fused';
  const kernels: Record<keyof Kernels, Kernel> = {
    addFloatProduct: addFloatProduct(),
    byteProduct: byteProduct('store', dot),
    addByteProduct: byteProduct('add', dot),
    normaliseRow: normaliseRow(),
    softmaxRow: softmaxRow(),
    reluRow: reluRow(),
    geluRow: geluRow(),
    quantiseRow: quantiseRow(),
    quantiseColumn: quantiseColumn(),
  };
  return { module: await WebAssembly.compile(assemble(kernels, MOST_PAGES)), memory };
}

export async function kernelsIn({ module, memory }: KernelSpace): Promise<Kernels> {
  return (await WebAssembly.instantiate(module, { env: { memory } })).exports as unknown as Kernels;
}
