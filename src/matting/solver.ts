/** The costly steps of matting, which workers take on. */
import { estimateAlpha } from './alpha.ts';
import { estimateForeground } from './foreground.ts';
import { steadyAlpha } from './steady.ts';

export const STEPS = { estimateAlpha, steadyAlpha, estimateForeground };

export type Steps = typeof STEPS;

export type Solver = {
  [Name in keyof Steps]: (...parameters: Parameters<Steps[Name]>) => Promise<ReturnType<Steps[Name]>>;
};

/** On the caller's own thread. */
export const localSolver: Solver = {
  estimateAlpha: async (...parameters) => estimateAlpha(...parameters),
  steadyAlpha: async (...parameters) => steadyAlpha(...parameters),
  estimateForeground: async (...parameters) => estimateForeground(...parameters),
};
