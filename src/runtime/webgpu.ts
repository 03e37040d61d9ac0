import type * as Ort from 'onnxruntime-web';
import { MaskreelError } from '../base/errors.ts';
import type { OnnxModel, Runtime, RuntimeCounts, SelfTest } from './contract.ts';
import { type Device, type OrtModule, OrtRuntime, zeroCounts } from './ort-runtime.ts';
import { elementCount, type NumberArray, type Storage } from './tensor.ts';
import { hostStorage } from './wasm.ts';

const ARRAYS = { float32: Float32Array, int32: Int32Array, int64: BigInt64Array, uint8: Uint8Array, int8: Int8Array };

function arrayFor(type: string): (typeof ARRAYS)[keyof typeof ARRAYS] {
  if (type in ARRAYS) return ARRAYS[type as keyof typeof ARRAYS];
  throw new Error(`A graph's output cannot be of type ${type}.`);
}

/** onnxruntime binds buffers in multiples of 16 bytes. */
function padded(bytes: number): number {
  return Math.max(16, Math.ceil(bytes / 16) * 16);
}

/** Without onnxruntime's own checks, a run does not wait for an error scope. Errors arrive as `uncapturederror`. */
const PROVIDER = { name: 'webgpu', validationMode: 'wgpuOnly' } as const;

const ERROR_FILTERS: GPUErrorFilter[] = ['validation', 'internal', 'out-of-memory'];

/** Tensors stay in GPU buffers until somebody reads one. */
class GpuDevice implements Device {
  readonly sessionOptions: Ort.InferenceSession.SessionOptions = {
    executionProviders: [PROVIDER],
    preferredOutputLocation: 'gpu-buffer',
  };
  readonly #ort: OrtModule;
  readonly #gpu: GPUDevice;
  readonly #counts: RuntimeCounts;
  readonly #givesUp: boolean;
  #failure?: string;
  #loss?: string;
  #hasFp16: boolean;

  constructor(ort: OrtModule, gpu: GPUDevice, counts: RuntimeCounts, givesUp: boolean) {
    this.#givesUp = givesUp;
    this.#ort = ort;
    this.#gpu = gpu;
    this.#counts = counts;
    this.#hasFp16 = gpu.features.has('shader-f16');
    void gpu.lost.then(({ message }) => (this.#loss = message || 'the device was lost'));
    // After a failed allocation or shader, WebGPU carries on and returns zeros.
    gpu.addEventListener('uncapturederror', ({ error }) => (this.#failure ??= error.message));
  }

  get hasFp16(): boolean {
    return this.#hasFp16;
  }

  /** Gives up fp16, but not the device, if `test` fails in any way. Its errors are forgotten, so nothing else may run. */
  async tryFp16(test: () => Promise<boolean>): Promise<void> {
    const earlier = this.#failure;
    for (const filter of ERROR_FILTERS) this.#gpu.pushErrorScope(filter);
    const passed = await test().catch(() => false);
    const errors = await Promise.all(ERROR_FILTERS.map(() => this.#gpu.popErrorScope()));
    this.#hasFp16 &&= passed && !errors.some(Boolean);
    this.#failure = earlier;
  }

  check(): void {
    const reason = this.#loss ?? this.#failure;
    if (reason) throw new MaskreelError('device-lost', `The graphics card stopped working: ${reason}`);
  }

  failed(message: string): void {
    if (this.#givesUp) this.#failure ??= message;
  }

  settle(): Promise<void> {
    return this.#gpu.queue.onSubmittedWorkDone();
  }

  adopt(output: Ort.Tensor): Storage {
    return output.location === 'gpu-buffer' ? this.#storage(output, () => output.dispose()) : hostStorage(output);
  }

  upload(data: Float32Array | BigInt64Array, shape: readonly number[]): Storage {
    this.#counts.bytesUploaded += data.byteLength;
    const type = data instanceof Float32Array ? 'float32' : 'int64';
    return this.#create(data.byteLength, type, shape, (buffer) =>
      this.#gpu.queue.writeBuffer(buffer, 0, data as Float32Array<ArrayBuffer>),
    );
  }

  concat(parts: Storage[], shape: readonly number[]): Storage {
    const bytes = parts.reduce((sum, part) => sum + part.bytes, 0);
    return this.#create(bytes, 'float32', shape, (buffer) => {
      const encoder = this.#gpu.createCommandEncoder();
      let offset = 0;
      for (const part of parts) {
        if (part.bytes) encoder.copyBufferToBuffer(bufferOf(part.native as Ort.Tensor), 0, buffer, offset, part.bytes);
        offset += part.bytes;
      }
      this.#gpu.queue.submit([encoder.finish()]);
    });
  }

  slice(whole: Storage, start: number, shape: readonly number[]): Storage {
    const bytes = 4 * elementCount(shape);
    return this.#create(bytes, 'float32', shape, (buffer) => {
      const encoder = this.#gpu.createCommandEncoder();
      encoder.copyBufferToBuffer(bufferOf(whole.native as Ort.Tensor), 4 * start, buffer, 0, bytes);
      this.#gpu.queue.submit([encoder.finish()]);
    });
  }

  #create(
    bytes: number,
    dataType: 'float32' | 'int64',
    dims: readonly number[],
    fill: (buffer: GPUBuffer) => void,
  ): Storage {
    const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
    const buffer = this.#gpu.createBuffer({ size: padded(bytes), usage });
    fill(buffer);
    return this.#storage(this.#ort.Tensor.fromGpuBuffer(buffer, { dataType, dims }), () => buffer.destroy());
  }

  #storage(tensor: Ort.Tensor, free: () => void): Storage {
    const bytes = tensor.size * arrayFor(tensor.type).BYTES_PER_ELEMENT;
    return { native: tensor, bytes, free, read: () => this.#download(tensor, bytes) };
  }

  /** `Tensor.getData` would move the tensor off the GPU for its other readers. */
  async #download(tensor: Ort.Tensor, bytes: number): Promise<NumberArray> {
    const size = Math.ceil(bytes / 4) * 4;
    const staging = this.#gpu.createBuffer({ size, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
    try {
      const encoder = this.#gpu.createCommandEncoder();
      encoder.copyBufferToBuffer(bufferOf(tensor), 0, staging, 0, size);
      this.#gpu.queue.submit([encoder.finish()]);
      await staging.mapAsync(GPUMapMode.READ).catch((error: Error) => (this.#failure ??= error.message));
      this.check();
      this.#counts.bytesDownloaded += bytes;
      return new (arrayFor(tensor.type))(staging.getMappedRange().slice(0, bytes));
    } finally {
      staging.destroy();
    }
  }
}

function bufferOf(tensor: Ort.Tensor): GPUBuffer {
  return tensor.gpuBuffer as GPUBuffer;
}

/**
 * onnxruntime makes its device with the first session, and drops it with the last, so this session is never released.
 *
 * The device gets no subgroups. With them, fused attention is up to 8% off on lavapipe, and wrong on SwiftShader; without,
 * every GPU runs the shaders that the tests check. We edit onnxruntime's request, because on a device that we give it,
 * it cannot keep outputs on the GPU.
 */
async function firstDevice(ort: OrtModule, { bytes, externalData }: OnnxModel): Promise<GPUDevice> {
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = function (wanted = {}) {
    const requiredFeatures = [...(wanted.requiredFeatures ?? [])].filter((name) => !name.includes('subgroup'));
    return requestDevice.call(this, { ...wanted, requiredFeatures });
  };
  try {
    await ort.InferenceSession.create(bytes, { executionProviders: [PROVIDER], externalData });
    return (await ort.env.webgpu.device) as GPUDevice;
  } finally {
    GPUAdapter.prototype.requestDevice = requestDevice;
  }
}

/** With `givesUp`, any failure counts as a lost device, after which the studio carries on with WASM. */
export async function webGpuRuntime(
  ort: OrtModule,
  adapter: GPUAdapter,
  selfTest: SelfTest,
  { givesUp = false } = {},
): Promise<Runtime> {
  ort.env.wasm.numThreads = 1;
  ort.env.logLevel = 'error';
  ort.env.webgpu.powerPreference = 'high-performance';
  const counts = zeroCounts();
  const { vendor, architecture, description } = adapter.info;
  const detail = description || `${vendor} ${architecture}`.trim() || 'unnamed GPU';
  const device = new GpuDevice(ort, await firstDevice(ort, selfTest.model), counts, givesUp);
  const runtime = new OrtRuntime(ort, device, { name: 'webgpu', detail }, counts);
  await device.tryFp16(() => selfTest.hasSoundFp16(runtime));
  return runtime;
}
