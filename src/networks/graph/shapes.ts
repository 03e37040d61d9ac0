/** The shapes of results, so that a wrong wiring fails where it is written. */
import { elementCount } from '../../runtime/tensor.ts';

/** A side that is known only when the graph runs. */
export const ANY = -1;

export type Shape = readonly number[];

export interface Window {
  stride?: number;
  /** By default, what keeps the size at stride 1. */
  padding?: number;
  dilation?: number;
}

export function axisOf(shape: Shape, axis: number): number {
  return axis < 0 ? shape.length + axis : axis;
}

export function broadcast(a: Shape, b: Shape): Shape {
  const rank = Math.max(a.length, b.length);
  return Array.from({ length: rank }, (_, axis) => {
    const [left, right] = [a.at(axis - rank) ?? 1, b.at(axis - rank) ?? 1];
    if (left === 1 || right === 1) return left * right;
    if (left === right || left === ANY || right === ANY) return Math.max(left, right);
    throw new Error(`Shapes [${a}] and [${b}] do not broadcast.`);
  });
}

export function productShape(a: Shape, b: Shape): Shape {
  const [inner, other] = [a.at(-1), b.at(-2)];
  if (inner !== other && inner !== ANY && other !== ANY) throw new Error(`Cannot multiply [${a}] by [${b}].`);
  return [...broadcast(a.slice(0, -2), b.slice(0, -2)), a.at(-2)!, b.at(-1)!];
}

/** `wanted` as in ONNX: one side may be −1 to take what is left, and 0 copies the side at that place. */
export function reshaped(shape: Shape, wanted: Shape): Shape {
  const sides = wanted.map((side, axis) => (side === 0 ? shape[axis] : side));
  if (shape.includes(ANY)) return sides;
  const rest = elementCount(shape) / elementCount(sides.filter((side) => side !== ANY));
  if (sides.includes(ANY) ? !Number.isInteger(rest) : rest !== 1) {
    throw new Error(`Cannot reshape [${shape}] to [${wanted}].`);
  }
  return sides.map((side) => (side === ANY ? rest : side));
}

export function paddingOf(kernel: number, { padding, dilation = 1 }: Window): number {
  return padding ?? (dilation * (kernel - 1)) >> 1;
}

export function windowed(side: number, kernel: number, window: Window): number {
  const { stride = 1, dilation = 1 } = window;
  if (side === ANY) return ANY;
  return Math.floor((side + 2 * paddingOf(kernel, window) - dilation * (kernel - 1) - 1) / stride) + 1;
}
