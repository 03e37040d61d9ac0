/** The app's WebGPU runtime in Node, on Dawn, which is also Chrome's WebGPU. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import * as ort from 'onnxruntime-web/webgpu';
import { selfTest } from '../../src/networks/self-test.ts';
import type { Runtime } from '../../src/runtime/contract.ts';
import { wasmRuntime } from '../../src/runtime/wasm.ts';
import { webGpuRuntime } from '../../src/runtime/webgpu.ts';

interface Dawn {
  create(flags: string[]): GPU;
  globals: object;
}

/** Dawn refuses shared memory, which onnxruntime's heap is. */
function copyUploads(): void {
  const { writeBuffer } = GPUQueue.prototype;
  GPUQueue.prototype.writeBuffer = function (buffer, offset, data, ...range) {
    const bytes = data as Uint8Array;
    return writeBuffer.call(this, buffer, offset, bytes.buffer instanceof ArrayBuffer ? data : bytes.slice(), ...range);
  };
}

/** `folder` holds `dawn.node` and `ort.wasm`. The processor has our kernels, on one thread. */
export async function openRuntimes(folder: string, fp32: boolean): Promise<{ gpu: Runtime; cpu: Runtime }> {
  const { create, globals } = createRequire(import.meta.url)(join(folder, 'dawn.node')) as Dawn;
  Object.assign(globalThis, globals);
  Object.defineProperty(globalThis, 'navigator', { value: { gpu: create([]) } });
  copyUploads();
  const adapter = await navigator.gpu.requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter) throw new Error('Vulkan offers no GPU. Install its loader, or name a driver in VK_DRIVER_FILES.');
  ort.env.wasm.wasmBinary = readFileSync(join(folder, 'ort.wasm'));
  const test = { ...selfTest(), ...(fp32 && { hasSoundFp16: async () => false }) };
  const gpu = await webGpuRuntime(ort, adapter, test);
  await test.verify(gpu);
  console.log(`${adapter.info.device} (${gpu.backend.detail}), in ${gpu.hasFp16 ? 'fp16' : 'fp32'}`);
  return { gpu, cpu: wasmRuntime(ort, 1) };
}
