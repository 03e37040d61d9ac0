import { clamp } from '../base/geometry.ts';
import type { Remote } from '../base/rpc.ts';
import type { Solver, Steps } from '../matting/solver.ts';
import { type Supervised, supervise } from './lifeline.ts';

const CRASHED = 'Matting stopped unexpectedly. Your masks are safe. Try again, or turn matting off.';
/** A matte needs the alphas of three frames, so more workers would have nothing to do. */
const MOST_WORKERS = 3;
const IDLE_MS = 30_000;

interface Member extends Supervised<Steps> {
  tasks: number;
  timer?: ReturnType<typeof setTimeout>;
}

/** Workers start when they are needed, and end when they have long had no work. */
export function mattingPool(): Solver {
  const members = new Set<Member>();

  function leastBusy(): Member {
    const [least] = [...members].sort((a, b) => a.tasks - b.tasks);
    const isFull = members.size >= clamp(navigator.hardwareConcurrency || 1, 1, MOST_WORKERS);
    if (least && (least.tasks === 0 || isFull)) return least;
    const worker = new Worker(new URL('./matting.worker.ts', import.meta.url), { type: 'module', name: 'matting' });
    const member: Member = { ...supervise<Steps>(worker, CRASHED, () => members.delete(member)), tasks: 0 };
    members.add(member);
    return member;
  }

  async function run<T>(task: (steps: Remote<Steps>) => Promise<T>): Promise<T> {
    const member = leastBusy();
    clearTimeout(member.timer);
    member.tasks++;
    try {
      return await task(member.api);
    } finally {
      if (--member.tasks === 0) member.timer = setTimeout(() => members.delete(member) && member.stop(), IDLE_MS);
    }
  }

  return {
    estimateAlpha: (...parameters) => run((steps) => steps.estimateAlpha(...parameters)),
    steadyAlpha: (...parameters) => run((steps) => steps.steadyAlpha(...parameters)),
    estimateForeground: (...parameters) => run((steps) => steps.estimateForeground(...parameters)),
  };
}
