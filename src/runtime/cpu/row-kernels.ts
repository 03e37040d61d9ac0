/** Kernels on rows of 32-bit floats. `bytes` is the length of a row, a multiple of 16. */
import { exp2, polynomial, sumOver } from './arithmetic.ts';
import { type Code, f32x4, i32, Kernel, v128, type Variable } from './assembler.ts';

/** GELU(x) ≈ x · sigmoid(x · p(x²)) for |x| up to GELU_LIMIT, with these coefficients, highest power first. */
const GELU = [-0.000703, 0.07401, 1.595];
const GELU_LIMIT = 8;

const ROWS = { out: 'i32', source: 'i32', rows: 'i32', bytes: 'i32' } as const;
type RowKernel = Kernel<keyof typeof ROWS>;

/** Stores `value` of each vector of one source row, and moves on to the next rows. */
function mapRow(kernel: RowKernel, value: (x: Variable, offset: Variable) => Code): void {
  const { out, source, bytes } = kernel.parameters;
  kernel.loop(bytes, 16, (offset) => {
    const result = value(kernel.variable(v128.load(i32.add(source, offset))), offset);
    kernel.emit(v128.store(i32.add(out, offset), 0, result));
  });
  kernel.advance(source, bytes);
  kernel.advance(out, bytes);
}

const at = (address: Code, offset: Code): Code => v128.load(i32.add(address, offset));

export function relu(): Kernel {
  const kernel = new Kernel(ROWS);
  kernel.loop(kernel.parameters.rows, 1, () => mapRow(kernel, (x) => f32x4.max(x, kernel.constant(0))));
  return kernel;
}

export function gelu(): Kernel {
  const kernel = new Kernel(ROWS);
  const coefficients = GELU.map((coefficient) => -Math.LOG2E * coefficient);
  kernel.loop(kernel.parameters.rows, 1, () =>
    mapRow(kernel, (x) => {
      const near = kernel.variable(f32x4.min(f32x4.max(x, kernel.constant(-GELU_LIMIT)), kernel.constant(GELU_LIMIT)));
      const exponent = f32x4.mul(near, polynomial(kernel, coefficients, kernel.variable(f32x4.mul(near, near))));
      return f32x4.div(x, f32x4.add(exp2(kernel, exponent), kernel.constant(1)));
    }),
  );
  return kernel;
}

export function add(): Kernel {
  const kernel = new Kernel({ ...ROWS, other: 'i32', otherStride: 'i32' });
  const { rows, other, otherStride } = kernel.parameters;
  kernel.loop(rows, 1, () => {
    mapRow(kernel, (x, offset) => f32x4.add(x, at(other, offset)));
    kernel.advance(other, otherStride);
  });
  return kernel;
}

export function rotate(): Kernel {
  const kernel = new Kernel({ ...ROWS, cos: 'i32', sin: 'i32' });
  const { rows, bytes, cos, sin } = kernel.parameters;
  kernel.loop(rows, 1, () => {
    mapRow(kernel, (x, offset) => {
      const [cosines, sines] = [cos, sin].map((table) => kernel.variable(at(table, i32.half(offset))));
      const signed = v128.permuteLanes(sines, [4, 0, 5, 1], f32x4.sub(kernel.constant(0), sines));
      const swapped = v128.permuteLanes(x, [1, 0, 3, 2]);
      return f32x4.add(f32x4.mul(x, v128.permuteLanes(cosines, [0, 0, 1, 1])), f32x4.mul(swapped, signed));
    });
    for (const table of [cos, sin]) kernel.advance(table, i32.half(bytes));
  });
  return kernel;
}

/** `share` is one over the number of columns. */
export function normalise(): Kernel {
  const kernel = new Kernel({ ...ROWS, gain: 'i32', shift: 'i32', share: 'f32', epsilon: 'f32' });
  const { source, rows, bytes, gain, shift, share, epsilon } = kernel.parameters;
  const meanOf = (term: (x: Variable) => Code): Variable =>
    kernel.variable(f32x4.mul(sumOver(kernel, source, bytes, term), f32x4.splat(share)));
  kernel.loop(rows, 1, () => {
    const mean = meanOf((x) => x);
    const variance = meanOf((x) => f32x4.mul(f32x4.sub(x, mean), f32x4.sub(x, mean)));
    const scale = kernel.variable(f32x4.div(kernel.constant(1), f32x4.sqrt(f32x4.add(variance, f32x4.splat(epsilon)))));
    mapRow(kernel, (x, offset) =>
      f32x4.add(f32x4.mul(f32x4.mul(f32x4.sub(x, mean), scale), at(gain, offset)), at(shift, offset)),
    );
  });
  return kernel;
}

/** `rows` counts those of the result. */
function pool(combine: (kernel: RowKernel, four: Code[]) => Code): Kernel {
  const kernel = new Kernel(ROWS);
  const { source, rows, bytes } = kernel.parameters;
  kernel.loop(rows, 1, () => {
    const below = [1, 2, 3].map((row) => kernel.variable(i32.add(source, i32.mul(bytes, i32.of(row))), 'i32'));
    mapRow(kernel, (x, offset) => combine(kernel, [x, ...below.map((row) => at(row, offset))]));
    kernel.set(source, i32.add(below[2], bytes));
  });
  return kernel;
}

export const maxPool = (): Kernel => pool((_, four) => four.reduce((a, b) => f32x4.max(a, b)));

export const meanPool = (): Kernel =>
  pool((kernel, four) =>
    f32x4.mul(
      four.reduce((a, b) => f32x4.add(a, b)),
      kernel.constant(1 / 4),
    ),
  );

/** The rows of the result are `stride` apart. */
export function copy(): Kernel {
  const kernel = new Kernel({ ...ROWS, stride: 'i32' });
  const { out, rows, stride } = kernel.parameters;
  kernel.loop(rows, 1, () => {
    const next = kernel.variable(i32.add(out, stride), 'i32');
    mapRow(kernel, (x) => x);
    kernel.set(out, next);
  });
  return kernel;
}

/** `rows` counts the indices. A negative one gives zeros. */
export function gather(): Kernel {
  const kernel = new Kernel({ ...ROWS, indices: 'i32' });
  const { out, source, rows, bytes, indices } = kernel.parameters;
  const first = kernel.variable(source, 'i32');
  kernel.loop(rows, 1, () => {
    const index = kernel.variable(i32.load(indices), 'i32');
    kernel.set(source, i32.add(first, i32.mul(index, bytes)));
    const zeros = (): void => {
      kernel.loop(bytes, 16, (offset) => kernel.emit(v128.store(i32.add(out, offset), 0, kernel.constant(0))));
      kernel.advance(out, bytes);
    };
    kernel.when(i32.isNegative(index), zeros, () => mapRow(kernel, (x) => x));
    kernel.advance(indices, 4);
  });
  return kernel;
}

/** Each row of the result is the sum of `taps` indexed rows, each times its row of `weights`. */
export function depthwise(): Kernel {
  const kernel = new Kernel({ ...ROWS, indices: 'i32', taps: 'i32', weights: 'i32' });
  const { out, source, rows, bytes, indices, taps, weights } = kernel.parameters;
  const update = (value: (offset: Variable) => Code): void =>
    kernel.loop(bytes, 16, (offset) => kernel.emit(v128.store(i32.add(out, offset), 0, value(offset))));
  kernel.loop(rows, 1, () => {
    update(() => kernel.constant(0));
    kernel.loop(taps, 1, (tap) => {
      const index = kernel.variable(i32.load(indices), 'i32');
      const row = kernel.variable(i32.add(source, i32.mul(index, bytes)), 'i32');
      const weight = kernel.variable(i32.add(weights, i32.mul(tap, bytes)), 'i32');
      kernel.when(i32.below(index, i32.of(-1)), () =>
        update((offset) => f32x4.add(at(out, offset), f32x4.mul(at(row, offset), at(weight, offset)))),
      );
      kernel.advance(indices, 4);
    });
    kernel.advance(out, bytes);
  });
  return kernel;
}
