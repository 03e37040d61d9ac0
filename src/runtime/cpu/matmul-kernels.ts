/**
 * Matrix products in 16-bit integers, on plain SIMD. Each row of the left operand and each column of the right is
 * scaled to a length of 32,767, so that by the Cauchy-Schwarz inequality no 32-bit sum overflows, and about 12 bits
 * of each number count. Depths are padded to multiples of 8, with zeros on at least one side.
 *
 * Left operand:  [rows / 4][depth / 8][4 rows][8 numbers], and a scale for each row.
 * Right operand: [columns / 8][depth / 2][8 columns][2 numbers], and a scale and a bias for each column.
 */
import { exp2, ROUNDER, sumOver, times } from './arithmetic.ts';
import { type Code, f32x4, i32, i32x4, Kernel, v128, type Variable } from './assembler.ts';
import { LEFT, MATMUL, RIGHT, storeProducts } from './matmul-frame.ts';

const LENGTH = 32_767;
const IN_ORDER = [0, 1, 2, 3, 4, 5, 6, 7];
const INTERLEAVED = [0, 4, 1, 5, 2, 6, 3, 7];
/** 2 to this power rounds to 0 in any row. */
const LEAST_EXPONENT = -40;

const padded = (depth: Code): Code => i32.and(i32.add(depth, i32.of(7)), i32.of(-8));

/** What brings a vector with this squared length to LENGTH. */
function gainFor(kernel: Kernel, squares: Code): Variable {
  return kernel.variable(f32x4.div(kernel.constant(LENGTH), f32x4.sqrt(f32x4.add(squares, kernel.constant(1e-30)))));
}

function rounded(kernel: Kernel, address: Code, offset: number, gain: Variable): Variable {
  return kernel.variable(f32x4.add(f32x4.mul(v128.load(address, offset), gain), kernel.constant(ROUNDER)));
}

/** Writes one row of a left operand. `see` is shown each rounded vector. */
function storeLeft(
  kernel: Kernel<'source' | 'depth' | 'left'>,
  row: Variable,
  gain: Variable,
  see: (first: Variable, second: Variable) => void = () => {},
): void {
  const { source, depth, left } = kernel.parameters;
  const block = i32.mul(i32.and(row, i32.of(-4)), times(padded(depth), 2));
  const target = kernel.variable(i32.add(i32.add(left, block), times(i32.and(row, i32.of(3)), 16)), 'i32');
  kernel.loop(kernel.variable(times(depth, 4), 'i32'), 32, (offset) => {
    const [first, second] = [0, 16].map((half) => rounded(kernel, i32.add(source, offset), half, gain));
    kernel.emit(v128.store(target, 0, v128.lowHalves(first, second, IN_ORDER)));
    see(first, second);
    kernel.advance(target, 64);
  });
}

export function packLeft(): Kernel {
  const kernel = new Kernel(LEFT);
  const { source, stride, rows, depth, scales } = kernel.parameters;
  const bytes = kernel.variable(times(depth, 4), 'i32');
  kernel.loop(rows, 1, (row) => {
    const squares = sumOver(kernel, source, bytes, (x) => f32x4.mul(x, x));
    const gain = gainFor(kernel, squares);
    storeLeft(kernel, row, gain);
    kernel.emit(v128.storeLane(i32.add(scales, times(row, 4)), 0, f32x4.div(kernel.constant(1), gain)));
    kernel.advance(source, stride);
  });
  return kernel;
}

/** `packLeft` of the softmax, to the base 2, of each row. It overwrites the source, whose depth is a multiple of 8. */
export function packSoftmax(): Kernel {
  const kernel = new Kernel(LEFT);
  const { source, stride, rows, depth, scales } = kernel.parameters;
  const bytes = kernel.variable(times(depth, 4), 'i32');
  kernel.loop(rows, 1, (row) => {
    const highest = kernel.variable(v128.load(source));
    kernel.loop(bytes, 32, (offset) => {
      const at = i32.add(source, offset);
      kernel.set(highest, f32x4.max(highest, f32x4.max(v128.load(at), v128.load(at, 16))));
    });
    const most = kernel.across(f32x4.max, highest);
    const squares = sumOver(kernel, source, bytes, (score, at) => {
      const power = exp2(kernel, f32x4.max(f32x4.sub(score, most), kernel.constant(LEAST_EXPONENT)));
      kernel.emit(v128.store(at, 0, power));
      return f32x4.mul(power, power);
    });
    // Dividing by the sum of the rounded weights makes them add up to exactly one.
    const total = kernel.variable(f32x4.of(0));
    const whole = (value: Variable): Code => f32x4.sub(value, kernel.constant(ROUNDER));
    storeLeft(kernel, row, gainFor(kernel, squares), (first, second) =>
      kernel.set(total, f32x4.add(total, f32x4.add(whole(first), whole(second)))),
    );
    const scale = f32x4.div(kernel.constant(1), kernel.across(f32x4.add, total));
    kernel.emit(v128.storeLane(i32.add(scales, times(row, 4)), 0, scale));
    kernel.advance(source, stride);
  });
  return kernel;
}

/** Each row of the source becomes a column, times `factor`. The depth is a multiple of 8. */
export function packRight(): Kernel {
  const kernel = new Kernel({ ...RIGHT, factor: 'f32' });
  const { source, stride, columns, depth, right, scales, factor } = kernel.parameters;
  const bytes = kernel.variable(times(depth, 4), 'i32');
  kernel.loop(columns, 1, (column) => {
    const squares = sumOver(kernel, source, bytes, (x) => f32x4.mul(x, x));
    const gain = gainFor(kernel, squares);
    const panel = i32.mul(i32.and(column, i32.of(-8)), times(depth, 2));
    const target = kernel.variable(i32.add(i32.add(right, panel), times(i32.and(column, i32.of(7)), 4)), 'i32');
    kernel.loop(bytes, 32, (offset) => {
      const [first, second] = [0, 16].map((half) => rounded(kernel, i32.add(source, offset), half, gain));
      const pairs = kernel.variable(v128.lowHalves(first, second, IN_ORDER));
      for (const lane of [0, 1, 2, 3]) kernel.emit(v128.storeLane(target, 32 * lane, pairs, lane));
      kernel.advance(target, 128);
    });
    kernel.emit(v128.storeLane(i32.add(scales, times(column, 4)), 0, f32x4.div(f32x4.splat(factor), gain)));
    kernel.advance(source, stride);
  });
  return kernel;
}

/** The source's columns, a multiple of 8, stay columns. Its `depth` rows are padded with anything. */
export function packColumns(): Kernel {
  const kernel = new Kernel(RIGHT);
  const { source, stride, columns, depth, right, scales } = kernel.parameters;
  const halves = [0, 16];
  kernel.loop(columns, 8, () => {
    const squares = halves.map(() => kernel.variable(f32x4.of(0)));
    const row = kernel.variable(source, 'i32');
    kernel.loop(depth, 1, () => {
      halves.forEach((offset, half) => {
        const x = kernel.variable(v128.load(row, offset));
        kernel.set(squares[half], f32x4.add(squares[half], f32x4.mul(x, x)));
      });
      kernel.advance(row, stride);
    });
    const gains = squares.map((sum) => gainFor(kernel, sum));
    const target = kernel.variable(right, 'i32');
    kernel.set(row, source);
    kernel.loop(depth, 2, () => {
      halves.forEach((offset, half) => {
        const [upper, lower] = [row, i32.add(row, stride)].map((at) => rounded(kernel, at, offset, gains[half]));
        kernel.emit(v128.store(target, offset, v128.lowHalves(upper, lower, INTERLEAVED)));
      });
      kernel.advance(row, times(stride, 2));
      kernel.advance(target, 32);
    });
    gains.forEach((gain, half) => kernel.emit(v128.store(scales, halves[half], f32x4.div(kernel.constant(1), gain))));
    kernel.advance(source, 32);
    kernel.advance(scales, 32);
    kernel.advance(right, times(padded(depth), 16));
  });
  return kernel;
}

/** Blocks of 4 rows and 8 columns fill the 16 registers of x86. `columns` is a multiple of 4. */
export function matmul(): Kernel {
  const kernel = new Kernel(MATMUL);
  const { left, rows, depth, right, rightScales, bias, columns, out } = kernel.parameters;
  const blockBytes = kernel.variable(times(padded(depth), 8), 'i32');
  kernel.loop(columns, 8, (column) => {
    const a = kernel.variable(left, 'i32');
    kernel.loop(rows, 4, (row) => {
      const sums = [0, 1, 2, 3].map(() => [0, 1].map(() => kernel.variable(f32x4.of(0))));
      const b = kernel.variable(right, 'i32');
      const end = kernel.variable(i32.add(a, blockBytes), 'i32');
      kernel.repeatWhile(i32.below(a, end), () => {
        for (const pair of [0, 1, 2, 3]) {
          const weights = [0, 16].map((half) => kernel.variable(v128.load(b, 32 * pair + half)));
          sums.forEach((line, index) => {
            const x = kernel.variable(v128.loadSplat(a, 16 * index + 4 * pair));
            line.forEach((sum, half) => kernel.set(sum, i32x4.add(sum, i32x4.dot(weights[half], x))));
          });
        }
        kernel.advance(a, 64);
        kernel.advance(b, 128);
      });
      const products = sums.map((line) => line.map((sum) => f32x4.fromIntegers(sum)));
      storeProducts(kernel, products, row, column);
    });
    kernel.advance(right, times(blockBytes, 2));
    for (const address of [rightScales, bias, out]) kernel.advance(address, 32);
  });
  return kernel;
}
