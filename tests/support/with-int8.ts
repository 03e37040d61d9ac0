import type { Runtime } from '../../src/runtime/contract.ts';
import { CpuBackend } from '../../src/runtime/cpu/cpu-backend.ts';

/** A WASM runtime as another processor or browser has it. With 'none', every product is in int16. */
export function withInt8(runtime: Runtime, choice: 16 | 32 | 'none'): Runtime {
  const kernels = new CpuBackend(runtime, runtime.threads > 1 ? runtime.threads : 0, choice);
  return new Proxy(runtime, {
    get: (target, key) => (key === 'kernels' ? kernels : (target[key]?.bind?.(target) ?? target[key])),
  });
}
