/** What a graphics card must show before it is trusted: right answers, and more speed than the processor has. */
import type { OnnxModel, Runtime, SelfTest, Session } from '../runtime/contract.ts';
import { CpuBackend } from '../runtime/cpu/cpu-backend.ts';
import { Tensor, TensorScope } from '../runtime/tensor.ts';
import { lower } from './graph/lowering.ts';
import { applyLayer } from './graph/layers.ts';
import { type Layer, Matrix, type Program, programOf } from './graph/matrix.ts';

/** As deep as the light model's deepest product: in 16 bits, the error of a sum grows with its terms. */
const [ROWS, DEPTH, COLUMNS] = [16, 1536, 16];
/** Of the root mean square error, over that of the result. */
const TOLERANCE = { float32: 1e-3, float16: 1e-2 };
type Precision = keyof typeof TOLERANCE;

/** The timed work: a transformer's feed-forward network. */
const TIMED = { rows: 256, width: 384, hidden: 1536, repeats: 8 };
/** A card that does it in under so many ms is faster than any processor under WebAssembly. */
const SURELY_FAST = 1;
/** Of the processor's threads, the share that adds to its speed. */
const THREAD_YIELD = 0.7;

const noise = (count: number, seed: number): Float32Array =>
  Float32Array.from({ length: count }, (_, i) => Math.sin(seed * (i + 1) ** 1.5));

function noiseLayer(inputs: number, outputs: number): Layer {
  return { inputs, outputs, load: () => ({ weight: noise(inputs * outputs, 1.9).map((w) => w / Math.sqrt(inputs)) }) };
}

const [A, LAYER] = [noise(ROWS * DEPTH, 0.7), noiseLayer(DEPTH, COLUMNS)];

function modelIn(precision: Precision): OnnxModel & { outputs: 'y'[] } {
  const y = Matrix.input('a', ROWS, DEPTH).linear(LAYER);
  return lower(programOf('self-test', { y }), { halves: precision === 'float16' });
}

/** Some drivers run shaders and return nonsense. */
export async function answersRightly(runtime: Runtime, precision: Precision): Promise<boolean> {
  const session = await runtime.load(modelIn(precision));
  using y = (await session.run({ a: { data: A, shape: [ROWS, DEPTH] } })).y;
  const [answer, layer] = [await y.read(), LAYER.load()];
  await session.dispose();
  const rows = Array.from({ length: ROWS }, (_, row) => applyLayer(layer, A.subarray(row * DEPTH, (row + 1) * DEPTH)));
  const expected = rows.flatMap((row) => [...row]);
  return Math.hypot(...expected.map((value, i) => value - answer[i])) < TOLERANCE[precision] * Math.hypot(...expected);
}

function timedProgram(): Program<'y'> {
  const { rows, width, hidden } = TIMED;
  const y = Matrix.input('x', rows, width).linear(noiseLayer(width, hidden)).gelu().linear(noiseLayer(hidden, width));
  return programOf('speed-test', { y });
}

/** Milliseconds for one run, without the first run's compiling and without the wait for a readback. */
async function timeOf(session: Session<'y'>, x: Tensor, patience = Infinity): Promise<number> {
  async function time(runs: number): Promise<number> {
    using scope = new TensorScope();
    const started = performance.now();
    let y = x;
    for (let run = 0; run < runs; run++) y = scope.own(await session.run({ x })).y;
    await y.read();
    return performance.now() - started;
  }
  try {
    await time(1);
    const once = await time(1);
    return once > patience ? once : ((await time(1 + TIMED.repeats)) - once) / TIMED.repeats;
  } finally {
    await session.dispose();
  }
}

async function isSlowerThanCpu(gpu: Runtime, threads: number): Promise<boolean> {
  const [program, data, shape] = [timedProgram(), noise(TIMED.rows * TIMED.width, 0.7), [TIMED.rows, TIMED.width]];
  using onGpu = gpu.tensor(data, shape);
  const gpuMs = await timeOf(await gpu.load(lower(program)), onGpu, 500);
  if (gpuMs < SURELY_FAST) return false;
  const tensor: Runtime['tensor'] = (numbers, sides) =>
    new Tensor(sides, { native: undefined, bytes: numbers.byteLength, read: async () => numbers, free() {} });
  using onCpu = tensor(data, shape);
  const cpuMs = await timeOf(await new CpuBackend({ tensor, counts: { ...gpu.counts } }, 0).load(program), onCpu);
  return gpuMs > cpuMs / Math.max(1, THREAD_YIELD * threads);
}

export function selfTest(): SelfTest {
  return {
    model: modelIn('float32'),
    hasSoundHalves: async (runtime) => runtime.hasHalves && answersRightly(runtime, 'float16'),
    isSlowerThanCpu,
    async verify(runtime) {
      if (!(await answersRightly(runtime, 'float32')))
        throw new Error('the graphics card gave a wrong answer to a test');
    },
  };
}
