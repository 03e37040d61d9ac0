/** What the 16-bit and the 8-bit matrix products share: their parameters, and the storing of results. */
import { times } from './arithmetic.ts';
import { type Code, f32x4, i32, type Kernel, v128, type Variable } from './assembler.ts';

export const LEFT = { source: 'i32', stride: 'i32', rows: 'i32', depth: 'i32', left: 'i32', scales: 'i32' } as const;
export const RIGHT = {
  source: 'i32',
  stride: 'i32',
  columns: 'i32',
  depth: 'i32',
  right: 'i32',
  scales: 'i32',
} as const;
export const MATMUL = {
  ...({ left: 'i32', leftScales: 'i32', rows: 'i32', depth: 'i32' } as const),
  ...({ right: 'i32', rightScales: 'i32', bias: 'i32', columns: 'i32', out: 'i32', stride: 'i32' } as const),
};

/** Scales and stores as much of a block of 4 rows and 8 columns as lies within the result. */
export function storeProducts(
  kernel: Kernel<keyof typeof MATMUL>,
  block: Code[][],
  row: Variable,
  column: Variable,
): void {
  const { leftScales, rows, rightScales, bias, columns, out, stride } = kernel.parameters;
  const target = kernel.variable(i32.add(out, i32.mul(row, stride)), 'i32');
  block.forEach((line, index) =>
    kernel.when(i32.below(i32.add(row, i32.of(index)), rows), () => {
      const scale = kernel.variable(v128.loadSplat(i32.add(leftScales, times(row, 4)), 4 * index));
      const store = (half: number): void => {
        const value = f32x4.mul(f32x4.mul(line[half], scale), v128.load(rightScales, 16 * half));
        kernel.emit(v128.store(target, 16 * half, f32x4.add(value, v128.load(bias, 16 * half))));
      };
      store(0);
      kernel.when(i32.below(i32.add(column, i32.of(4)), columns), () => store(1));
      kernel.advance(target, stride);
    }),
  );
}
