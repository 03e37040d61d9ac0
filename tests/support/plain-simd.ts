import type { Runtime } from '../../src/runtime/contract.ts';
import { CpuBackend } from '../../src/runtime/cpu/cpu-backend.ts';

/** A WASM runtime as a browser without relaxed SIMD has it: every product is in 16 bits. */
export function withPlainSimd(runtime: Runtime): Runtime {
  const kernels = new CpuBackend(runtime, runtime.threads > 1 ? runtime.threads : 0, { plainSimd: true });
  return new Proxy(runtime, {
    get: (target, key) => (key === 'kernels' ? kernels : (target[key]?.bind?.(target) ?? target[key])),
  });
}
