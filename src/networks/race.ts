/**
 * Times a graphics card against the processor on a frame's work, before SAM's weights are there: blocks of its encoder's
 * third stage, at their real size and in each side's own precision, from the upload to the readback.
 */
import type { Runtime, Session } from '../runtime/contract.ts';
import { CpuBackend } from '../runtime/cpu/cpu-backend.ts';
import { type HostTensor, Tensor, TensorScope } from '../runtime/tensor.ts';
import { inInt8 } from './graph/layers.ts';
import { loadProgram } from './graph/lowering.ts';
import { Matrix, type Program, programOf, VARYING } from './graph/matrix.ts';
import { noise, noiseLayer } from './graph/noise.ts';

const WIDTH = 384;
const HEADS = 4;
/** Tokens in a window, and windows in a frame at `balanced`. */
const WINDOW = 196;
const WINDOWS = 4;
/** A frame has the arithmetic of so many blocks, and the dispatches of so many more that have no arithmetic. */
const FRAME = { blocks: 14, emptyBlocks: 20 };
/** No processor under WebAssembly takes under so many ms for a frame. */
const SURELY_FAST = 40;
/** A card that takes so many ms for a block on a few tokens is hopeless. */
const SURELY_SLOW = 100;
const FEW_TOKENS = 32;
/** Of the processor's threads, the share that adds to its speed. */
const THREAD_YIELD = 0.7;

function blockProgram(window: number): Program<'y'> {
  const linear = (input: Matrix, outputs = WIDTH): Matrix => input.linear(inInt8(noiseLayer(input.columns, outputs)));
  const norm = (input: Matrix): Matrix => input.norm(undefined, undefined, 1e-6);
  const x = Matrix.input('x', VARYING, WIDTH);
  const normed = norm(x);
  const form = { heads: HEADS, groups: { queries: window, keys: window } };
  const attended = x.add(linear(linear(normed).attend(linear(normed), linear(normed), form)));
  return programOf('race', { y: attended.add(linear(linear(norm(attended), 4 * WIDTH).gelu())) });
}

/** Milliseconds for so many blocks on end, and one readback. */
async function time(session: Session<'y'>, tokens: number, blocks: number): Promise<number> {
  using scope = new TensorScope();
  const input: HostTensor = { data: noise(tokens * WIDTH, 0.7), shape: [tokens, WIDTH] };
  const started = performance.now();
  let { y } = scope.own(await session.run({ x: input }));
  for (let block = 1; block < blocks; block++) ({ y } = scope.own(await session.run({ x: y })));
  await y.read();
  return performance.now() - started;
}

/** The first run of each size compiles its shaders, and is not counted. */
async function timeWarm(loading: Promise<Session<'y'>>, tokens: number, counts: number[]): Promise<number[]> {
  const session = await loading;
  try {
    const times: number[] = [];
    for (const blocks of [1, ...counts]) times.push(await time(session, tokens, blocks));
    return times.slice(1);
  } finally {
    await session.dispose();
  }
}

async function gpuFrameMs(gpu: Runtime): Promise<number> {
  const [alone, three] = await timeWarm(loadProgram(gpu, blockProgram(FEW_TOKENS)), FEW_TOKENS, [1, 3]);
  const emptyBlock = Math.max(0, three - alone) / 2;
  if (emptyBlock > SURELY_SLOW) return Infinity;
  const [one, four] = await timeWarm(loadProgram(gpu, blockProgram(WINDOW)), WINDOWS * WINDOW, [1, 4]);
  return one + ((FRAME.blocks - 1) * Math.max(0, four - one)) / 3 + FRAME.emptyBlocks * emptyBlock;
}

/** It computes on one thread, so that no workers are left behind if the card wins. */
async function cpuFrameMs(gpu: Runtime, threads: number): Promise<number> {
  const tensor: Runtime['tensor'] = (numbers, shape) =>
    new Tensor(shape, { native: undefined, bytes: numbers.byteLength, read: async () => numbers, free() {} });
  const cpu = new CpuBackend({ tensor, counts: { ...gpu.counts } }, 0);
  const times = await timeWarm(cpu.load(blockProgram(WINDOW)), WINDOWS * WINDOW, [1, 1]);
  return (FRAME.blocks * Math.min(...times)) / Math.max(1, THREAD_YIELD * threads);
}

export async function isSlowerThanCpu(gpu: Runtime, threads: number): Promise<boolean> {
  const gpuMs = await gpuFrameMs(gpu);
  if (gpuMs < SURELY_FAST) return false;
  return gpuMs === Infinity || gpuMs > (await cpuFrameMs(gpu, threads));
}
