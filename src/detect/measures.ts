import type { Box } from '../base/geometry.ts';

/** `a` at 0 and `b` at 1. */
export function boxBetween(a: Box, b: Box, share: number): Box {
  const mix = (side: keyof Box): number => a[side] + share * (b[side] - a[side]);
  return { x: mix('x'), y: mix('y'), width: mix('width'), height: mix('height') };
}

/** 0 for boxes of one shape and size, wherever they are. */
export function shapeDistance(a: Box, b: Box): number {
  return Math.abs(Math.log(a.width / b.width)) + Math.abs(Math.log(a.height / b.height));
}

export function softmax(logits: number[]): number[] {
  const highest = Math.max(...logits);
  const powers = logits.map((logit) => Math.exp(logit - highest));
  const total = sumOf(powers);
  return powers.map((power) => power / total);
}

export function sumOf(values: Iterable<number>): number {
  let sum = 0;
  for (const value of values) sum += value;
  return sum;
}
