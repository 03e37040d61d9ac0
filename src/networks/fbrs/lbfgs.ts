/** L-BFGS without bounds. It takes the same steps as SciPy's L-BFGS-B, which f-BRS was published with. */
import { searchLine } from './line-search.ts';

export interface ValueAndGradient {
  value: number;
  gradient: Float64Array;
}

const HISTORY = 20;
const GRADIENT_TOLERANCE = 1e-8;

/** A past step, and how the gradient changed along it. */
interface Correction {
  step: Float64Array;
  change: Float64Array;
  curvature: number;
}

const dot = (a: Float64Array, b: Float64Array): number => a.reduce((sum, value, index) => sum + value * b[index], 0);

const addScaled = (a: Float64Array, factor: number, b: Float64Array): Float64Array =>
  a.map((value, index) => value + factor * b[index]);

/** The two-loop recursion: −H·gradient, with H the estimate of the inverse Hessian. */
function descent(gradient: Float64Array, history: Correction[]): Float64Array {
  let direction: Float64Array = gradient.map((value) => -value);
  const alphas: number[] = [];
  for (const { step, change, curvature } of history.toReversed()) {
    alphas.unshift(dot(step, direction) / curvature);
    direction = addScaled(direction, -alphas[0], change);
  }
  const newest = history.at(-1);
  const scale = newest ? newest.curvature / dot(newest.change, newest.change) : 1;
  direction = direction.map((value) => value * scale);
  history.forEach(({ step, change, curvature }, index) => {
    direction = addScaled(direction, alphas[index] - dot(change, direction) / curvature, step);
  });
  return direction;
}

/** Returns the last accepted point. `budget` counts evaluations, and is checked only between iterations. */
export async function minimise(
  evaluate: (point: Float64Array) => Promise<ValueAndGradient>,
  start: Float64Array,
  budget: number,
): Promise<Float64Array> {
  let here = { point: start, ...(await evaluate(start)) };
  let history: Correction[] = [];
  let evaluations = 1;
  while (here.gradient.some((value) => Math.abs(value) > GRADIENT_TOLERANCE)) {
    const { point, value, gradient } = here;
    const direction = descent(gradient, history);
    const firstStep = evaluations === 1 ? 1 / Math.sqrt(dot(direction, direction)) : 1;
    const next = await searchLine({ step: 0, value, slope: dot(gradient, direction) }, firstStep, async (step) => {
      const tried = addScaled(point, step, direction);
      const result = await evaluate(tried);
      evaluations++;
      return { ...result, point: tried, step, slope: dot(result.gradient, direction) };
    });
    if (!next) {
      if (history.length === 0) break;
      history = [];
      continue;
    }
    here = next;
    if (evaluations > budget || next.value >= value) break;
    const step = addScaled(next.point, -1, point);
    const change = addScaled(next.gradient, -1, gradient);
    const curvature = dot(step, change);
    if (curvature > Number.EPSILON * -dot(gradient, step))
      history = [...history, { step, change, curvature }].slice(-HISTORY);
  }
  return here.point;
}
