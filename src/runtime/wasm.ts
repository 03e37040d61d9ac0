import type * as Ort from 'onnxruntime-web';
import type { Runtime } from './contract.ts';
import { type Device, type OrtModule, OrtRuntime, zeroCounts } from './ort-runtime.ts';
import { elementCount, type NumberArray, type Storage } from './tensor.ts';

export function hostStorage(tensor: Ort.Tensor): Storage {
  const data = tensor.data as NumberArray;
  return { native: tensor, bytes: data.byteLength, read: () => Promise.resolve(data), free() {} };
}

function hostDevice(ort: OrtModule): Device {
  return {
    // The heap of a WASM module never shrinks, and an arena for each session would keep every peak.
    sessionOptions: { executionProviders: ['wasm'], enableCpuMemArena: false, enableMemPattern: false },
    hasFp16: false,
    adopt: hostStorage,
    upload: (data, shape) => hostStorage(new ort.Tensor(data as Float32Array, shape)),
    concat(parts, shape) {
      const joined = new Float32Array(elementCount(shape));
      let offset = 0;
      for (const part of parts) {
        const data = (part.native as Ort.Tensor).data as Float32Array;
        joined.set(data, offset);
        offset += data.length;
      }
      return hostStorage(new ort.Tensor(joined, shape));
    },
    slice(whole, start, shape) {
      const data = (whole.native as Ort.Tensor).data as Float32Array;
      return hostStorage(new ort.Tensor(data.slice(start, start + elementCount(shape)), shape));
    },
    async settle() {},
    check() {},
  };
}

export function wasmRuntime(ort: OrtModule, threads: number, notice?: string): Runtime {
  ort.env.wasm.numThreads = threads;
  ort.env.logLevel = 'error';
  const detail = threads === 1 ? 'SIMD, 1 thread' : `SIMD, ${threads} threads`;
  return new OrtRuntime(ort, hostDevice(ort), { name: 'wasm', detail, notice }, zeroCounts());
}
