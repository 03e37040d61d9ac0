/** Counts what goes through the WebGPU API itself, whoever calls it. Import it before any device exists. */
import { InferenceSession } from 'onnxruntime-web/webgpu';
import { vi } from 'vitest';

const totals = { dispatches: 0, shaders: 0, bytesUp: 0, bytesDown: 0, buffers: 0, bufferBytes: 0 };
const live = new WeakSet<GPUBuffer>();

function watch(prototype, method: string, after: (self, result, ...given) => void) {
  const original = prototype[method];
  prototype[method] = function (...given) {
    const result = original.apply(this, given);
    after(this, result, ...given);
    return result;
  };
}

watch(GPUComputePassEncoder.prototype, 'dispatchWorkgroups', () => totals.dispatches++);
watch(GPUDevice.prototype, 'createShaderModule', () => totals.shaders++);
watch(GPUBuffer.prototype, 'mapAsync', (buffer) => (totals.bytesDown += buffer.size));
watch(GPUQueue.prototype, 'writeBuffer', (_queue, _result, buffer, _at, data, _from, size) => {
  if (!(buffer.usage & GPUBufferUsage.UNIFORM)) totals.bytesUp += size ?? data.byteLength;
});
watch(GPUDevice.prototype, 'createBuffer', (_device, buffer, { mappedAtCreation }) => {
  if (mappedAtCreation) totals.bytesUp += buffer.size;
  live.add(buffer);
  totals.buffers++;
  totals.bufferBytes += buffer.size;
});
watch(GPUBuffer.prototype, 'destroy', (buffer) => {
  if (!live.delete(buffer)) return;
  totals.buffers--;
  totals.bufferBytes -= buffer.size;
});

const bindings: number[] = [];
let readbacks = 0;
watch(GPUBuffer.prototype, 'mapAsync', () => readbacks++);
watch(GPUDevice.prototype, 'createBindGroup', (_device, _group, { entries }) => {
  for (const { resource } of entries) bindings.push(resource.size ?? resource.buffer.size - (resource.offset ?? 0));
});

/** `bytesBound` adds up the buffers of each dispatch, which it reads or writes at least in part. */
export async function costOf(work: () => Promise<void>) {
  const before = { ...totals, readbacks };
  bindings.length = 0;
  await work();
  return {
    dispatches: totals.dispatches - before.dispatches,
    readbacks: readbacks - before.readbacks,
    bytesUp: totals.bytesUp - before.bytesUp,
    bytesDown: totals.bytesDown - before.bytesDown,
    bytesBound: bindings.reduce((sum, bytes) => sum + bytes, 0),
    largestBinding: Math.max(...bindings),
  };
}

/** From this call on, dispatches are only counted, so that an emulated GPU can take the real sizes. */
export function skipDispatches() {
  GPUComputePassEncoder.prototype.dispatchWorkgroups = () => void totals.dispatches++;
}

export const readMeter = () => ({ ...totals });

/** From this call on, a graph with a node that WebGPU cannot run fails to load. */
export function forbidCpuFallback() {
  const create = InferenceSession.create.bind(InferenceSession);
  vi.spyOn(InferenceSession, 'create').mockImplementation((model, options) =>
    create(model, { ...options, extra: { session: { disable_cpu_ep_fallback: '1' } } }),
  );
}
