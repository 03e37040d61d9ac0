/** What a graphics card must show before it is trusted: right answers, and more speed than the processor has. */
import type { OnnxModel, Runtime, SelfTest } from '../runtime/contract.ts';
import { applyLayer } from './graph/layers.ts';
import { lower } from './graph/lowering.ts';
import { Matrix, programOf } from './graph/matrix.ts';
import { noise, noiseLayer } from './graph/noise.ts';
import { isSlowerThanCpu } from './race.ts';

/** Enough queries for the kernel that SAM's encoder gets, and keys for several of its steps. */
const ROWS = 36;
const KEYS = 44;
/** As deep as the encoder's usual feed-forward layer: in fp16, the error of a sum grows with its terms. */
const DEPTH = 1536;
const HEADS = 2;
const HEAD_WIDTH = 96;
const WIDTH = HEADS * HEAD_WIDTH;
/** Of the root mean square error, over that of the result. */
const TOLERANCE = { float32: 1e-3, float16: 1e-2 };
type Precision = keyof typeof TOLERANCE;

const INPUT = noise(ROWS * DEPTH, 0.7);
const LAYER = noiseLayer(DEPTH, WIDTH);
const KEY = noise(KEYS * WIDTH, 1.1, 0.3);
const VALUE = noise(KEYS * WIDTH, 1.3);

function modelIn(precision: Precision): OnnxModel & { outputs: ('query' | 'attended')[] } {
  const query = Matrix.input('a', ROWS, DEPTH).linear(LAYER);
  const attended = query.attend(Matrix.constant(KEY, WIDTH), Matrix.constant(VALUE, WIDTH), { heads: HEADS });
  return lower(programOf('self-test', { query, attended }), { fp16: precision === 'float16' });
}

/** For one row of queries, in plain arithmetic. */
function attend(query: Float32Array): Float32Array {
  const mixed = new Float32Array(WIDTH);
  for (let first = 0; first < WIDTH; first += HEAD_WIDTH) {
    const own = query.subarray(first, first + HEAD_WIDTH);
    const weights = Array.from({ length: KEYS }, (_, key) =>
      Math.exp(own.reduce((sum, x, i) => sum + x * KEY[key * WIDTH + first + i], 0)),
    );
    const total = weights.reduce((sum, weight) => sum + weight);
    weights.forEach((weight, key) => {
      for (let i = first; i < first + HEAD_WIDTH; i++) mixed[i] += (weight / total) * VALUE[key * WIDTH + i];
    });
  }
  return mixed;
}

/** Some drivers run shaders and return nonsense. */
export async function answersRightly(runtime: Runtime, precision: Precision): Promise<boolean> {
  const session = await runtime.load(modelIn(precision));
  const outputs = await session.run({ a: { data: INPUT, shape: [ROWS, DEPTH] } });
  using query = outputs.query;
  using attended = outputs.attended;
  const answers = [await query.read(), await attended.read()];
  await session.dispose();
  const layer = LAYER.load();
  const queries = Array.from({ length: ROWS }, (_, row) =>
    applyLayer(layer, INPUT.subarray(row * DEPTH, (row + 1) * DEPTH)),
  );
  return [queries, queries.map(attend)].every((rows, output) => {
    const expected = rows.flatMap((row) => [...row]);
    const errors = expected.map((value, i) => value - answers[output][i]);
    return Math.hypot(...errors) < TOLERANCE[precision] * Math.hypot(...expected);
  });
}

export function selfTest(): SelfTest {
  return {
    model: modelIn('float32'),
    hasSoundFp16: async (runtime) => runtime.hasFp16 && answersRightly(runtime, 'float16'),
    isSlowerThanCpu,
    async verify(runtime) {
      if (!(await answersRightly(runtime, 'float32')))
        throw new Error('the graphics card gave a wrong answer to a test');
    },
  };
}
