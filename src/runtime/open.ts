import asyncifyBinary from 'onnxruntime-web/ort-wasm-simd-threaded.asyncify.wasm?url';
import wasmBinary from 'onnxruntime-web/ort-wasm-simd-threaded.wasm?url';
import { hasSharedMemory } from '../base/device.ts';
import { downloadBytes } from '../base/download.ts';
import { InputError, MaskreelError, messageOf } from '../base/errors.ts';
import type { BackendChoice, Runtime, SelfTest } from './contract.ts';
import { wasmRuntime } from './wasm.ts';
import { webGpuRuntime } from './webgpu.ts';

/** More threads than this gain little on our matrix sizes, and starve decoding. */
const MOST_THREADS = 8;

/** WebGPU where there is a real GPU that passes the self-test and beats the CPU, else WASM. Call it once in a worker. */
export async function openRuntime(choice: BackendChoice, selfTest: SelfTest): Promise<Runtime> {
  if (choice === 'wasm') return openWasm();
  try {
    return await openWebGpu(choice === 'webgpu', selfTest);
  } catch (error) {
    if (choice === 'webgpu') throw new InputError(`WebGPU was asked for, but ${messageOf(error)}.`);
    return openWasm(`Running on the processor, because ${messageOf(error)}.`);
  }
}

async function openWebGpu(askedFor: boolean, selfTest: SelfTest): Promise<Runtime> {
  if (!navigator.gpu) throw new Error('this browser has no WebGPU');
  const adapter = await navigator.gpu.requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter) throw new Error('the browser offers no graphics card');
  if (adapter.info.isFallbackAdapter && !askedFor) throw new Error('the browser only emulates a graphics card');
  const ort = await import('onnxruntime-web/webgpu');
  ort.env.wasm.wasmBinary = await binaryAt(asyncifyBinary);
  const runtime = await webGpuRuntime(ort, adapter, selfTest, { givesUp: !askedFor });
  await selfTest.verify(runtime);
  if (!askedFor && (await selfTest.isSlowerThanCpu(runtime, threadCount())))
    throw new Error('the graphics card proved slower');
  return runtime;
}

function threadCount(): number {
  return hasSharedMemory() ? Math.min(MOST_THREADS, navigator.hardwareConcurrency) : 1;
}

async function openWasm(notice?: string): Promise<Runtime> {
  const ort = await import('onnxruntime-web/wasm');
  ort.env.wasm.wasmBinary = await binaryAt(wasmBinary);
  return wasmRuntime(ort, threadCount(), notice);
}

/** onnxruntime's own download would wait for ever on a dead connection, and fail in Firefox when offline. */
function binaryAt(url: string): Promise<Uint8Array> {
  return downloadBytes(url).catch((cause: unknown) => {
    const message = `The models’ runtime could not be downloaded (${messageOf(cause)}).`;
    throw new MaskreelError('download', `${message} Check the connection and try again.`, { cause });
  });
}
