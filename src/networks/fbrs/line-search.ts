/** Moré and Thuente's line search (1994), with the constants that L-BFGS-B gives it. */

/** A function of the step length, and its derivative. */
interface Trial {
  step: number;
  value: number;
  slope: number;
}

const SUFFICIENT_DECREASE = 1e-3;
const CURVATURE = 0.9;
const NARROWEST = 0.1;
const LONGEST_STEP = 1e10;
const MOST_TRIALS = 20;

/** Where the cubic through two trials has its minimum, as a fraction of the way from `a` to `b`. NaN if nowhere. */
function cubicFraction(a: Trial, b: Trial): number {
  const theta = (3 * (a.value - b.value)) / (b.step - a.step) + a.slope + b.slope;
  const gamma = Math.sign(b.step - a.step) * Math.sqrt(theta * theta - a.slope * b.slope);
  return (gamma - a.slope + theta) / (2 * gamma - a.slope + b.slope);
}

const along = (a: Trial, b: Trial, fraction: number): number => a.step + fraction * (b.step - a.step);

/** The paper's four cases. `other` is the far end of the bracket, once there is one. */
function nextStep(best: Trial, latest: Trial, other: Trial | undefined, [low, high]: number[]): number {
  if (latest.value > best.value) {
    const cubic = cubicFraction(best, latest);
    const quadratic = best.slope / ((best.value - latest.value) / (latest.step - best.step) + best.slope) / 2;
    return along(best, latest, Math.abs(cubic) < Math.abs(quadratic) ? cubic : (cubic + quadratic) / 2);
  }
  const fraction = cubicFraction(latest, best);
  const secant = along(latest, best, latest.slope / (latest.slope - best.slope));
  const nearFirst = (a: number, b: number): number[] =>
    Math.abs(a - latest.step) < Math.abs(b - latest.step) ? [a, b] : [b, a];
  if (latest.slope * best.slope < 0) return nearFirst(along(latest, best, fraction), secant)[1];

  const onwards = latest.step > best.step;
  const limit = onwards ? high : low;
  if (Math.abs(latest.slope) >= Math.abs(best.slope)) {
    return other ? along(latest, other, cubicFraction(latest, other)) : limit;
  }
  const [near, far] = nearFirst(fraction < 0 ? along(latest, best, fraction) : limit, secant);
  if (!other) return Math.max(low, Math.min(high, far));
  return (onwards ? Math.min : Math.max)(near, along(latest, other, 0.66));
}

/** Looks for a step that meets the strong Wolfe conditions. Returns the last trial, or nothing if it gives up. */
export async function searchLine<T extends Trial>(
  start: Trial,
  firstStep: number,
  attempt: (step: number) => Promise<T>,
): Promise<T | undefined> {
  const promised = SUFFICIENT_DECREASE * start.slope;
  let [best, other]: [Trial, Trial | undefined] = [start, undefined];
  let step = firstStep;
  let range = [0, 5 * firstStep];
  let width = LONGEST_STEP;
  let earlierWidth = 2 * LONGEST_STEP;
  let risen = false;
  const stuck = (): boolean =>
    other !== undefined && (step <= range[0] || step >= range[1] || range[1] - range[0] <= NARROWEST * range[1]);

  for (let trials = 0; trials < MOST_TRIALS; trials++) {
    const latest = await attempt(step);
    const decreased = latest.value <= start.value + step * promised;
    if (stuck() || (decreased && Math.abs(latest.slope) <= -CURVATURE * start.slope)) return latest;
    risen ||= decreased && latest.slope >= 0;

    // Until then, a value that is lower but not low enough is measured against the promised decrease.
    const tilt = !risen && !decreased && latest.value <= best.value ? promised : 0;
    const tilted = (t: Trial): Trial => ({ step: t.step, value: t.value - t.step * tilt, slope: t.slope - tilt });
    const [from, to] = [tilted(best), tilted(latest)];
    step = nextStep(from, to, other && tilted(other), range);
    if (to.value > from.value) other = latest;
    else [best, other] = [latest, to.slope * from.slope < 0 ? best : other];

    if (other) {
      const span = Math.abs(other.step - best.step);
      if (span >= 0.66 * earlierWidth) step = along(best, other, 0.5);
      [width, earlierWidth] = [span, width];
      range = [Math.min(best.step, other.step), Math.max(best.step, other.step)];
    } else {
      range = [1.1, 4].map((factor) => step + factor * (step - best.step));
    }
    if (!Number.isFinite(step)) return undefined;
    step = stuck() ? best.step : Math.max(0, Math.min(LONGEST_STEP, step));
  }
  return undefined;
}
