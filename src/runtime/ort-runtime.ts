import type * as Ort from 'onnxruntime-web';
import { SerialQueue } from '../base/serial-queue.ts';
import type { BackendInfo, OnnxModel, ProgramRunner, Runtime, RuntimeCounts, Session } from './contract.ts';
import { CpuBackend } from './cpu/cpu-backend.ts';
import { elementCount, type HostTensor, type NumberArray, type Storage, Tensor } from './tensor.ts';

export type OrtModule = typeof Ort;

/** What differs between the backends: where tensors live. */
export interface Device {
  readonly sessionOptions: Ort.InferenceSession.SessionOptions;
  readonly hasFp16: boolean;
  /** Takes over a session's output. */
  adopt(output: Ort.Tensor): Storage;
  upload(data: Float32Array | BigInt64Array, shape: readonly number[]): Storage;
  concat(parts: Storage[], shape: readonly number[]): Storage;
  /** A copy of the floats from `start` on. */
  slice(whole: Storage, start: number, shape: readonly number[]): Storage;
  settle(): Promise<void>;
  /** Throws if the device can no longer be trusted. */
  check(): void;
  /** Hears of a call that failed, and may stop trusting itself. */
  failed?(message: string): void;
}

export function zeroCounts(): RuntimeCounts {
  return { sessionsCreated: 0, runs: 0, bytesUploaded: 0, bytesDownloaded: 0 };
}

export class OrtRuntime implements Runtime {
  readonly backend: BackendInfo;
  readonly counts: RuntimeCounts;
  readonly kernels?: ProgramRunner;
  readonly #ort: OrtModule;
  readonly #device: Device;
  /** onnxruntime-web allows one call in flight, over all sessions. */
  readonly #queue = new SerialQueue();

  constructor(ort: OrtModule, device: Device, backend: BackendInfo, counts: RuntimeCounts) {
    this.#ort = ort;
    this.#device = device;
    this.backend = backend;
    this.counts = counts;
    if (backend.name === 'wasm') this.kernels = new CpuBackend(this, this.threads);
  }

  get threads(): number {
    return this.#ort.env.wasm.numThreads ?? 1;
  }

  get hasFp16(): boolean {
    return this.#device.hasFp16;
  }

  async load<Output extends string>(model: OnnxModel & { outputs: Output[] }): Promise<Session<Output>> {
    const { name, bytes, externalData } = model;
    const session = await this.#call(`Loading the graph "${name}"`, () =>
      this.#ort.InferenceSession.create(bytes, { ...this.#device.sessionOptions, externalData, logId: name }),
    );
    this.counts.sessionsCreated++;
    return this.#wrap(name, session);
  }

  tensor(data: Float32Array | BigInt64Array, shape: readonly number[]): Tensor {
    return new Tensor(shape, this.#device.upload(data, shape));
  }

  concat(parts: Tensor[]): Tensor {
    if (parts.length === 1) return parts[0].retain();
    const shape = [parts.reduce((rows, part) => rows + part.shape[0], 0), ...parts[0].shape.slice(1)];
    const storages = parts.map((part) => part.storage);
    return new Tensor(shape, this.#device.concat(storages, shape));
  }

  split(whole: Tensor, rows: number[]): Tensor[] {
    if (rows.length === 1) return [whole.retain()];
    let end = 0;
    return rows.map((count) => {
      const shape = whole.shape.with(0, count);
      const start = end;
      end += elementCount(shape);
      return new Tensor(shape, this.#device.slice(whole.storage, start, shape));
    });
  }

  settle(): Promise<void> {
    return this.#device.settle();
  }

  /** A method of its own, so that the session's closures do not keep the model's weights alive. */
  #wrap<Output extends string>(name: string, session: Ort.InferenceSession): Session<Output> {
    // A GPU output belongs to its session's allocator, and freeing it after the session corrupts the WASM heap.
    let holders = 1;
    const letGo = async (): Promise<void> => (--holders === 0 ? session.release() : undefined);
    const adopt = (output: Ort.Tensor): Storage => {
      const storage = this.#device.adopt(output);
      if (output.location !== 'gpu-buffer') return storage;
      holders++;
      const free = (): Promise<void> => {
        storage.free();
        return letGo();
      };
      return { ...storage, free: () => void this.#queue.run(free) };
    };
    return {
      run: (feeds) =>
        this.#call(`Running the graph "${name}"`, async () => {
          const inputs = session.inputNames.map((input) => [input, this.#feed(input, feeds[input])] as const);
          const outputs = Object.entries(await session.run(Object.fromEntries(inputs)));
          this.counts.runs++;
          const tensors = outputs.map(([key, output]) => [key, new Tensor(output.dims, adopt(output))]);
          return Object.fromEntries(tensors) as Record<Output, Tensor>;
        }),
      dispose: () => this.#queue.run(letGo),
    };
  }

  #feed(name: string, feed: Tensor | HostTensor | undefined): Ort.Tensor {
    if (!feed) throw new Error(`the input "${name}" is missing`);
    if (feed instanceof Tensor) return feed.storage.native as Ort.Tensor;
    this.counts.bytesUploaded += feed.data.byteLength;
    return new this.#ort.Tensor(feed.data as NumberArray & Float32Array, feed.shape);
  }

  #call<T>(action: string, task: () => Promise<T>): Promise<T> {
    return this.#queue.run(async () => {
      this.#device.check();
      try {
        return await task();
      } catch (cause) {
        const message = `${action} failed: ${cause instanceof Error ? cause.message : cause}`;
        this.#device.failed?.(message);
        this.#device.check();
        throw new Error(message, { cause });
      }
    });
  }
}
