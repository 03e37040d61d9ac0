import { expose } from '../base/rpc.ts';
import type { EngineApi } from '../engine/contract.ts';
import type { EngineFactory } from '../studio/tracking/engine-link.ts';
import { createStudio } from '../studio/studio.ts';
import { holdLifeline, supervise } from './lifeline.ts';
import { mattingPool } from './matting-pool.ts';

const CRASHED = 'The model stopped unexpectedly. Every mask so far is saved, and it starts again when next needed.';

const startEngine: EngineFactory = (onCrash, onSilence) => {
  const worker = new Worker(new URL('./engine.worker.ts', import.meta.url), { type: 'module', name: 'engine' });
  return supervise<EngineApi>(worker, CRASHED, onCrash, onSilence);
};

expose(createStudio(startEngine, undefined, mattingPool()));
holdLifeline();
