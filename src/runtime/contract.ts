import type { Program } from './program.ts';
import type { HostTensor, Tensor } from './tensor.ts';

export type BackendChoice = 'auto' | 'webgpu' | 'wasm';

export interface BackendInfo {
  name: 'webgpu' | 'wasm';
  /** The GPU's description, or the number of threads, in words. */
  detail: string;
  /** Why WebGPU is not in use, if the user may care. */
  notice?: string;
}

/** An ONNX model. Large weights stand beside it, so that they are never copied into one buffer. */
export interface OnnxModel {
  name: string;
  bytes: Uint8Array;
  externalData: { path: string; data: Uint8Array }[];
}

export type Feeds = Record<string, Tensor | HostTensor | undefined>;

export interface Session<Output extends string = string> {
  /** Feeds stay the caller's, and those that the graph does not name are ignored. The caller releases the results. */
  run(feeds: Feeds): Promise<Record<Output, Tensor>>;
  dispose(): Promise<void>;
}

export interface ProgramRunner {
  load<Output extends string>(program: Program<Output>): Promise<Session<Output>>;
}

/** Running totals, for benchmarks and for tests that nothing leaks or travels needlessly. */
export interface RuntimeCounts {
  sessionsCreated: number;
  runs: number;
  bytesUploaded: number;
  bytesDownloaded: number;
}

export interface Runtime {
  readonly backend: BackendInfo;
  readonly counts: RuntimeCounts;
  /** How many of the processor's threads it computes on. */
  readonly threads: number;
  /** Whether it computes rightly in 16-bit floats, rather than only accepting them. */
  readonly hasFp16: boolean;
  /** Our own kernels, where tensors are in ordinary memory. */
  readonly kernels?: ProgramRunner;
  load<Output extends string>(model: OnnxModel & { outputs: Output[] }): Promise<Session<Output>>;
  /** Puts numbers where sessions read them. */
  tensor(data: Float32Array | BigInt64Array, shape: readonly number[]): Tensor;
  /** Joins float tensors along their first axis, without leaving the device. */
  concat(parts: Tensor[]): Tensor;
  /** The reverse of `concat`: parts with so many rows each. */
  split(whole: Tensor, rows: number[]): Tensor[];
  /** Waits until the device has done all that was asked of it. */
  settle(): Promise<void>;
}

/** A tiny graph with a known answer. `verify` throws if a runtime gets it wrong. */
export interface SelfTest {
  model: OnnxModel;
  verify(runtime: Runtime): Promise<void>;
  hasSoundFp16(runtime: Runtime): Promise<boolean>;
  isSlowerThanCpu(runtime: Runtime, threads: number): Promise<boolean>;
}
