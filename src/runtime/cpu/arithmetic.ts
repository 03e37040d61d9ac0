/** Expressions that several kernels share. */
import { type Code, f32x4, i32, i32x4, type Kernel, v128, type Variable } from './assembler.ts';

/** Adding it rounds a small float to a whole number, which is then in the low bits. */
export const ROUNDER = 1.5 * 2 ** 23;
/** 2^x on [−0.5, 0.5], highest power first. Its relative error is under 1e-4. */
const EXP2 = [0.05517167, 0.24261112, 0.69326098, 0.99992807];

export const times = (value: Code, factor: number): Code => i32.mul(value, i32.of(factor));

export function polynomial(kernel: Kernel, coefficients: number[], x: Variable): Code {
  const terms: Code[] = coefficients.map((coefficient) => kernel.constant(coefficient));
  return terms.reduce((sum, term) => f32x4.add(f32x4.mul(sum, x), term));
}

/** For exponents within ±120. */
export function exp2(kernel: Kernel, exponent: Code): Variable {
  const x = kernel.variable(exponent);
  const rounder = kernel.constant(ROUNDER);
  const rounded = kernel.variable(f32x4.add(x, rounder));
  const fraction = kernel.variable(f32x4.sub(x, f32x4.sub(rounded, rounder)));
  return kernel.variable(i32x4.add(polynomial(kernel, EXP2, fraction), i32x4.shiftLeft(rounded, i32.of(23))));
}

/** The sum of `term` over a row of floats, in every lane. */
export function sumOver(kernel: Kernel, row: Code, bytes: Code, term: (value: Variable, at: Code) => Code): Variable {
  const sum = kernel.variable(f32x4.of(0));
  kernel.loop(bytes, 16, (offset) => {
    const at = i32.add(row, offset);
    kernel.set(sum, f32x4.add(sum, term(kernel.variable(v128.load(at)), at)));
  });
  return kernel.across(f32x4.add, sum);
}
