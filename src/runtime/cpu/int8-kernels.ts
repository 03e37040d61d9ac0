/**
 * Matrix products in 8-bit integers, on relaxed SIMD, with errors of about 1.5%. The depth is cut into blocks of 64,
 * and both operands' blocks are rotated by one Hadamard matrix, which keeps their product and spreads any outlier.
 * Some processors sum fastest in 16 bits, each sum over half a block, so those halves are
 * scaled to lengths at which, by the Cauchy-Schwarz inequality, none overflows. Sums in 32 bits give the same numbers.
 *
 * Left operand:  [rows / 4][blocks][4 rows][a scale, and 64 numbers from −63 to 63 stored plus 64].
 * Right operand: [columns / 8][blocks][what undoes that 64, and 16 times 4 numbers][8 columns], and a scale and a bias
 *                for each column.
 */
import { ROUNDER, times } from './arithmetic.ts';
import { type Code, f32x4, i16x8, i32, i32x4, i8x16, Kernel, relaxed, v128, type Variable } from './assembler.ts';
import { INT8_BLOCK } from './round.ts';
import { LEFT, MATMUL, RIGHT, storeProducts } from './matmul-frame.ts';

const STEPS = INT8_BLOCK.depth / 4;
const OFFSET = 64;
/** Rounding can add √32 / 2 to each length, and their product must stay under 2¹⁵. */
const LIMITS = { left: { value: 63, length: 137 }, right: { value: 127, length: 231 } };
const LEFT_ROW = INT8_BLOCK.leftBytes;

const range = (count: number): number[] => [...Array(count).keys()];
const blocksIn = (depth: Code): Code => i32.shiftRight(depth, i32.of(Math.log2(INT8_BLOCK.depth)));

/** How products of bytes are summed. */
export interface Summing {
  /** Adds the products of `weights` and `x` to `sums`. */
  add(sums: Code, weights: Code, x: Code): Code;
  lanes: typeof i16x8 | typeof i32x4;
  /** → one 32-bit sum for each column. */
  widen(sums: Code): Code;
}

/** Two instructions on x86 without VNNI, where the other takes three. */
export const SUMS_IN_16_BITS: Summing = {
  add: (sums, weights, x) => i16x8.add(sums, relaxed.dot(weights, x)),
  lanes: i16x8,
  widen: i32x4.addPairs,
};

/** One instruction on ARM, where the other takes four, and on x86 with VNNI. */
export const SUMS_IN_32_BITS: Summing = {
  add: (sums, weights, x) => relaxed.dotAdd(weights, x, sums),
  lanes: i32x4,
  widen: (sums) => sums,
};

/** A bent function, so that equal numbers, too, come out evenly spread. */
function signAt(index: number): number {
  const both = index & (index >> 3);
  return (both ^ (both >> 1) ^ (both >> 2)) & 1 ? -1 : 1;
}

/** A block of the row at `source`, rotated. It comes out 8 times as long. */
function hadamardRotated(kernel: Kernel<'source'>, block: Code): Variable[] {
  const address = kernel.variable(i32.add(kernel.parameters.source, times(block, 16 * STEPS)), 'i32');
  const butterfly = (a: Code, b: Code): Variable[] => [f32x4.add, f32x4.sub].map((op) => kernel.variable(op(a, b)));
  const acrossLanes = ([a, b]: Variable[]): Variable[] =>
    butterfly(
      kernel.variable(v128.permuteLanes(a, [0, 2, 4, 6], b)),
      kernel.variable(v128.permuteLanes(a, [1, 3, 5, 7], b)),
    );
  const signed = (step: number): Variable =>
    kernel.variable(
      f32x4.mul(v128.load(address, 16 * step), kernel.constant(range(4).map((i) => signAt(4 * step + i)))),
    );
  function transform(first: number, count: number): Variable[] {
    if (count === 2) return acrossLanes(acrossLanes(butterfly(signed(first), signed(first + 1))));
    const [low, high] = [transform(first, count / 2), transform(first + count / 2, count / 2)];
    return low.flatMap((vector, index) => butterfly(vector, high[index]));
  }
  return transform(0, STEPS);
}

/** The least step between whole numbers that keeps a block within its limits. */
function stepFor(kernel: Kernel, block: Variable[], { value, length }: { value: number; length: number }): Code {
  const most = kernel.variable(block.map((x) => f32x4.abs(x)).reduce((a, b) => f32x4.max(a, b)));
  const squares = kernel.variable(block.reduce<Code>((sum, x) => relaxed.madd(x, x, sum), kernel.constant(1e-30)));
  const halves = f32x4.sqrt(f32x4.add(squares, v128.permuteLanes(squares, [1, 0, 3, 2])));
  const steps = f32x4.max(f32x4.mul(most, kernel.constant(1 / value)), f32x4.mul(halves, kernel.constant(1 / length)));
  return kernel.across(f32x4.max, kernel.variable(steps));
}

/** → four vectors of bytes. */
function rounded(kernel: Kernel, block: Variable[], step: Code, offset: number): Variable[] {
  const gain = kernel.variable(f32x4.div(kernel.constant(1), step));
  const whole = block.map((x) =>
    i32x4.sub(relaxed.madd(x, gain, kernel.constant(ROUNDER)), kernel.constant(ROUNDER - offset)),
  );
  const pair = (first: number): Code => i16x8.narrow(whole[first], whole[first + 1]);
  return range(4).map((part) => kernel.variable(i8x16.narrow(pair(4 * part), pair(4 * part + 2))));
}

export function packLeftInt8(): Kernel {
  const kernel = new Kernel(LEFT);
  const { source, stride, rows, depth, left, scales } = kernel.parameters;
  const blocks = kernel.variable(blocksIn(depth), 'i32');
  kernel.loop(rows, 1, (row) => {
    const group = i32.mul(i32.and(row, i32.of(-4)), times(blocks, LEFT_ROW));
    const target = kernel.variable(i32.add(i32.add(left, group), times(i32.and(row, i32.of(3)), LEFT_ROW)), 'i32');
    kernel.loop(blocks, 1, (index) => {
      const block = hadamardRotated(kernel, index);
      const step = stepFor(kernel, block, LIMITS.left);
      kernel.emit(v128.storeLane(target, 0, step));
      rounded(kernel, block, step, OFFSET).forEach((bytes, part) =>
        kernel.emit(v128.store(target, 4 + 16 * part, bytes)),
      );
      kernel.advance(target, 4 * LEFT_ROW);
    });
    kernel.emit(v128.storeLane(i32.add(scales, times(row, 4)), 0, kernel.constant(1 / INT8_BLOCK.depth)));
    kernel.advance(source, stride);
  });
  return kernel;
}

/** Each row of the source becomes a column, times `factor`. */
export function packRightInt8({ add, lanes }: Summing): Kernel {
  const kernel = new Kernel({ ...RIGHT, factor: 'f32' });
  const { source, stride, columns, depth, right, scales, factor } = kernel.parameters;
  const blocks = kernel.variable(blocksIn(depth), 'i32');
  const eachBlock = (body: (block: Variable[]) => void): void =>
    kernel.loop(blocks, 1, (index) => body(hadamardRotated(kernel, index)));
  kernel.loop(columns, 1, (column) => {
    const step = kernel.variable(f32x4.of(0));
    eachBlock((block) => kernel.set(step, f32x4.max(step, stepFor(kernel, block, LIMITS.right))));
    const panel = i32.mul(i32.and(column, i32.of(-8)), times(blocks, INT8_BLOCK.rightBytes));
    const target = kernel.variable(i32.add(i32.add(right, panel), times(i32.and(column, i32.of(7)), 4)), 'i32');
    eachBlock((block) => {
      const parts = rounded(kernel, block, step, 0);
      const excess = parts.reduce<Code>((sums, bytes) => add(sums, bytes, i8x16.of(OFFSET)), i8x16.of(0));
      kernel.emit(v128.storeLane(target, 0, lanes.negate(kernel.across(lanes.add, kernel.variable(excess)))));
      for (const at of range(STEPS)) kernel.emit(v128.storeLane(target, 32 * (at + 1), parts[at >> 2], at & 3));
      kernel.advance(target, 8 * INT8_BLOCK.rightBytes);
    });
    kernel.emit(v128.storeLane(i32.add(scales, times(column, 4)), 0, f32x4.mul(f32x4.splat(factor), step)));
    kernel.advance(source, stride);
  });
  return kernel;
}

/** `columns` is a multiple of 4. */
export function matmulInt8({ add, widen }: Summing): Kernel {
  const kernel = new Kernel(MATMUL);
  const { left, rows, depth, right, rightScales, bias, columns, out } = kernel.parameters;
  const blocks = kernel.variable(blocksIn(depth), 'i32');
  kernel.loop(columns, 8, (column) => {
    const a = kernel.variable(left, 'i32');
    kernel.loop(rows, 4, (row) => {
      const totals = range(4).map(() => range(2).map(() => kernel.variable(f32x4.of(0))));
      const b = kernel.variable(right, 'i32');
      kernel.loop(blocks, 1, () => {
        const starts = range(2).map((half) => kernel.variable(v128.load(b, 16 * half)));
        const sums = totals.map(() => starts.map((start) => kernel.variable(start)));
        for (const step of range(STEPS)) {
          const weights = range(2).map((half) => kernel.variable(v128.load(b, 32 * (step + 1) + 16 * half)));
          sums.forEach((line, index) => {
            const x = kernel.variable(v128.loadSplat(a, LEFT_ROW * index + 4 * (step + 1)));
            line.forEach((sum, half) => kernel.set(sum, add(sum, weights[half], x)));
          });
        }
        totals.forEach((line, index) => {
          const scale = kernel.variable(v128.loadSplat(a, LEFT_ROW * index));
          line.forEach((total, half) =>
            kernel.set(total, relaxed.madd(f32x4.fromIntegers(widen(sums[index][half])), scale, total)),
          );
        });
        kernel.advance(a, 4 * LEFT_ROW);
        kernel.advance(b, 8 * INT8_BLOCK.rightBytes);
      });
      storeProducts(kernel, totals, row, column);
    });
    kernel.advance(right, times(blocks, 8 * INT8_BLOCK.rightBytes));
    for (const address of [rightScales, bias, out]) kernel.advance(address, 32);
  });
  return kernel;
}
